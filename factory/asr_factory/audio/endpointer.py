"""Endpointing: energy-based voice activity detection (VAD) that cuts a stream into segments.

A frame is active when any of six bands is 10 dB above its noise floor, the minimum over the last three seconds.
The VAD errs toward speech: other sound is rejected later, while a weak voice that is dropped here is lost.
"""

from collections import deque
from typing import NamedTuple

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE

HOP = 320  # samples in a frame
_RATE = SAMPLE_RATE // HOP  # frames per second
_EDGES = np.array([150, 450, 900, 1600, 2800, 4500, 7500]) * HOP // SAMPLE_RATE  # of the bands, as FFT bins
_WINDOW = (np.hanning(HOP) / np.sqrt(HOP * (np.hanning(HOP) ** 2).sum() / 2)).astype(np.float32)

# In power.
_QUIETEST = 10**-8.5  # added to each band, so that digital silence has a noise floor
_ABOVE_NOISE = 10.0  # the minimum of a steady noise is some 4 dB under its mean
_UNDER_PEAK = 10**-3.5  # echoes and breaths this far under the utterance do not prolong it

# In frames.
_SMOOTHED = 4  # band powers are averaged over this many
_LEAST_SOUND = 4  # a segment with fewer active frames is dropped
_BEFORE = round(0.35 * _RATE)  # kept before the first active frame
_AFTER = round(0.25 * _RATE)  # kept after the last
_LONGEST = 12 * _RATE  # unbroken sound is cut at this length,
_CUT_WITHIN = 4 * _RATE  # at the quietest frame among this many last ones
_FLOOR_BLOCK = _RATE // 2  # the noise floor's minimum is tracked in blocks of this length
_FLOOR_BLOCKS = 6  # blocks: three seconds


class Segment(NamedTuple):
    start: int  # samples into the stream
    samples: np.ndarray
    cut: bool  # it ended at the length limit, and the sound goes on


class Endpointer:
    """Ends a segment after `patience` seconds without activity. How the samples are chunked changes nothing."""

    def __init__(self, patience: float) -> None:
        self._patience, self._waiting = round(patience * _RATE), np.zeros(0, np.float32)
        self._frames: list[np.ndarray] = []  # the open segment, or what may come before one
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

    @property
    def is_open(self) -> bool:
        """Whether there was sound within the last `patience` seconds."""
        return self._last_sound is not None

    def so_far(self) -> Segment | None:
        """The open segment, up to a little after its last sound."""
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
        del self._frames[:-_BEFORE], self._powers[:-_BEFORE]  # or faint sound would reopen the same utterance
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
