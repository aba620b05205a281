"""Measuring a bundle's errors on a corpus."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from itertools import islice, product
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.front_end import Precomputed
from asr_factory.bundle.bundle import Bundle, Task
from asr_factory.bundle.learned import split_at_labels
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.evaluation.references import References, read_references
from asr_factory.evaluation.scoring import Outcome, score
from asr_factory.files.atomic import check_writable, write_text
from asr_factory.files.locations import Location, optional_path
from asr_factory.lm import sources
from asr_factory.lm.tasks import language_of, listening_for
from asr_factory.runtime.loading import open_bundle
from asr_factory.runtime.rejection import RejectionPolicy
from asr_factory.runtime.utterance import UtteranceAudio, front_end_for
from asr_factory.runtime.utterance_decoder import UtteranceDecoder
from asr_factory.search.segments import segment
from asr_factory.search.vocabulary import Variant
from asr_factory.text.language import Language
from asr_factory.training.shards import utterance_samples

_MOST_VARIANTS = 64
_MOST_TOGETHER = 100  # clips; this bounds memory, and is plenty for a transform


def evaluate(
    bundle: Location,
    corpus: Location,
    *,
    grammar: Location | Sequence[Location] | None = None,
    lm: Location | None = None,
    word_loop: bool = False,
    phones: bool = False,
    by_speaker: bool = False,
    threshold: float | None = None,
    rooms: Location | None = None,
    background: Location | None = None,
    snr: float | None = None,
    html: Location | None = None,
) -> dict[str, Any]:
    """Counts a bundle's errors on a corpus. Each clip is decoded alone, unless `by_speaker`.

    Returns `wer`, `sentence_accuracy`, `errors`, `words`, `substitutions`, `deletions`, `insertions`, `sentences`, the
    commonest `confusions`, each of the `utterances`, `skipped`, `audio_seconds` and `cpu_seconds`. With `phones` they
    count phones. Rates run from 0 to 100, and are None when there is nothing to count. `intervals` gives each one's 95%
    interval.

    Under a grammar, a rejected clip counts as empty. A clip is a command if the grammar has its text, or if it has an
    `intent` column. There are four more rates:

    - `intent_accuracy`: commands that got their intent. A phrase without an intent means itself.
    - `concept_error_rate`: the commands' intents and slot values that were missed, changed or added.
    - `false_rejects`: commands that were rejected.
    - `false_accepts`: other clips that were taken for a command.

    With `rooms`, `background` or `html`, the clips are played through a stream instead. For a clip whose text the
    grammar lacks, a `slots` column may give a JSON object beside `intent`. Beside `intervals`, `utterances`, `skipped`,
    `audio_seconds` and `cpu_seconds`, the keys are then:

    - `heard`, `wrong`, `missed`: the percent of the `commands` that gave their intent and slots, that gave another, and
      that gave nothing. One clip may be both heard and wrong.
    - `alarms_per_hour`, `urgent_alarms_per_hour`: results outside a command, over the whole scene. `alarms` lists them.
    - `median_delay`, `delay_95`: seconds from the last word to the result, with the time of computing.
    - `curve`: with `html`, those rates at each `threshold`.
    """
    if sum(map(bool, (grammar, lm, word_loop, phones))) > 1:
        raise InputError(
            "evaluate", "was given two things to listen for", "Give one of --grammar, --lm, --word-loop and --phones."
        )
    loaded = open_bundle(Path(bundle), grammar, lm)
    language, model = language_of(loaded, Path(bundle)), loaded.acoustics.model
    references, policy = read_references(Path(corpus), language, model.front_end), None
    if snr is not None and not background:
        raise InputError("--snr", "is the voice over a background, and there is none", "Give --background too.")
    if rooms or background or html:
        if word_loop or phones or by_speaker or not loaded.task.meanings:
            cause = "can play only a grammar's commands in a home"
            raise InputError(
                "evaluate", cause, "Give --grammar, and none of --lm, --word-loop, --phones, --by-speaker."
            )
        return _in_home(loaded, references, threshold, *map(optional_path, (rooms, background, html)), snr=snr)
    if phones:
        references.skip_unpronounceable(language)
        decoder = _phone_loop(loaded)
    elif word_loop:
        decoder = _word_loop(loaded, language, references)
    else:
        decoder = UtteranceDecoder(loaded.acoustics, loaded.task, loaded.learned)
        policy = RejectionPolicy(decoder.task, loaded.calibration, model.front_end.frames_per_second, threshold)
    task, references = decoder.task, replace(references, front_end=model.front_end if phones else front_end_for(loaded))

    outcomes, frames_read, started = [], 0, time.process_time()
    with threadpool_limits(1):
        for group in _groups(references.utterances, by_speaker):
            clips = dict(references.with_frames(group, "decoding"))
            is_judged = task.meanings and not isinstance(model.front_end, Precomputed)  # rejection reads levels
            inputs = [UtteranceAudio(own, utterance_samples(u) if is_judged else None) for u, own in clips.items()]
            decodings = decoder.decode_speaker(inputs) if len(inputs) > 1 else map(decoder.decode, inputs)
            for (utterance, frames), decoding in zip(clips.items(), decodings, strict=True):
                said = _phones_said(model, frames, utterance, language) if phones else utterance.words
                result = policy.decide(decoding) if policy and task.meanings else None
                heard = result.text if result else task.written(decoding.words())
                outcomes.append(Outcome(utterance, task.written(said).split(), heard.split(), result))
                frames_read += len(frames)
    if not outcomes:
        raise references.nothing_usable()
    return score(outcomes, task.meanings) | {
        "audio_seconds": round(frames_read / model.front_end.frames_per_second, 2),
        "cpu_seconds": round(time.process_time() - started, 2),
        "skipped": [asdict(dropped) for dropped in references.skipped],
    }


def _in_home(
    bundle: Bundle, references: References, threshold: float | None, *paths: Path | None, snr: float | None
) -> dict[str, Any]:
    from asr_factory.evaluation.in_home import evaluate_in_home
    from asr_factory.evaluation.scenes import read_home
    from asr_factory.reports.home_page import home_page

    rooms, background, html = paths
    home = read_home(rooms, background, snr)
    if html:
        check_writable(html)
    report = evaluate_in_home(bundle, references, home, threshold, with_curve=bool(html))
    if html:
        write_text(html, home_page(report))
    return report | {"skipped": [asdict(dropped) for dropped in references.skipped]}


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


def _phone_loop(bundle: Bundle) -> UtteranceDecoder:
    vocabulary = {phone: (Variant((phone,)),) for phone in bundle.acoustics.model.phones[1:]}
    task = Task("ngram", sources.word_loop(vocabulary).graph, vocabulary, None, frozenset())
    return UtteranceDecoder(bundle.acoustics, task, phone_loop=True)


def _word_loop(bundle: Bundle, language: Language, references: References) -> UtteranceDecoder:
    """Over words as they are written, so with their elisions. A learned label is one entry, however it is spelled."""
    parts = sources.word_loop(word for utterance in references.utterances for word in utterance.words)
    bundle = listening_for(parts, language, bundle)
    task, known = bundle.task, set(bundle.task.graph.words)
    taught = bundle.learned.words if bundle.learned else ()
    labels = [word.label for word in taught if not word.known]
    written = {
        task.written(own): own
        for utterance in references.utterances
        for run in split_at_labels(utterance.words, labels)
        for own in ([run] if run in labels else task.joined(run))
        if known.issuperset(own)
    }
    as_written = tuple(
        replace(word, label=tuple(map("".join, task.joined(word.label))) if word.known else (task.written(word.label),))
        for word in taught
    )
    vocabulary = {
        word: tuple(
            islice(map(_one_variant, product(*(task.vocabulary.get(part, ()) for part in own))), _MOST_VARIANTS)
        )
        for word, own in written.items()
    }
    task = replace(task, graph=sources.word_loop(written).graph, vocabulary=vocabulary)
    return UtteranceDecoder(bundle.acoustics, task, bundle.learned and replace(bundle.learned, words=as_written))
