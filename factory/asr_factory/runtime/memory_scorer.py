"""The search's scores from a phone memory. Spotting and confidence stay with the model, which is calibrated."""

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.bundle.phone_memory import PhoneMemory
from asr_factory.scorers.phone_knn import PhoneKnn
from asr_factory.scorers.phone_templates import PhoneTemplates

_LEAST_TOKENS = 3  # of a phone, for the memory to score it


def sparse_phones(memory: PhoneMemory, model: AcousticModel) -> np.ndarray:
    """bool (phones,): those that the memory has too seldom."""
    said = memory.place[memory.begins] // model.tree.states_per_phone
    return np.bincount(said, minlength=len(model.phones)) < _LEAST_TOKENS


class MemoryScorer:
    """Threads may share it."""

    def __init__(self, model: AcousticModel, memory: PhoneMemory, lm_weight: float) -> None:
        clips, rate = [model.features(clip) for clip in memory.clips], model.front_end.frames_per_second
        phone, step = np.divmod(memory.place, model.tree.states_per_phone)
        self._model, self._weight = model.unadapted, lm_weight
        self._shape = len(model.phones), model.tree.states_per_phone
        self._is_sparse = sparse_phones(memory, model)[model.tree.phone_of]
        self._match = (
            PhoneKnn(clips, phone, len(model.phones), rate)
            if memory.method == "phone-knn"
            else PhoneTemplates(clips, (phone, step), memory.begins, self._shape, rate)
        )

    def rows(self, frames: np.ndarray, within: slice = slice(None)) -> np.ndarray:
        """What `score` takes, from the front end's frames: each step of each phone, and then the model's input."""
        features = self._model.features(frames[:, : self._model.front_end.dimension])[within]
        matched = self._match(features) if len(features) else np.zeros((0, *self._shape))
        places = np.broadcast_to(matched, (len(features), *self._shape)).reshape(-1, self._model.tree.roots.size)
        return np.hstack([self._weight * places, self._model.scorer_input(features)], dtype=np.float32)

    def score(self, rows: np.ndarray) -> np.ndarray:
        """float32 (frames, states). A sparse phone is as far behind the best as the model has it."""
        places, scorer_input = np.hsplit(rows, [self._model.tree.roots.size])
        scores = places.take(self._model.tree.place_of, axis=1)
        if self._is_sparse.any():
            own = self._model.score(scorer_input)
            own += places.max(axis=1, keepdims=True) - own.max(axis=1, keepdims=True)
            scores[:, self._is_sparse] = own[:, self._is_sparse]
        return scores
