"""Feature-space MLLR: one affine transform that moves a speaker's frames toward the model (Gales 1998).

A transform is float64 (dimension, dimension + 1), with the bias last. A full one has some 1,500 numbers, far more
than a short clip can tell, so there are two priors: a few directions in which the training speakers differed
(after Povey and Yao 2012), and frames imagined from the model itself, for which no change is best.
"""

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.adaptation.row_update import maximize_rows
from asr_factory.adaptation.transform_statistics import TransformStatistics

_SWEEPS = 20
_NEWTON_STEPS = 3


def identity(dimension: int) -> np.ndarray:
    return np.eye(dimension, dimension + 1)


def apply(transform: np.ndarray, frames: np.ndarray) -> np.ndarray:
    single = transform.astype(np.float32)
    return frames @ single[:, :-1].T + single[:, -1]


def objective(statistics: TransformStatistics, transform: np.ndarray) -> float:
    sign, volume = np.linalg.slogdet(transform[:, :-1])
    fit = np.vdot(transform, statistics.linear - 0.5 * _times_rows(statistics.quadratic, transform))
    return float(statistics.frames * volume + fit) if sign > 0 else -np.inf


def imagined_frame(mixtures: DiagGmms, occupancy: np.ndarray) -> TransformStatistics:
    """The expected statistics of one frame drawn from the model. `occupancy` weighs the states."""
    size, shares = mixtures.dimension, mixtures.weights * (occupancy / occupancy.sum())[mixtures.state_of]
    precisions = (shares[:, None] / mixtures.variances).astype(np.float32)
    extended = np.hstack([mixtures.means, np.ones((len(shares), 1), np.float32)])
    quadratic = np.stack([(extended * column[:, None]).T @ extended for column in precisions.T]).astype(np.float64)
    quadratic[:, np.arange(size), np.arange(size)] += precisions.T @ mixtures.variances
    return TransformStatistics(1.0, ((precisions * mixtures.means).T @ extended).astype(np.float64), quadratic)


def full_transform(
    statistics: TransformStatistics,
    start: np.ndarray,
    imagined: TransformStatistics,
    prior_frames: float,
    free: np.ndarray | None = None,
) -> np.ndarray:
    """Row by row, drawn toward `start` as if it had been the best for `prior_frames` more frames."""
    size = len(start)
    back = np.linalg.inv(np.vstack([start, np.eye(size + 1)[-1]]))
    frames = statistics.frames + prior_frames
    linear = statistics.linear + prior_frames * imagined.linear @ back.T
    quadratic = statistics.quadratic + prior_frames * (back @ imagined.quadratic @ back.T)
    return maximize_rows(frames, linear, quadratic, start, _SWEEPS, free)


def transform_along(statistics: TransformStatistics, directions: np.ndarray, prior_weight: float) -> np.ndarray:
    """The identity plus a sum of `directions` (count, dimension, dimension + 1), each with a standard normal prior."""
    count, size, _ = directions.shape
    flat, amounts, transform = directions.reshape(count, size * (size + 1)), np.zeros(count), identity(size)
    bent = (directions.transpose(1, 0, 2) @ statistics.quadratic.astype(np.float32)).transpose(1, 0, 2)
    # The determinant's curvature is taken at the identity. Only the step depends on it, not the optimum.
    square = directions[:, :, :size]
    volume = square.reshape(count, size * size) @ square.transpose(0, 2, 1).reshape(count, size * size).T
    curvature = flat @ bent.reshape(flat.shape).T + statistics.frames * volume + prior_weight * np.eye(count)
    best: float = objective(statistics, transform)
    for _ in range(_NEWTON_STEPS):
        slope = statistics.linear - _times_rows(statistics.quadratic, transform)
        slope[:, :size] += statistics.frames * np.linalg.inv(transform[:, :size]).T
        tried = amounts + np.linalg.solve(curvature, flat @ slope.ravel().astype(np.float32) - prior_weight * amounts)
        moved = identity(size) + (tried.astype(np.float32) @ flat).reshape(size, size + 1)
        value = objective(statistics, moved) - 0.5 * prior_weight * float(tried @ tried)
        if not value > best:
            break
        amounts, transform, best = tried, moved, value
    return transform


def main_directions(transforms: np.ndarray, imagined: TransformStatistics, count: int) -> np.ndarray:
    """The principal ways in which transforms depart from the identity, measured by their effect on the likelihood."""
    departures = transforms - identity(transforms.shape[1])
    flat = departures.reshape(len(departures), -1)
    weighted = (departures.transpose(1, 0, 2) @ imagined.quadratic).transpose(1, 0, 2).reshape(flat.shape)
    mixes = np.linalg.eigh(flat @ weighted.T)[1][:, ::-1][:, :count]
    mixes = mixes * np.where(mixes[0] < 0, -1, 1)  # a solver may give either sign
    return (mixes.T @ flat / np.sqrt(len(flat))).reshape(-1, *transforms.shape[1:]).astype(np.float32)


def _times_rows(matrices: np.ndarray, rows: np.ndarray) -> np.ndarray:
    return (matrices @ rows[:, :, None])[:, :, 0]
