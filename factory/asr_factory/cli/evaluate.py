"""The `evaluate` command."""

from pathlib import Path
from typing import Annotated

from typer import Option

import asr_factory
from asr_factory.cli import summaries
from asr_factory.cli.options import Arpa, AsJson, BundlePath, CorpusPath, Grammar, NoReject, Threshold
from asr_factory.cli.terminal import show, show_json


def evaluate(
    bundle: BundlePath,
    corpus: CorpusPath,
    as_json: AsJson = False,
    grammar: Grammar = None,
    lm: Arpa = None,
    word_loop: Annotated[bool, Option("--word-loop", help="Use a uniform loop over the corpus's words.")] = False,
    phones: Annotated[bool, Option("--phones", help="Count phone errors, with a uniform loop over phones.")] = False,
    by_speaker: Annotated[bool, Option("--by-speaker", help="Adapt to each speaker's clips, unsupervised.")] = False,
    threshold: Threshold = None,
    no_reject: NoReject = False,
    rooms: Annotated[
        Path | None, Option(help="Stream the clips in these rooms: impulse responses, or the word `simulated`.")
    ] = None,
    background: Annotated[
        Path | None, Option(help="Stream the clips over this sound: a file, a folder or a corpus.")
    ] = None,
    snr: Annotated[float | None, Option(help="The voice over the background, in dB. Default: 10.")] = None,
    html: Annotated[Path | None, Option(help="Stream the clips, and plot misses against alarms in this file.")] = None,
) -> None:
    """Count a bundle's errors on a corpus, or its misses and alarms when the corpus is played in a home."""
    report = asr_factory.evaluate(
        bundle,
        corpus,
        grammar=grammar,
        lm=lm,
        word_loop=word_loop,
        phones=phones,
        by_speaker=by_speaker,
        threshold=0 if no_reject else threshold,
        rooms=rooms,
        background=background,
        snr=snr,
        html=html,
    )
    if as_json:
        show_json(report)
    elif "heard" in report:
        show(*summaries.home_lines(report))
    else:
        show(*summaries.evaluation_lines(report, "phone" if phones else "word"))
