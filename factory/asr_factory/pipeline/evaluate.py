"""Measuring a bundle's errors on a corpus."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import islice, product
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
from asr_factory.pipeline.scoring import Outcome, score
from asr_factory.pipeline.tasks import language_of, replacement_task
from asr_factory.runtime.deciding import Decider
from asr_factory.runtime.hearing import Hearing
from asr_factory.search.segments import segment
from asr_factory.search.vocabulary import Variant
from asr_factory.text.language import Language

_MOST_VARIANTS = 64
_MOST_TOGETHER = 100  # clips; this bounds memory, and is plenty for a transform


def evaluate(
    bundle: Location,
    corpus: Location,
    *,
    grammar: Location | None = None,
    lm: Location | None = None,
    word_loop: bool = False,
    phones: bool = False,
    by_speaker: bool = False,
    threshold: float | None = None,
) -> dict[str, Any]:
    """Decodes each clip alone, unless `by_speaker`. With `phones`, the counts and rates are of phones."""
    if sum(map(bool, (grammar, lm, word_loop, phones))) > 1:
        raise InputError(
            "evaluate", "was given two things to listen for", "Give one of --grammar, --lm, --word-loop and --phones."
        )
    loaded = open_bundle(Path(bundle), grammar, lm)
    language, model = language_of(loaded, Path(bundle)), loaded.acoustics.model
    references = read_references(Path(corpus), language, model.front_end)
    decider = None if word_loop or phones or not loaded.task.meanings else Decider(loaded, threshold)
    transcriber = (
        decider.listener.transcriber if decider else _transcriber(loaded, language, references, word_loop, phones)
    )
    if phones:
        references.skip_unpronounceable(language)

    def written(words: Sequence[str]) -> Sequence[str]:
        return words if phones else loaded.task.written(words).split()

    outcomes, frames_read, started = [], 0, time.process_time()
    settings = decider.listener.settings if decider else loaded.acoustics.settings
    with threadpool_limits(1):
        for group in _groups(references.utterances, by_speaker):
            clips = dict(references.with_frames(group, "decoding"))
            if len(clips) > 1:
                evidence = transcriber.evidence_together(list(clips.values()), settings)
            else:
                evidence = [transcriber.evidence(frames, settings) for frames in clips.values()]
            for (utterance, frames), own in zip(clips.items(), evidence, strict=True):
                reference = _phones_said(model, frames, utterance, language) if phones else written(utterance.words)
                if decider:
                    result = decider.decide(Hearing(decider.listener, own))
                    outcomes.append(Outcome(utterance, reference, result.text.split(), result))
                else:
                    best = transcriber.decoder.decode(own, model.score, settings).best()
                    outcomes.append(Outcome(utterance, reference, written(best.words) if best else ()))
                frames_read += len(frames)
    if not outcomes:
        raise references.nothing_usable()
    return score(outcomes, loaded.task.meanings if decider else None) | {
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


def _one_variant(parts: tuple[Variant, ...]) -> Variant:
    phones = tuple(phone for part in parts for phone in part.phones)
    return Variant(phones, math.prod(part.probability for part in parts), parts[-1].pause_after)


def _transcriber(
    bundle: Bundle, language: Language, references: References, word_loop: bool, phones: bool
) -> Transcriber:
    model, task = bundle.acoustics.model, bundle.task
    if phones:
        vocabulary = {phone: (Variant((phone,)),) for phone in model.phones[1:]}
        return Transcriber(model, sources.word_loop(vocabulary).graph, vocabulary, phone_loop=True)
    if word_loop:
        parts = sources.word_loop(word for utterance in references.utterances for word in utterance.words)
        task = replacement_task(parts, language, bundle.acoustics)
        written = {"".join(own): own for utterance in references.utterances for own in task.joined(utterance.words)}
        vocabulary = {
            word: tuple(islice(map(_one_variant, product(*map(task.vocabulary.__getitem__, own))), _MOST_VARIANTS))
            for word, own in written.items()
            if all(part in task.vocabulary for part in own)
        }
        return Transcriber(model, sources.word_loop(vocabulary).graph, vocabulary)
    return Transcriber(model, task.graph, task.vocabulary)
