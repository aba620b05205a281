"""Recognizing clips and streams with a bundle."""

from os import PathLike
from pathlib import Path

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE, read_audio, to_mono_16k
from asr_factory.bundle.bundle import Bundle
from asr_factory.errors import InputError
from asr_factory.runtime.rejection import RejectionPolicy
from asr_factory.runtime.result import Result
from asr_factory.runtime.stream import PATIENCE, Stream
from asr_factory.support.progress import log

NARROW_BAND = "%s is narrow-band (%d Hz). Expect more errors, unless the bundle was trained on such audio."
_MUTED = 4 / 32768  # from lowest to highest sample: no more than dither


def is_muted(samples: np.ndarray) -> bool:
    """Normalizing would raise a muted microphone to the level of speech."""
    return bool(np.ptp(samples) <= _MUTED)


class Recognizer:
    """Made by `asr_factory.load`. Each clip is decoded alone, and several threads may share one recognizer."""

    def __init__(self, bundle: Bundle, threshold: float | None = None) -> None:
        self._decider = RejectionPolicy(bundle, threshold)

    def recognize(
        self, audio: str | PathLike[str] | np.ndarray, sample_rate: int = SAMPLE_RATE, *, nbest: int = 1
    ) -> Result:
        """`audio` is a file, or samples at `sample_rate`. Up to `nbest - 1` other sentences come as alternatives."""
        _check_nbest(nbest)
        samples = to_mono_16k(audio, sample_rate) if isinstance(audio, np.ndarray) else _read(Path(audio))
        listener = self._decider.listener
        frames = listener.front_end.frames(samples)
        if not len(frames) or is_muted(samples):
            return Result()
        del samples  # they are several times the size of the frames
        return self._decider.decide(listener.hear(frames), nbest)

    def stream(self, sample_rate: int = SAMPLE_RATE, *, patience: float = PATIENCE, nbest: int = 1) -> Stream:
        """For one source of sound. An utterance ends after `patience` seconds of quiet."""
        _check_nbest(nbest)
        return Stream(self._decider, sample_rate, patience, nbest)


def _read(path: Path) -> np.ndarray:
    recording = read_audio(path)
    if recording.source_rate < SAMPLE_RATE:
        log.warning(NARROW_BAND, path, recording.source_rate)
    return recording.samples


def _check_nbest(nbest: int) -> None:
    if nbest < 1:
        raise InputError("nbest", f"cannot be {nbest}", "Ask for 1 or more.")
