"""Time-synchronous template matching (Demuynck 2009, section 2, after De Wachter).

Nearest neighbours activate stored phones, a time filter keeps those that are activated along a diagonal, and DTW
makes them the arcs of a template graph. The search reads that graph as the best arc through each frame and phone.
"""

from collections.abc import Sequence

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.scorers.neighbours import neighbour_index
from asr_factory.support.kernels import kernel

_NEIGHBOURS = 128
_SLACK = 0.04  # seconds by which an activation may lie off its diagonal, and an arc may begin off its region
_LEAST_ACTIVE = 0.25  # activations on a diagonal, for each frame of the template
_LONGEST = 0.4  # seconds; a longer phone is stored as several templates
# These are mean square distances per dimension, of features whose variance within a state is about 1.
_WARP_COST = 0.1  # of a step off the diagonal
_GAP_COST = 1.0  # of a phone that has no arc, over the frame's farthest neighbour
_WEIGHT = 200.0  # on a second of such distances, in the language model's units


class PhoneTemplates:
    """`place` has the (phone, step) of each frame of `clips`, and `begins` whether a phone begins there."""

    def __init__(
        self,
        clips: Sequence[np.ndarray],
        place: tuple[np.ndarray, np.ndarray],
        begins: np.ndarray,
        shape: tuple[int, int],
        frames_per_second: float,
    ) -> None:
        self._frames, self._shape, self._rate = np.concatenate(clips), shape, frames_per_second
        self._phone, self._step = (own.astype(np.int64) for own in place)
        self._index, self._slack = neighbour_index(self._frames), max(1, round(_SLACK * frames_per_second))
        clip_first = np.cumsum([0, *map(len, clips)])
        within = np.arange(len(begins)) - np.maximum.accumulate(np.arange(len(begins)) * begins)
        self._first = np.union1d(np.flatnonzero(within % round(_LONGEST * frames_per_second) == 0), clip_first)
        self._has_successor = ~np.isin(self._first[1:], clip_first)

    def __call__(self, features: np.ndarray) -> np.ndarray:
        """(frames, phones, steps): minus the distance of the best arc, in the language model's units."""
        near = self._index.nearest(features, min(_NEIGHBOURS, len(self._frames)))
        gaps = ((features - self._frames[near[:, -1]]) ** 2).mean(axis=1) + _GAP_COST
        costs = np.broadcast_to(gaps[:, None, None], (len(features), *self._shape)).astype(np.float64, order="C")
        templates, starts = self._with_successors(*time_filter(near, self._first, self._slack))
        bounds = self._first[templates], self._first[templates + 1]
        add_arcs(costs, features, self._frames, self._phone, self._step, *bounds, starts, self._slack)
        # Silence matches so many templates that none gets a diagonal, so its nearest frame stands for it.
        is_silent = self._phone[near] == SILENT
        times = np.flatnonzero(is_silent.any(axis=1))
        nearest = self._frames[near[times, is_silent[times].argmax(axis=1)]]
        costs[times, SILENT] = ((features[times] - nearest) ** 2).mean(axis=1)[:, None]
        return -_WEIGHT / self._rate * costs

    def _with_successors(self, templates: np.ndarray, starts: np.ndarray) -> np.ndarray:
        """What followed a template when it was recorded is tried after it, which bridges gaps. Silence is left out."""
        ends, goes_on = starts + np.diff(self._first)[templates], self._has_successor[templates]
        regions = np.unique(np.hstack([[templates, starts], [templates[goes_on] + 1, ends[goes_on]]]), axis=1)
        return np.ascontiguousarray(regions[:, self._phone[self._first[regions[0]]] != SILENT])


def time_filter(near: np.ndarray, first: np.ndarray, slack: int) -> tuple[np.ndarray, np.ndarray]:
    """The templates that the (frames, neighbours) of `near` activate along a diagonal, and where each would start.

    Template `t` is the stored frames `first[t] : first[t + 1]`.
    """
    template = (first.searchsorted(near, "right") - 1).ravel()
    start = np.repeat(np.arange(len(near)), near.shape[1]) - (near.ravel() - first[template])
    order = np.lexsort((start, template))
    template, start = template[order], start[order]
    opens = (np.diff(template, prepend=-1) != 0) | (np.diff(start, prepend=0) > slack)
    # A steady sound activates one template for long, and needs more than one region.
    along = start - start[opens][np.cumsum(opens) - 1]
    runs = np.flatnonzero(opens | (np.diff(along // (2 * slack + 1), prepend=0) != 0))
    counts = np.diff(runs, append=len(start))
    middles = (runs + counts // 2)[counts >= _LEAST_ACTIVE * np.diff(first)[template[runs]]]
    return template[middles], start[middles]


@kernel
def add_arcs(
    costs: np.ndarray,
    features: np.ndarray,
    stored: np.ndarray,
    phone: np.ndarray,
    step: np.ndarray,
    firsts: np.ndarray,
    lasts: np.ndarray,
    starts: np.ndarray,
    slack: int,
) -> None:
    """Warps each template from each frame near its start, and lowers `costs` to each arc's mean distance.

    Each frame of the input moves on by none, one or two of the template's (Itakura's steps).
    """
    size = features.shape[1]
    for region in range(len(starts)):
        first, length = firsts[region], lasts[region] - firsts[region]
        low, high = max(starts[region] - slack, 0), min(starts[region] + slack + 2 * length, len(features))
        distances, totals = np.empty((max(high - low, 0), length)), np.empty(length)
        for time in range(low, high):
            for j in range(length):
                square = np.float32(0)
                for d in range(size):
                    square += (features[time, d] - stored[first + j, d]) ** 2
                distances[time - low, j] = square / size
        for begin in range(low, min(starts[region] + slack + 1, high)):
            for j in range(length):
                totals[j] = np.inf if j else distances[begin - low, 0]
            for end in range(begin + 1, min(begin + 2 * length, high) + 1):
                mean = totals[length - 1] / (end - begin)
                for time in range(begin, end):
                    at = first + (time - begin) * length // (end - begin)
                    costs[time, phone[at], step[at]] = min(costs[time, phone[at], step[at]], mean)
                for j in range(length - 1 if end < high else -1, -1, -1):
                    warped = min(totals[j], totals[j - 2] if j > 1 else np.inf) + _WARP_COST
                    totals[j] = min(warped, totals[j - 1] if j else np.inf) + distances[end - low, j]
