"""Cutting a stream into stretches of sound, by its level over the room's noise in a few bands.

It errs toward sound. What is no speech is rejected later, while a weak voice that is dropped here is lost.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE

HOP = 320  # samples
_RATE = SAMPLE_RATE // HOP
_EDGES = np.array([150, 450, 900, 1600, 2800, 4500, 7500]) * HOP // SAMPLE_RATE
_WINDOW = (np.hanning(HOP) / np.sqrt(HOP * (np.hanning(HOP) ** 2).sum() / 2)).astype(np.float32)
_QUIETEST = 10**-8.5  # a band's power
_SMOOTHED = 4  # frames
_FLOOR_BLOCK, _FLOOR_BLOCKS = _RATE // 2, 6  # the noise is the least of three seconds
_ABOVE_NOISE = 10.0  # in power; the least of a steady noise is some 4 dB under its mean
_UNDER_PEAK = 10**-3.5  # echoes and breaths this far under the utterance do not prolong it
_LEAST_SOUND = 4  # frames
_BEFORE, _AFTER = round(0.35 * _RATE), round(0.25 * _RATE)
_LONGEST, _CUT_WITHIN = 12 * _RATE, 4 * _RATE


class Segment(NamedTuple):
    start: int  # samples into the stream
    samples: np.ndarray
    cut: bool  # the sound goes on


class Endpointer:
    """The stretches depend on the samples alone, not on how they were chunked."""

    def __init__(self, patience: float) -> None:
        self._patience, self._waiting = round(patience * _RATE), np.zeros(0, np.float32)
        self._frames: list[np.ndarray] = []  # the open stretch, or what may come before one
        self._powers: list[np.ndarray] = []
        self._recent: deque[np.ndarray] = deque(maxlen=_SMOOTHED)
        self._minima: deque[np.ndarray] = deque(maxlen=_FLOOR_BLOCKS)
        self._time, self._peak, self._earlier_floor = 0, 0.0, np.zeros(0)
        # A stream may begin in mid-word, before the noise is known. So it begins open, and is judged when that ends.
        self._last_sound: int | None = 0
        self._sounds = 0

    def feed(self, samples: np.ndarray) -> list[Segment]:
        samples = np.concatenate([self._waiting, samples])
        count = len(samples) // HOP
        frames, self._waiting = samples[: count * HOP].reshape(count, HOP), samples[count * HOP :].copy()
        if not count:
            return []
        spectra = np.abs(np.fft.rfft((frames - frames.mean(axis=1, keepdims=True)) * _WINDOW)) ** 2
        powers = np.add.reduceat(spectra, _EDGES, axis=1)[:, :-1]
        return [found for frame, power in zip(frames, powers, strict=True) if (found := self._step(frame, power))]

    def so_far(self) -> Segment | None:
        """The open stretch, up to a little after its last sound."""
        if self._last_sound is None or self._sounds < _LEAST_SOUND:
            return None
        return self._segment(self._last_sound + _AFTER, False)

    def finish(self) -> Segment | None:
        return self._close() if self._last_sound is not None and self._frames else None

    def _step(self, frame: np.ndarray, power: np.ndarray) -> Segment | None:
        self._recent.append(power)
        smoothed = sum(self._recent, np.zeros(len(power))) / len(self._recent) + _QUIETEST
        if self._time % _FLOOR_BLOCK == 0:
            self._minima.append(np.full(len(power), np.inf))
            self._earlier_floor = np.min(self._minima, axis=0)
        if len(self._recent) == _SMOOTHED:
            np.minimum(self._minima[-1], smoothed, out=self._minima[-1])
        self._frames.append(frame.copy())
        self._powers.append(smoothed)
        self._time += 1
        if ((smoothed > _ABOVE_NOISE * self._floor) & (smoothed > _UNDER_PEAK * self._peak)).any():
            self._last_sound, self._sounds, self._peak = self._time, self._sounds + 1, max(self._peak, smoothed.max())
        if self._last_sound is None:
            del self._frames[:-_BEFORE], self._powers[:-_BEFORE]
        elif self._time - self._last_sound >= self._patience:
            return self._close()
        elif len(self._frames) >= _LONGEST:
            return self._cut()
        return None

    @property
    def _floor(self) -> np.ndarray:
        return np.minimum(self._earlier_floor, self._minima[-1])

    def _close(self) -> Segment | None:
        assert self._last_sound is not None
        if len(self._frames) == self._time:
            loud = np.flatnonzero((np.array(self._powers) > _ABOVE_NOISE * self._floor).any(axis=1))
            self._sounds = len(loud)
            self._last_sound = self._last_sound or int(loud.max(initial=0))
        found = self.so_far()
        self._last_sound, self._sounds, self._peak = None, 0, 0.0
        return found

    def _cut(self) -> Segment:
        """At the quietest of the last moments."""
        kept = _CUT_WITHIN - int(np.sum(self._powers[-_CUT_WITHIN:-_AFTER], axis=1).argmin())
        found = self._segment(self._time - kept, True)
        assert found is not None
        del self._frames[:-kept], self._powers[:-kept]
        self._peak = float(np.max(self._powers))
        return found

    def _segment(self, end: int, cut: bool) -> Segment | None:
        first = self._time - len(self._frames)
        return Segment(first * HOP, np.concatenate(self._frames[: end - first]), cut) if end > first else None
