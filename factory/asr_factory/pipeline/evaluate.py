"""Measuring a bundle's errors on a corpus."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from asr_factory.acoustic.model import AcousticModel
from asr_factory.adaptation.transcriber import Transcriber
from asr_factory.bundle.bundle import Bundle
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.lm import sources
from asr_factory.pipeline.loading import Location, open_bundle
from asr_factory.pipeline.references import References, read_references
from asr_factory.pipeline.tasks import language_of, replacement_task
from asr_factory.search.edit_distance import pair_up
from asr_factory.search.segments import segment
from asr_factory.search.vocabulary import Variant
from asr_factory.text.language import Language

_CONFUSIONS = 20
_MOST_TOGETHER = 100  # clips; this bounds memory, and is plenty for a transform


@dataclass(frozen=True)
class Outcome:
    utterance: Utterance
    reference: Sequence[str]
    heard: Sequence[str]


def evaluate(
    bundle: Location,
    corpus: Location,
    *,
    grammar: Location | None = None,
    lm: Location | None = None,
    word_loop: bool = False,
    phones: bool = False,
    by_speaker: bool = False,
) -> dict[str, Any]:
    """Decodes each clip alone, unless `by_speaker`. With `phones`, the counts and rates are of phones."""
    if sum(map(bool, (grammar, lm, word_loop, phones))) > 1:
        raise InputError(
            "evaluate", "was given two things to listen for", "Give one of --grammar, --lm, --word-loop and --phones."
        )
    loaded = open_bundle(Path(bundle), grammar, lm)
    language, model = language_of(loaded, Path(bundle)), loaded.acoustics.model
    references = read_references(Path(corpus), language, model.front_end)
    transcriber = _transcriber(loaded, language, references, word_loop, phones)
    if phones:
        references.skip_unpronounceable(language)

    outcomes, frames_read, started, settings = [], 0, time.process_time(), loaded.acoustics.settings
    with threadpool_limits(1):
        for group in _groups(references.utterances, by_speaker):
            clips = dict(references.with_frames(group, "decoding"))
            if len(clips) > 1:
                lattices = transcriber.together(list(clips.values()), settings)
            else:
                lattices = [transcriber.alone(frames, settings) for frames in clips.values()]
            for (utterance, frames), lattice in zip(clips.items(), lattices, strict=True):
                reference = _phones_said(model, frames, utterance, language) if phones else utterance.words
                outcomes.append(Outcome(utterance, reference, best.words if (best := lattice.best()) else ()))
                frames_read += len(frames)
    if not outcomes:
        raise references.nothing_usable()
    return score(outcomes) | {
        "audio_seconds": round(frames_read / model.front_end.frames_per_second, 2),
        "cpu_seconds": round(time.process_time() - started, 2),
        "skipped": [asdict(dropped) for dropped in references.skipped],
    }


def _groups(utterances: Sequence[Utterance], by_speaker: bool) -> Iterator[Sequence[Utterance]]:
    speakers: dict[str, list[Utterance]] = {}
    for utterance in utterances:
        speakers.setdefault(utterance.speaker if by_speaker else utterance.id, []).append(utterance)
    for own in speakers.values():
        parts = len(own) // _MOST_TOGETHER + 1
        yield from (own[part * len(own) // parts : (part + 1) * len(own) // parts] for part in range(parts))


def _phones_said(model: AcousticModel, frames: np.ndarray, utterance: Utterance, language: Language) -> list[str]:
    """In the variants that fit the audio best."""
    lexicon = language.pronounce(utterance.words).lexicon
    if aligned := segment(model, model.features(frames), utterance.words, lexicon):
        return [span.word for span in aligned[1]]
    return [phone for word in utterance.words for phone in lexicon[word][0]]


def _transcriber(
    bundle: Bundle, language: Language, references: References, word_loop: bool, phones: bool
) -> Transcriber:
    model, task = bundle.acoustics.model, bundle.task
    if phones:
        vocabulary = {phone: (Variant((phone,)),) for phone in model.phones[1:]}
        return Transcriber(model, sources.word_loop(vocabulary).graph, vocabulary, phone_loop=True)
    if word_loop:
        loop = sources.word_loop(word for utterance in references.utterances for word in utterance.words)
        task = replacement_task(loop, language, bundle.acoustics)
    return Transcriber(model, task.graph, task.vocabulary)


def score(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """Percentages are 0 to 100. `wer` is None when the references have no words, as for noise."""
    wrong = [[pair for pair in pair_up(o.reference, o.heard) if pair[0] != pair[1]] for o in outcomes]
    pairs = Counter(pair for errors in wrong for pair in errors)
    words, errors = sum(len(outcome.reference) for outcome in outcomes), pairs.total()
    insertions = sum(count for (wanted, _), count in pairs.items() if wanted is None)
    deletions = sum(count for (_, heard), count in pairs.items() if heard is None)
    return {
        "wer": round(100 * errors / words, 2) if words else None,
        "errors": errors,
        "words": words,
        "substitutions": errors - insertions - deletions,
        "deletions": deletions,
        "insertions": insertions,
        "sentence_accuracy": round(100 * wrong.count([]) / len(outcomes), 2),
        "sentences": len(outcomes),
        "confusions": [{"said": a, "heard": b, "count": count} for (a, b), count in pairs.most_common(_CONFUSIONS)],
        "utterances": [
            {"id": o.utterance.id, "reference": " ".join(o.reference), "text": " ".join(o.heard), "errors": len(found)}
            for o, found in zip(outcomes, wrong, strict=True)
        ],
    }
