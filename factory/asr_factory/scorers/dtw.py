"""Dynamic time warping of one clip against many examples, with Sakoe and Chiba's symmetric steps."""

import numpy as np

from asr_factory.support.kernels import kernel

_MOST_DISTANCES = 1 << 25  # at a time, unless one example alone needs more


def warped_distances(frames: np.ndarray, examples: np.ndarray, first: np.ndarray, squared: bool = False) -> np.ndarray:
    """The mean Euclidean or `squared` distance along the best path to each `examples[first[e] : first[e + 1]]`.

    A diagonal step counts twice, so every path has the same total weight. Nothing may be empty.
    """
    if len(frames) * len(examples) > _MOST_DISTANCES and len(first) > 2:
        half = len(first) // 2
        halves = (examples[: first[half]], first[: half + 1]), (examples[first[half] :], first[half:] - first[half])
        return np.concatenate([warped_distances(frames, own, cuts, squared) for own, cuts in halves])
    squares = frames @ examples.T
    squares *= -2
    squares += np.einsum("ij,ij->i", frames, frames)[:, None]
    squares += np.einsum("ij,ij->i", examples, examples)
    np.maximum(squares, 0, out=squares)
    return _warp(squares if squared else np.sqrt(squares, out=squares), first)


@kernel
def _warp(distances: np.ndarray, first: np.ndarray) -> np.ndarray:
    result, costs = np.empty(len(first) - 1), np.empty(distances.shape[1])
    for example in range(len(result)):
        start, stop = first[example], first[example + 1]
        for column in range(start, stop):
            costs[column] = np.inf
        for time in range(len(distances)):
            diagonal, left = np.inf if time else 0.0, np.inf
            for column in range(start, stop):
                distance, above = distances[time, column], costs[column]
                left = min(min(diagonal + distance, above), left) + distance
                costs[column], diagonal = left, above
        result[example] = costs[stop - 1] / (len(distances) + stop - start)
    return result
