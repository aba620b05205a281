"""Recorded speech with the phone of each frame, which the search can match against in place of the acoustic model."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.bundle.checks import array, offsets, require, table
from asr_factory.bundle.container import Parts
from asr_factory.bundle.limits import within

MEMORY_METHODS = ("phone-templates", "phone-knn")
MAX_MEMORY_FRAMES = 90_000  # half an hour at 50 frames a second
_MAX_NUMBERS, _MAX_RATE = 25_000_000, 100  # with these, its traces fit in memory too
_LARGE = 1e5


@dataclass(frozen=True, eq=False)
class PhoneMemory:
    method: str
    clips: tuple[np.ndarray, ...]  # the front end's frames, so that the memory follows an adapted model
    place: np.ndarray  # int32 (frames,): `phone * states_per_phone + step`
    begins: np.ndarray  # bool (frames,): a phone begins here


def memory_to_parts(memory: PhoneMemory) -> dict[str, Any]:
    return {
        "memory": {"method": memory.method},
        "memory/frames": np.concatenate(memory.clips),
        "memory/first": np.cumsum([0, *map(len, memory.clips)], dtype=np.int32),
        "memory/place": memory.place,
        "memory/begins": memory.begins,
    }


def memory_from_parts(parts: Parts, model: AcousticModel) -> PhoneMemory:
    method = table(parts, "memory")["method"]
    require(method in MEMORY_METHODS and model.front_end.frames_per_second <= _MAX_RATE, "the phone memory is wrong")
    frames = array(parts, "memory/frames", np.float32, (None, model.front_end.dimension), -_LARGE, _LARGE)
    most = min(MAX_MEMORY_FRAMES, _MAX_NUMBERS // model.mixtures.dimension)
    within(len(frames), most, "frames in its phone memory")
    first = offsets(parts, "memory/first", len(frames), 1)
    place = array(parts, "memory/place", np.int32, (len(frames),), 0, model.tree.roots.size - 1)
    begins = array(parts, "memory/begins", np.bool_, (len(frames),))
    return PhoneMemory(method, tuple(np.split(frames, first[1:-1])), place, begins)
