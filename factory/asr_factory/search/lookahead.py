"""Language-model look-ahead: the best weight of any word under a node, so that pruning sees it early."""

import numpy as np

from asr_factory.search.network import Arcs
from asr_factory.support.kernels import bare_kernel

LOOKAHEAD = np.dtype(
    [
        ("from_state", "i4"),
        ("node", "i4"),
        ("state", "i4"),  # where the search goes on; -1 when no word under the node may follow
        ("paid", "f4"),  # the weight that is now certain
        ("hoped", "f4"),  # the most that the rest of the word can add
    ]
)
_LARGEST_MEMO = 1 << 17


def new_memo(nodes: int, states: int) -> np.ndarray:
    """Its size is a power of two. It follows the task's, since a listener keeps many small searches."""
    memo = np.zeros(min(1 << (nodes * states // 8).bit_length(), _LARGEST_MEMO), LOOKAHEAD)
    memo["node"] = -1
    return memo


@bare_kernel
def look_ahead(arcs: Arcs, state: int, low: int, high: int, ends_word: bool) -> tuple[int, float, float]:
    """The `state`, `paid` and `hoped` of pronunciations `low` to `high`.

    A history with no arc into the range backs off at once. That is exact, and it lets paths merge inside a word.
    """
    kept, paid, hoped, backoff = -1, 0.0, -np.inf, 0.0
    while state >= 0:
        arc, last = arcs.first[state], arcs.first[state + 1]
        bound = last
        while arc < bound:
            middle = (arc + bound) >> 1
            if arcs.pronunciation[middle] < low:
                arc = middle + 1
            else:
                bound = middle
        while arc < last and arcs.pronunciation[arc] < high:
            if ends_word:
                return int(arcs.target[arc]), backoff + arcs.weight[arc], 0.0
            if kept < 0:
                kept, paid, backoff = state, backoff, 0.0
            hoped = max(hoped, backoff + arcs.weight[arc])
            arc += 1
        backoff += arcs.backoff_weight[state]
        state = arcs.backoff_target[state]
    return kept, paid, hoped
