"""Recognizing with a bundle: audio → front end → decoder → rejection policy → result."""

from os import PathLike
from pathlib import Path

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE, read_audio, to_mono_16k
from asr_factory.bundle.bundle import Bundle
from asr_factory.errors import InputError
from asr_factory.runtime.rejection import RejectionPolicy
from asr_factory.runtime.result import Result
from asr_factory.runtime.stream import PATIENCE, Stream
from asr_factory.runtime.utterance import UtteranceAudio, front_end_for
from asr_factory.runtime.utterance_decoder import UtteranceDecoder
from asr_factory.support.progress import log

NARROW_BAND = "%s is narrow-band (%d Hz). Expect more errors, unless the bundle was trained on such audio."
_MUTED = 4 / 32768  # from lowest to highest sample: no more than dither


def is_muted(samples: np.ndarray) -> bool:
    """True if the samples hold only dither. Such audio is skipped: normalization would raise it to speech level."""
    return bool(np.ptp(samples) <= _MUTED)


class Recognizer:
    """Made by `asr_factory.load`. Each clip is decoded alone, and several threads may share one recognizer."""

    def __init__(self, bundle: Bundle, threshold: float | None = None) -> None:
        self._front_end = front_end_for(bundle)
        self._decoder = UtteranceDecoder(bundle.acoustics, bundle.task, bundle.learned)
        self._policy = RejectionPolicy(
            self._decoder.task, bundle.calibration, self._front_end.frames_per_second, threshold
        )

    def recognize(
        self, audio: str | PathLike[str] | np.ndarray, sample_rate: int = SAMPLE_RATE, *, nbest: int = 1
    ) -> Result:
        """`audio` is a file, or samples at `sample_rate`. Up to `nbest - 1` other sentences come as alternatives."""
        _check_nbest(nbest)
        samples = to_mono_16k(audio, sample_rate) if isinstance(audio, np.ndarray) else _read(Path(audio))
        frames = self._front_end.frames(samples)
        if not len(frames) or is_muted(samples):
            return Result()
        return self._policy.decide(self._decoder.decode(UtteranceAudio(frames, samples)), nbest)

    def stream(self, sample_rate: int = SAMPLE_RATE, *, patience: float = PATIENCE, nbest: int = 1) -> Stream:
        """For one source of sound. An utterance ends after `patience` seconds of quiet."""
        _check_nbest(nbest)
        return Stream(self._front_end, self._decoder, self._policy, sample_rate, patience, nbest)


def _read(path: Path) -> np.ndarray:
    recording = read_audio(path)
    if recording.source_rate < SAMPLE_RATE:
        log.warning(NARROW_BAND, path, recording.source_rate)
    return recording.samples


def _check_nbest(nbest: int) -> None:
    if nbest < 1:
        raise InputError("nbest", f"cannot be {nbest}", "Ask for 1 or more.")
