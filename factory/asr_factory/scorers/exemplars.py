"""Words known only by their examples' frames (Demuynck 2009, 3.1 and 3.3 to 3.5).

Distances are Euclidean, on the frames as they are given: the caller chooses their scale.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np

from asr_factory.acoustic.projection import splice
from asr_factory.scorers.dtw import warped_distances
from asr_factory.scorers.neighbours import BruteForce, GraphIndex, neighbour_index
from asr_factory.support.kernels import kernel

_TRACE_REACH = 0.09  # seconds on each side of the central frame
_VOTERS, _NEIGHBOURHOOD, _ALPHA = 15, 64, 1.0  # k, K and α. The paper's K of 255 is most of a small store
_UNSEEN = 0.1  # the likelihood ratio of a word that no neighbour votes for
_NEAREST_SHARE = 1 / 3  # of a word's examples, whose warped distances are averaged


class Exemplars:
    """`examples` holds one or more (frames, dimension) for each label, trimmed to the word."""

    def __init__(self, examples: Mapping[str, Sequence[np.ndarray]], frames_per_second: float) -> None:
        self.labels = tuple(examples)
        self._clips = [np.asarray(clip, np.float32) for own in examples.values() for clip in own]
        counts = [len(own) for own in examples.values()]
        if not counts or not all(counts):
            raise ValueError("exemplars need a word, and an example of each word")
        if any(clip.ndim != 2 or not clip.size or not np.isfinite(clip).all() for clip in self._clips):
            raise ValueError("an exemplar is empty, or is not a table of finite numbers")
        self._frames = np.concatenate(self._clips)
        self._first_frame = np.cumsum([0, *map(len, self._clips)])
        self._first_clip = np.cumsum([0, *counts])
        self._word_frames = np.diff(self._first_frame[self._first_clip])
        self._word_of = np.repeat(np.arange(len(counts)), self._word_frames)
        self._frames_per_second = frames_per_second

    def dtw(self, frames: np.ndarray, share: float = _NEAREST_SHARE, squared: bool = False) -> np.ndarray:
        """(labels,): minus the distance per frame to the nearest `share` of each word's examples."""
        distances = warped_distances(self._query(frames), self._frames, self._first_frame, squared)
        by_word = np.split(distances, self._first_clip[1:-1])
        return np.array([-np.sort(own)[: max(1, round(share * len(own)))].mean() for own in by_word])

    def knn(self, frames: np.ndarray) -> np.ndarray:
        """(labels,): the mean over frames of log(posterior / prior). It only compares the words with each other."""
        queries = traces(self._query(frames), self._frames_per_second)
        size = min(_NEIGHBOURHOOD, len(self._frames))
        near = self._index.nearest(queries, size)
        # More voters than a word has frames near any one sound would only vote for other words.
        voters = int(np.clip(self._word_frames.mean() // 8, 1, _VOTERS))
        votes = weighted_votes(queries, self._traces, self._word_of, near, voters, len(self.labels))
        ratios = votes / votes.sum(axis=1, keepdims=True) * (len(self._frames) / self._word_frames)
        return np.log(_UNSEEN + (1 - _UNSEEN) * ratios).mean(axis=0)

    def _query(self, frames: np.ndarray) -> np.ndarray:
        """No frames at all count as one frame of zeros."""
        size = self._frames.shape[1]
        if frames.ndim != 2 or frames.shape[1] != size:
            raise ValueError(f"the exemplars have {size} features, and the frames have the shape {frames.shape}")
        return np.asarray(frames, np.float32) if len(frames) else np.zeros((1, size), np.float32)

    @cached_property
    def _traces(self) -> np.ndarray:
        return np.concatenate([traces(clip, self._frames_per_second) for clip in self._clips])

    @cached_property
    def _index(self) -> BruteForce | GraphIndex:
        return neighbour_index(self._traces)


def traces(frames: np.ndarray, frames_per_second: float) -> np.ndarray:
    """Each frame beside those around it, which count for less the farther they are."""
    reach = round(_TRACE_REACH * frames_per_second)
    offsets = range(-reach, reach + 1)
    weights = np.cos(np.array(offsets) * np.pi / (2 * reach + 2)).astype(np.float32)
    return splice(frames, offsets, np.arange(len(frames))) * np.repeat(weights, frames.shape[1])


@kernel
def weighted_votes(
    queries: np.ndarray, points: np.ndarray, word_of: np.ndarray, near: np.ndarray, voters: int, words: int
) -> np.ndarray:
    """(queries, words): each word's count among the first `voters` of `near`, times its local-mean weight.

    The weight is 1 where the word's points in all of `near` surround the query, and about exp(-α) where they lie
    on one side of it.
    """
    size, count = queries.shape[1], near.shape[1]
    votes = np.zeros((len(queries), words))
    for row in range(len(queries)):
        query, members = queries[row], np.zeros(words)
        offsets, squares = np.zeros((words, size), np.float32), np.zeros(size, np.float32)
        for rank in range(count):
            word = word_of[near[row, rank]]
            point, offset = points[near[row, rank]], offsets[word]
            members[word] += 1
            votes[row, word] += rank < voters
            for d in range(size):
                step = point[d] - query[d]
                offset[d] += step
                squares[d] += step * step
        for word in range(words):
            if votes[row, word]:
                total = 0.0
                for d in range(size):
                    total += offsets[word, d] ** 2 / (squares[d] + 1e-20)
                votes[row, word] *= np.exp(-_ALPHA * total * count / (size * members[word] ** 2))
    return votes
