"""Checking a spec and its corpora without training."""

from collections.abc import Sequence
from typing import Any

from asr_factory.building.inputs import job_count, language_for, select_utterances, selection_report, spec_with_flags
from asr_factory.files.locations import Location
from asr_factory.lm.tasks import grammar_notes, pronunciation_notes, spec_language_model


def check(spec: Location, *, corpus: Location | Sequence[Location] = ()) -> dict[str, Any]:
    """What a build would keep and drop before its first alignment, and why."""
    loaded = spec_with_flags(spec, corpus)
    language = language_for(loaded)
    model = spec_language_model(loaded, language)
    selection = select_utterances(loaded, language, job_count(None))
    words = {word for utterance in selection.kept for word in utterance.words}
    pronounced = language.pronounce(words.union(model.graph.words if model else ()), model.spellings if model else None)
    notes = [*selection.notes, *(model.notes if model else ())]
    notes += pronunciation_notes(pronounced.missing, pronounced.folded)
    notes += grammar_notes(model, language, pronounced) if model else []
    return selection_report(selection) | {"notes": notes}
