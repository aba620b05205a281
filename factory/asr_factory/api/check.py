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
    """What a build would keep and drop before its first alignment, and why. Also what a sheet still lacks."""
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
