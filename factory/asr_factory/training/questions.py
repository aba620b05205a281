"""The sets of phones that the tree may ask about, found by clustering, so that any phone set works."""

import numpy as np

from asr_factory.acoustic.statistics import GaussianStats


def gaussian_cost(sums: np.ndarray, floor: np.ndarray) -> np.ndarray:
    """Minus the log-likelihood of data under its own Gaussian, up to a constant. Moments run along the last axis."""
    variances = GaussianStats(sums.reshape(-1, sums.shape[-1]), len(floor)).means_and_variances()[1]
    return 0.5 * sums[..., 2 * len(floor)] * np.log(variances + floor).sum(axis=1).reshape(sums.shape[:-1])


def phone_sets(sums: np.ndarray, floor: np.ndarray) -> np.ndarray:
    """bool (sets, phones), from each phone's moments (phones, states per phone, width).

    Phones are clustered by their first, middle and last states in turn, since a neighbour meets only one end.
    """
    # Without this, rare phones would merge first whatever they sound like.
    counts = np.maximum(sums[..., 2 * len(floor), None], 1e-3)
    sums = sums / counts * np.minimum(counts, np.median(counts))
    clusters = [_merge_bottom_up(sums[:, step], floor) for step in range(sums.shape[1])]
    return np.unique(np.concatenate(clusters), axis=0)


def _merge_bottom_up(sums: np.ndarray, floor: np.ndarray) -> np.ndarray:
    sums, members = sums.copy(), np.eye(len(sums), dtype=bool)
    costs, alive, found = gaussian_cost(sums, floor), np.ones(len(sums), bool), [members.copy()]
    losses = gaussian_cost(sums[:, None] + sums, floor) - costs[:, None] - costs
    np.fill_diagonal(losses, np.inf)
    for _ in range(len(sums) - 2):
        kept, merged = divmod(int(losses.argmin()), len(sums))
        sums[kept] += sums[merged]
        members[kept] |= members[merged]
        found.append(members[kept : kept + 1].copy())
        costs[kept], alive[merged] = gaussian_cost(sums[kept], floor), False
        losses[kept] = losses[:, kept] = np.where(
            alive, gaussian_cost(sums + sums[kept], floor) - costs - costs[kept], np.inf
        )
        losses[merged] = losses[:, merged] = losses[kept, kept] = np.inf
    return np.concatenate(found)
