"""Filler (garbage) models for sound outside the grammar: a phone loop, or the best state of each frame."""

from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.context_tree import SILENT, ContextTree
from asr_factory.support.kernels import kernel

# Both are in the language model's units.
_PHONE_COST = 2.0
_FILLER_COST = 22.0  # for each second, against the best state of every frame

_SHARPNESS = 2.0  # of a frame's posteriors, over the search's scale


class PhoneLoopScores(NamedTuple):
    """Each frame's scores without a grammar, which confidence is measured against. Scaled as in the search."""

    loop: np.ndarray  # (frames,): on the best path through a loop of phones
    phones: np.ndarray  # (frames, phones): each phone's best state
    log_posteriors: np.ndarray  # (frames, phones)


class Fillers:
    def __init__(self, tree: ContextTree, scale: float, frames_per_second: float) -> None:
        self._shape, self._scale = tree.roots.shape, np.float32(scale)
        self._place, self._silent = tree.place_of, np.flatnonzero(tree.phone_of == SILENT)
        self._margin = np.float32(_FILLER_COST / frames_per_second / scale)

    def in_pauses(self, scores: np.ndarray) -> np.ndarray:
        """Lets silence stand for any sound at a cost, so that a grammar's words are found among others."""
        lifted = scores.copy()
        lifted[:, self._silent] = np.maximum(scores[:, self._silent], scores.max(axis=1, keepdims=True) - self._margin)
        return lifted

    def pooled(self, scores: np.ndarray) -> np.ndarray:
        """(frames, phones, steps): each step of each phone in its best context."""
        return self._scale * _best_by_place(scores, self._place, int(np.prod(self._shape))).reshape(-1, *self._shape)

    @staticmethod
    def phone_loop(pooled: np.ndarray) -> PhoneLoopScores:
        phones = pooled.max(axis=2)
        odds = _SHARPNESS * (phones - phones.max(axis=1, keepdims=True))
        return PhoneLoopScores(_best_loop(pooled), phones, odds - np.log(np.exp(odds).sum(axis=1, keepdims=True)))


@kernel
def _best_by_place(scores: np.ndarray, place: np.ndarray, places: int) -> np.ndarray:
    best = np.full((len(scores), places), -np.inf, np.float32)
    for time in range(len(scores)):
        for state in range(len(place)):
            best[time, place[state]] = max(best[time, place[state]], scores[time, state])
    return best


@kernel
def _best_loop(pooled: np.ndarray) -> np.ndarray:
    frames, phones, steps = pooled.shape
    totals, moved = np.full((phones, steps), -np.inf), np.zeros(pooled.shape, np.bool_)
    leader, entering = np.zeros(frames, np.int64), 0.0
    for time in range(frames):
        for phone in range(phones):
            for step in range(steps - 1, -1, -1):
                arriving = totals[phone, step - 1] if step else entering - (0.0 if phone == SILENT else _PHONE_COST)
                moved[time, phone, step] = arriving > totals[phone, step]
                totals[phone, step] = max(arriving, totals[phone, step]) + pooled[time, phone, step]
            if totals[phone, steps - 1] > totals[leader[time], steps - 1]:
                leader[time] = phone
        entering = totals[leader[time], steps - 1]
    scores, phone, step = np.empty(frames, np.float32), leader[frames - 1], min(steps, frames) - 1
    for time in range(frames - 1, -1, -1):
        scores[time] = pooled[time, phone, step]
        if time and moved[time, phone, step]:
            phone, step = (phone, step - 1) if step else (leader[time - 1], steps - 1)
    return scores
