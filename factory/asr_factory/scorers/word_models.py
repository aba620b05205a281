"""Whole-word HMMs on RASTA-PLP (Ayllón Clemente 2014, 4.1.4): left to right with no skips, between two silences."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.projection import Layer
from asr_factory.audio.rasta_plp import DIMENSION, spoken_span
from asr_factory.scorers.trellis import Trellis, best_path, stretched

SILENCE_STATES = 3
MOST_STATES, MOST_COMPONENTS = 400, 16  # in a word, and in a state
LEAST_VARIANCE = 1e-6
LOUD_SILENCE = 1e5  # bars silence from the loud frames. A wrong word would otherwise hide most of a clip in it
_SILENCE_STAY, _SILENCE_MOVE = 0.7, 0.1  # to itself; to each other silent state, and out
_LARGEST = 1e6  # of any stored number. With the least variance it keeps scores inside float32


@dataclass(frozen=True)
class WordModel:
    mixtures: DiagGmms
    self_loop_prob: np.ndarray  # float32 (states,): the probability of each self-loop

    @cached_property
    def trellis(self) -> Trellis:
        """Silence, word, silence, over the states of `joined([silence, mixtures])`. Either silence may be absent."""
        frame = _between_silences(len(self.self_loop_prob))
        self_loop_prob = self.self_loop_prob.astype(np.float64)
        leave = np.log1p(-self_loop_prob)
        own = np.concatenate([np.log(self_loop_prob), leave[:-1], np.full(SILENCE_STATES, leave[-1])])
        weight, end = frame.weight.copy(), frame.end.copy()
        weight[: len(own)] += own
        end[SILENCE_STATES + len(self_loop_prob) - 1] += leave[-1]
        return frame._replace(weight=weight, end=end)

    def align(self, scores: np.ndarray) -> tuple[float, np.ndarray]:
        """From the scores of silence's states and the word's: the log-likelihood per frame, and the best path."""
        total, path = best_path(self.trellis, stretched(scores, len(self.self_loop_prob)))
        return total / len(path), path


@dataclass(frozen=True)
class WordModels:
    labels: tuple[str, ...]
    pca: Layer
    silence: DiagGmms
    silence_counts: np.ndarray  # float32 (gaussians,): the frames behind each, to which the next word adds its own
    words: tuple[WordModel, ...]

    def scores(self, plp: np.ndarray) -> np.ndarray:
        """(labels,): the log-likelihood per frame of each word between silences, given a clip's RASTA-PLP."""
        plp = plp if len(plp) else np.zeros((1, DIMENSION), np.float32)
        scores = self._mixtures.score(normalized(self.pca, plp))
        scores[spoken_span(plp), :SILENCE_STATES] -= LOUD_SILENCE
        pairs = zip(self.words, self._columns, strict=True)
        return np.array([word.align(scores.take(columns, axis=1))[0] for word, columns in pairs])

    @cached_property
    def _mixtures(self) -> DiagGmms:
        return joined([self.silence, *(word.mixtures for word in self.words)])

    @cached_property
    def _first_states(self) -> np.ndarray:
        return np.cumsum([SILENCE_STATES, *(len(word.self_loop_prob) for word in self.words)])

    @cached_property
    def _columns(self) -> list[np.ndarray]:
        first = self._first_states
        return [np.r_[:SILENCE_STATES, first[word] : first[word + 1]] for word in range(len(self.words))]

    def to_arrays(self) -> dict[str, np.ndarray]:
        """Silence's states come first, and then each word's."""
        mixtures = self._mixtures
        return {
            "pca_weight": self.pca.weight,
            "pca_bias": self.pca.bias,
            "states": np.diff(self._first_states).astype(np.int32),
            "components": np.diff(mixtures.first).astype(np.int32),
            "weights": mixtures.weights,
            "means": mixtures.means,
            "variances": mixtures.variances,
            "stay": np.concatenate([np.zeros(0, np.float32), *(word.self_loop_prob for word in self.words)]),
            "silence_counts": self.silence_counts,
        }

    @classmethod
    def from_arrays(cls, labels: Sequence[str], arrays: Mapping[str, np.ndarray]) -> "WordModels":
        """Raises ValueError for anything that `to_arrays` could not have given: kernels check no index."""
        if not all(isinstance(label, str) for label in labels) or len(set(labels)) < len(labels):
            raise ValueError("the word models' labels are not distinct texts")
        states = _checked(arrays, "states", np.int32, (len(labels),), 1, MOST_STATES)
        edges = np.cumsum([SILENCE_STATES, *states.tolist()]).tolist()
        components = _checked(arrays, "components", np.int32, (edges[-1],), 1, MOST_COMPONENTS)
        first = np.cumsum([0, *components.tolist()]).astype(np.int32)
        shape = (int(first[-1]), DIMENSION)
        mixtures = DiagGmms(
            first,
            _checked(arrays, "weights", np.float32, shape[:1], 1e-12, 1),
            _checked(arrays, "means", np.float32, shape),
            _checked(arrays, "variances", np.float32, shape, LEAST_VARIANCE / 2),
        )
        if np.abs(np.add.reduceat(mixtures.weights, first[:-1]) - 1).max() > 1e-3:
            raise ValueError("the word models' weights do not sum to one")
        self_loop_prob = _checked(arrays, "stay", np.float32, (edges[-1] - SILENCE_STATES,), 1e-6, 1 - 1e-6)
        weight = _checked(arrays, "pca_weight", np.float32, (DIMENSION, DIMENSION))
        pca = Layer((0,), weight, _checked(arrays, "pca_bias", np.float32, (DIMENSION,)))
        counts = _checked(arrays, "silence_counts", np.float32, (int(first[SILENCE_STATES]),), 0, 1e12)
        words = tuple(
            WordModel(
                some_states(mixtures, range(start, stop)),
                self_loop_prob[start - SILENCE_STATES : stop - SILENCE_STATES],
            )
            for start, stop in pairwise(edges)
        )
        return cls(tuple(labels), pca, some_states(mixtures, range(SILENCE_STATES)), counts, words)


def normalized(pca: Layer, plp: np.ndarray) -> np.ndarray:
    """Decorrelated frames, each scaled to a mean square near 1, which evens out voices and rooms."""
    frames = pca(plp)
    return frames / np.sqrt((frames * frames).mean(axis=1, keepdims=True) + np.float32(0.01))


def joined(parts: Sequence[DiagGmms]) -> DiagGmms:
    first = np.cumsum(np.concatenate([[0], *(np.diff(part.first) for part in parts)])).astype(np.int32)
    fields = (np.concatenate([getattr(part, name) for part in parts]) for name in ("weights", "means", "variances"))
    return DiagGmms(first, *fields)


def some_states(mixtures: DiagGmms, states: Sequence[int] | np.ndarray) -> DiagGmms:
    """These states in this order. They may repeat."""
    sizes = np.diff(mixtures.first)[states]
    first = np.concatenate([[0], np.cumsum(sizes)]).astype(np.int32)
    kept = np.arange(first[-1]) + np.repeat(mixtures.first[states] - first[:-1], sizes)
    return DiagGmms(first, mixtures.weights[kept], mixtures.means[kept], mixtures.variances[kept])


@cache
def _between_silences(states: int) -> Trellis:
    """A word's trellis, less its own probabilities. Its loops, its steps and its exits are the first arcs."""
    before = range(SILENCE_STATES)
    word = range(before.stop, before.stop + states)
    after = range(word.stop, word.stop + SILENCE_STATES)
    arcs = [(node, node, 1.0) for node in word] + [(node, node + 1, 1.0) for node in word[:-1]]
    arcs += [(word[-1], node, 0.5 / SILENCE_STATES) for node in after]
    arcs += [(node, word[0], _SILENCE_MOVE) for node in before]
    for silence in (before, after):
        arcs += [(a, b, _SILENCE_STAY if a == b else _SILENCE_MOVE) for a in silence for b in silence]
    start, end = np.full(after.stop, -np.inf), np.full(after.stop, -np.inf)
    start[before], start[word[0]] = np.log(0.5 / SILENCE_STATES), np.log(0.5)
    end[after], end[word[-1]] = np.log(_SILENCE_MOVE), np.log(0.5)
    source, target, chance = (np.array(column) for column in zip(*arcs, strict=True))
    return Trellis(np.array([*before, *word, *before]), start, end, source, target, np.log(chance))


def _checked(
    arrays: Mapping[str, np.ndarray],
    name: str,
    kind: type,
    shape: tuple[int, ...],
    low: float = -_LARGEST,
    high: float = _LARGEST,
) -> np.ndarray:
    value = arrays.get(name)
    if not isinstance(value, np.ndarray) or value.dtype != kind or value.shape != shape:
        raise ValueError(f"the word models' {name} is missing, or has the wrong type or shape")
    if not ((value >= low) & (value <= high)).all():
        raise ValueError(f"the word models' {name} has a value out of range")
    return value
