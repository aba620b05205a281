"""The `check` command."""

import asr_factory
from asr_factory.cli import summaries
from asr_factory.cli.options import AsJson, Corpora, Grammar, SpecName
from asr_factory.cli.terminal import show, show_json
from asr_factory.errors import InputError


def check(spec: SpecName, corpus: Corpora = None, grammar: Grammar = None, as_json: AsJson = False) -> None:
    """Show what a build would keep and drop, and why.

    It also lists the hours and speakers that remain, words that cannot be pronounced, notes on the grammar, and what a
    sheet still lacks. It trains nothing, so only `build` finds transcripts that do not match their audio.
    """
    report = asr_factory.check(spec, corpus=corpus or (), grammar=grammar)
    blanks = ("{file}:{line}: untranslated, in {part}: {original}".format(**blank) for blank in report["untranslated"])
    show_json(report) if as_json else show(*blanks, *summaries.check_lines(report))
    if report["data"]["corpora"] and not report["data"]["utterances"]:
        raise InputError(", ".join(report["data"]["corpora"]), "no utterance is usable", "See each one's reason.")
