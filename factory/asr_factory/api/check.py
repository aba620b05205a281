"""Checking a spec and its corpora without training."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from asr_factory.building.inputs import job_count, language_for, select_utterances, selection_report, spec_with_flags
from asr_factory.files.locations import Location, paths_of
from asr_factory.lm.tasks import grammar_notes, pronunciation_notes, spec_language_model
from asr_factory.lm.translation import BlankSheetError, untranslated


def check(
    spec: Location, *, corpus: Location | Sequence[Location] = (), grammar: Location | Sequence[Location] | None = None
) -> dict[str, Any]:
    """What a build would keep and drop before its first alignment, and why.

    Returns `data` (what is kept), `notes`, the `untranslated` lines of a sheet, and the `dropped` utterances. A filter
    drops one as `age`, `gender`, `style`, `column`, `votes`, `duration`, `noise`, `clipping`, `speaking-rate`,
    `speaker-cap` or, in a build, `mismatch`. These kinds are always dropped:

    - `malformed`: its row, transcript file or TextGrid cannot be parsed, or holds a control character.
    - `duplicate`: an earlier utterance has its id.
    - `missing`: its audio file, or its line in a Kaldi table, is not there.
    - `pipe`: its Kaldi entry is a command.
    - `no-transcript`: it has no transcript, or one with no words.
    - `unspeakable`: its text has something with no reading, such as an unknown symbol.
    - `unpronounceable`: it has a word with no pronunciation.
    - `unreadable`: its audio or features are empty, truncated or damaged, or its span is outside the file.
    - `silent`: no frame reaches -70 dB of full scale.
    """
    loaded = spec_with_flags(spec, corpus, grammar=grammar)
    language = language_for(loaded)
    try:
        model, notes = spec_language_model(loaded, language), []
    except BlankSheetError as error:
        model, notes = None, [str(error)]
    selection = select_utterances(loaded, language, job_count(None))
    words = {word for utterance in selection.kept for word in utterance.words}
    pronounced = language.pronounce(words.union(model.graph.words if model else ()), model.spellings if model else None)
    notes += [*selection.notes, *(model.notes if model else ())]
    notes += pronunciation_notes(pronounced.missing, pronounced.folded)
    notes += grammar_notes(model, language, pronounced) if model else []
    blanks = untranslated(paths_of(loaded.grammar), language.code)
    return selection_report(selection) | {"notes": notes, "untranslated": list(map(asdict, blanks))}
