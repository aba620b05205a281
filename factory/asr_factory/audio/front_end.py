"""The front ends that a bundle can name. Audio goes in, and frames come out."""

from dataclasses import asdict, dataclass
from typing import Any, ClassVar, TypeAlias

import numpy as np

from asr_factory.audio.encoder import Encoder
from asr_factory.audio.mfcc import Mfcc
from asr_factory.audio.rasta_plp import DIMENSION, rasta_plp
from asr_factory.errors import InputError

PLP_SIZE = DIMENSION


@dataclass(frozen=True)
class Precomputed:
    """Frames that another toolkit made (`feats.scp`). How they were made is unknown, so audio cannot be used."""

    kind: ClassVar[str] = "precomputed"
    frames_per_second: ClassVar[float] = 100.0
    level_per_unit: ClassVar[float] = 0.0

    dimension: int

    def frames(self, samples: np.ndarray) -> np.ndarray:
        raise InputError(
            "the bundle",
            "was trained on precomputed features, so it cannot read audio",
            "Give `evaluate` or `align` a Kaldi folder with the same kind of feats.scp, or build from audio.",
        )


FrontEnd: TypeAlias = Mfcc | Encoder | Precomputed


@dataclass(frozen=True)
class WithPlp:
    """Each frame of a front end, followed by the RASTA-PLP frames of the same time."""

    inner: FrontEnd

    @property
    def frames_per_second(self) -> float:
        return self.inner.frames_per_second

    def frames(self, samples: np.ndarray) -> np.ndarray:
        frames, each = self.inner.frames(samples), round(100 / self.frames_per_second)
        spectra = rasta_plp(samples)[: each * len(frames)] if len(frames) else frames[:0]
        return np.hstack([frames, spectra.reshape(len(frames), each * PLP_SIZE)])


def described(front_end: FrontEnd) -> dict[str, Any]:
    """All that its frames depend on, as plain data."""
    return front_end.description if isinstance(front_end, Encoder) else asdict(front_end)
