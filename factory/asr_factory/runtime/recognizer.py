"""Recognizing clips with a bundle."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

import numpy as np

from asr_factory.adaptation.transcriber import Transcriber
from asr_factory.audio.reading import SAMPLE_RATE, read_audio, to_mono_16k
from asr_factory.bundle.bundle import Bundle
from asr_factory.errors import InputError
from asr_factory.progress import log
from asr_factory.runtime.result import Result, Word
from asr_factory.search.confidence import posteriors, word_posterior
from asr_factory.search.lattice import Hypothesis

NARROW_BAND = "%s is narrow-band (%d Hz). Expect more errors, unless the bundle was trained on such audio."
_MUTED = 4 / 32768  # from lowest to highest sample: no more than dither
_RIVALS = 10  # sentences weighed against the best one


def is_muted(samples: np.ndarray) -> bool:
    """Normalizing would raise a muted microphone to the level of speech."""
    return bool(np.ptp(samples) <= _MUTED)


class Recognizer:
    """Made by `asr_factory.load`. Each clip is decoded alone, and several threads may share one recognizer."""

    def __init__(self, bundle: Bundle) -> None:
        self._acoustics, self._task = bundle.acoustics, bundle.task
        self._transcriber = Transcriber(bundle.acoustics.model, bundle.task.graph, bundle.task.vocabulary)

    def recognize(
        self, audio: str | PathLike[str] | np.ndarray, sample_rate: int = SAMPLE_RATE, *, nbest: int = 1
    ) -> Result:
        """`audio` is a file, or samples at `sample_rate`. Up to `nbest - 1` other sentences come as alternatives."""
        if nbest < 1:
            raise InputError("nbest", f"cannot be {nbest}", "Ask for 1 or more.")
        if isinstance(audio, np.ndarray):
            samples = to_mono_16k(audio, sample_rate)
        else:
            recording = read_audio(Path(audio))
            samples = recording.samples
            if recording.source_rate < SAMPLE_RATE:
                log.warning(NARROW_BAND, audio, recording.source_rate)
        frames = self._acoustics.model.front_end.frames(samples)
        if not len(frames) or is_muted(samples):
            return Result()
        lattice = self._transcriber.alone(frames, self._acoustics.settings)
        hypotheses = lattice.n_best(max(nbest, _RIVALS))
        if not hypotheses:
            return Result()
        shares = posteriors(hypotheses)
        best, *others = (self._result(rank, hypotheses, shares) for rank in range(min(nbest, len(hypotheses))))
        return replace(best, alternatives=tuple(others))

    def _result(self, rank: int, hypotheses: list[Hypothesis], shares: list[float]) -> Result:
        hypothesis, rate = hypotheses[rank], self._acoustics.model.front_end.frames_per_second
        meaning = self._task.meanings.resolve(hypothesis.words) if self._task.meanings else None
        return Result(
            text=self._task.written(hypothesis.words),
            intent=meaning.intent if meaning else None,
            slots=dict(meaning.slots) if meaning else {},
            confidence=round(shares[rank], 4),
            words=tuple(
                Word(span.word, span.start / rate, span.end / rate, round(word_posterior(span, hypotheses, shares), 4))
                for span in hypothesis.spans
            ),
        )
