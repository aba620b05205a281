"""Gales's row-by-row update of a transform whose determinant enters the likelihood, for fMLLR and MLLT."""

import numpy as np

from asr_factory.support.kernels import kernel


def maximize_rows(
    frames: float,
    linear: np.ndarray,
    quadratic: np.ndarray,
    start: np.ndarray,
    sweeps: int,
    free: np.ndarray | None = None,
) -> np.ndarray:
    """Maximizes `frames · log|A| + Σ_i w_i·k_i - ½ w_i G_i w_i`, where A is the square part of the rows w_i.

    Entries that are not `free` stay as in `start`.
    """
    if free is None:
        inverses = np.linalg.inv(quadratic)
        pulls = (inverses @ linear[:, :, None])[:, :, 0]
    else:
        both = free[:, :, None] & free[:, None, :]
        inverses = both * np.linalg.inv(np.where(both, quadratic, np.eye(free.shape[1])))
        pulls = start + (inverses @ (linear[:, :, None] - quadratic @ start[:, :, None]))[:, :, 0]
        if not free[:, : len(start)].any():
            return pulls
    transform = start.copy()
    _sweep(float(frames), inverses, pulls, transform, np.linalg.inv(start[:, : len(start)]), sweeps)
    return transform


@kernel
def _sweep(
    frames: float, inverses: np.ndarray, pulls: np.ndarray, transform: np.ndarray, inverse: np.ndarray, sweeps: int
) -> None:
    size, width = transform.shape
    cofactors, direction, moved = np.empty(size), np.empty(width), np.empty(size)
    for step in range(sweeps * size):
        row = step % size
        a = b = 0.0
        direction[:], moved[:] = 0.0, 0.0
        for i in range(size):
            cofactors[i] = inverse[i, row]
            for j in range(width):
                direction[j] += cofactors[i] * inverses[row, i, j]
        for i in range(size):
            a += direction[i] * cofactors[i]
            b += pulls[row, i] * cofactors[i]
        length = (np.sqrt(b * b + 4 * a * frames) - b) / (2 * a)  # the root that keeps the determinant positive
        for i in range(width):
            change = length * direction[i] + pulls[row, i] - transform[row, i]
            transform[row, i] += change
            for j in range(size if i < size else 0):
                moved[j] += change * inverse[i, j]
        for i in range(size):  # Sherman and Morrison
            share = cofactors[i] / (1 + moved[row])
            for j in range(size):
                inverse[i, j] -= share * moved[j]
