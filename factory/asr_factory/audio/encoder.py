"""The encoder front end: some layers of Whisper's encoder, reduced by a matrix."""

import hashlib
import threading
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from asr_factory.audio.log_mel import HOP, log_mel
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.audio.transformer import LowRank, Padding, Transformer, Weights

STEP = 2 * HOP  # samples a frame
_WINDOW = 500  # frames; attention costs the square of this
_MARGIN = 50  # frames of a window's inner ends that serve only as context
TAIL = 5  # frames of silence, which tell the encoder where the clip ends
_STARTING = threading.Lock()


@dataclass(frozen=True, eq=False)
class Encoder:
    kind: ClassVar[str] = "encoder"
    level_per_unit: ClassVar[float] = 0.0

    name: str  # on the hub
    checksum: str  # SHA-256 of its model.safetensors
    taps: tuple[int, ...]  # the layers that are read, counted from 1
    padding: Padding
    reduction: np.ndarray  # float32 (len(taps) * width + 1, dimension): a matrix, and its bias
    upsampling: int = 1  # frames for each of the encoder's
    weights: Weights | None = field(default=None, repr=False)  # a shipped seed has none until they are fetched
    tuning: Mapping[str, LowRank] | None = field(default=None, repr=False)  # a seed's changes to those weights

    @property
    def dimension(self) -> int:
        return int(self.reduction.shape[1])

    @property
    def frames_per_second(self) -> float:
        return self.upsampling * SAMPLE_RATE / STEP

    @cached_property
    def description(self) -> dict[str, Any]:
        """All that the frames depend on."""
        arrays = hashlib.sha256(b"".join(array.tobytes() for array in (*self.padding, self.reduction))).hexdigest()
        return {"checksum": self.checksum, "taps": self.taps, "upsampling": self.upsampling, "arrays": arrays}

    def frames(self, samples: np.ndarray) -> np.ndarray:
        """16 kHz samples to float32 (frames, dimension). Frame t is centred on sample t * STEP / upsampling."""
        count = len(samples) // STEP
        frames = np.empty((count, self.dimension), np.float32)
        pieces = max(1, -(-(count - 2 * _MARGIN) // (_WINDOW - 2 * _MARGIN)))
        for piece in range(pieces if count else 0):
            first, last = piece * count // pieces, (piece + 1) * count // pieces
            start = max(0, first - _MARGIN)
            layers = self.layers(samples[start * STEP : min(count, last + _MARGIN) * STEP])
            frames[first:last] = layers[first - start : last - start] @ self.reduction[:-1] + self.reduction[-1]
        return _interpolated(frames, self.upsampling)

    def layers(self, window: np.ndarray) -> np.ndarray:
        """(frames, len(taps) * width) of a few seconds."""
        with _STARTING:
            transformer = self._transformer
        count = len(window) // STEP
        return transformer(log_mel(np.pad(window[: count * STEP], (0, TAIL * STEP))))[0][:count]

    @cached_property
    def _transformer(self) -> Transformer:
        assert self.weights is not None
        return Transformer(self.weights, self.taps, self.padding)

    def __getstate__(self) -> dict[str, Any]:
        """A cluster's worker starts its own session."""
        return {name: value for name, value in vars(self).items() if name != "_transformer"}


def _interpolated(frames: np.ndarray, factor: int) -> np.ndarray:
    if factor == 1:
        return frames
    steps = np.diff(frames, axis=0, append=frames[-1:])
    between = frames[:, None] + steps[:, None] * (np.arange(factor, dtype=np.float32) / factor)[:, None]
    return between.reshape(-1, frames.shape[1])
