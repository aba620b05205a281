"""Growing the mixtures by splitting their heaviest Gaussians."""

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms

_POWER = 0.3  # a state's share of the Gaussians grows slowly with its frames
_FRAMES_PER_GAUSSIAN = 20.0  # at the least
_NUDGE = 0.2  # standard deviations


def allocate(frames: np.ndarray, total: int) -> np.ndarray:
    """How many Gaussians each state should have: about `total` in all, where the frames allow it."""
    most, shares = np.maximum(1, frames // _FRAMES_PER_GAUSSIAN), frames**_POWER
    low, high = 0.0, float(total)
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (middle, high) if np.clip(np.round(middle * shares), 1, most).sum() <= total else (low, middle)
    return np.clip(np.round(low * shares), 1, most).astype(np.int64)


def split(mixtures: DiagGmms, wanted: np.ndarray) -> DiagGmms:
    """Moves each state toward its `wanted` size. It at most doubles, and never shrinks."""
    state, sizes = mixtures.state_of, np.diff(mixtures.first)
    heaviest_first = np.lexsort((-mixtures.weights, state))
    copies = np.ones(len(state), np.int64)
    copies[heaviest_first] += np.arange(len(state)) - mixtures.first[state] < (wanted - sizes)[state]
    source = np.repeat(np.arange(len(state)), copies)
    means, variances = mixtures.means[source], mixtures.variances[source]
    twin = np.flatnonzero(source[1:] == source[:-1])
    signs = np.random.RandomState(len(source)).randint(0, 2, (len(twin), mixtures.dimension), np.int8) * 2 - 1
    nudge = np.float32(_NUDGE) * np.sqrt(variances[twin]) * signs
    means[twin] += nudge
    means[twin + 1] -= nudge
    first = np.concatenate([[0], np.cumsum(copies)])[mixtures.first].astype(np.int32)
    return DiagGmms(first, (mixtures.weights / copies)[source].astype(np.float32), means, variances)
