"""A generic HMM in which any state may follow any other, and its pruning to one word (Ayllón Clemente 2014, 5.2).

Pruning compares a state's best emission with the best of all states. The thesis's absolute threshold would depend on
the variance floor.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.scorers.trellis import Trellis, best_path
from asr_factory.scorers.word_models import some_states
from asr_factory.training.recipe import Floor
from asr_factory.words.forward_backward import expectations
from asr_factory.words.gaussians import Flooring

_STATES = 40  # about as many as a language has phones
_LEAST_FRAMES = 4  # for each state
_LEAST_SHARE = 0.02  # of the decoded frames
_LEAST_PEAK = np.log(1e-10)  # of a state's best emission, against the best of any state
_LEAST_KEPT = 4
_UNSEEN_ARC = 0.01  # added to every arc's count


@dataclass(frozen=True)
class Ergodic:
    mixtures: DiagGmms
    transitions: np.ndarray  # (from, to); each row sums to one

    @property
    def trellis(self) -> Trellis:
        size = self.mixtures.states
        source, target = np.divmod(np.arange(size * size), size)
        start = np.full(size, -np.log(size))
        return Trellis(np.arange(size), start, np.zeros(size), source, target, np.log(self.transitions).ravel())

    def decode(self, clips: Sequence[np.ndarray]) -> list[np.ndarray]:
        trellis = self.trellis
        return [best_path(trellis, self.mixtures.score(clip))[1] for clip in clips]


def generic_model(frames: np.ndarray) -> Ergodic:
    """One Gaussian for each k-means cluster of unlabelled speech, and equal transitions."""
    clusters = int(np.clip(len(frames) // _LEAST_FRAMES, 1, _STATES))
    found = Flooring(Floor(basis="percentile")).clustered(frames, np.zeros(len(frames), np.int64), clusters)
    size = len(found.weights)
    mixtures = replace(found, first=np.arange(size + 1, dtype=np.int32), weights=np.ones(size, np.float32))
    return Ergodic(mixtures, np.full((size, size), 1 / size))


def retrained(model: Ergodic, clips: Sequence[np.ndarray], flooring: Flooring) -> tuple[Ergodic, float]:
    """One pass of Baum-Welch, and the log-likelihood before it."""
    found = expectations(model.mixtures, model.trellis, clips)
    transitions = _normalized(found.arcs.reshape(model.transitions.shape) + _UNSEEN_ARC)
    return Ergodic(flooring.update(model.mixtures, found.sums), transitions), found.log_likelihood


def pruned(model: Ergodic, clips: Sequence[np.ndarray]) -> Ergodic:
    """Without the states that the clips seldom visit, or that fit none of their frames well."""
    path = np.concatenate(model.decode(clips))
    share = np.bincount(path, minlength=model.mixtures.states) / len(path)
    peak = model.mixtures.score(np.concatenate(clips)).max(axis=0)
    keep = (share >= _LEAST_SHARE) & (peak >= peak.max() + _LEAST_PEAK)
    keep[np.argsort(-share, kind="stable")[:_LEAST_KEPT]] = True
    kept = np.flatnonzero(keep)
    return Ergodic(some_states(model.mixtures, kept), _normalized(model.transitions[np.ix_(kept, kept)]))


def _normalized(counts: np.ndarray) -> np.ndarray:
    return counts / counts.sum(axis=1, keepdims=True)
