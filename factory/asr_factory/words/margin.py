"""Large-margin training of one word against the others, by L-BFGS (Ayllón Clemente 2014, 6.1).

The objective is equation 6.10, a soft maximum of the rivals' leads over the right words. Paths and the Gaussians'
shares stay fixed during one optimization, so that a clip's score is linear in its moments.

The thesis has a fixed threshold for support tokens, and constraints on the margins. Here the threshold is the median
margin, since margins vary widely with the floor, and a quadratic penalty holds the Gaussians near their start, since
the bare objective has no minimum. Variances train on the same objective, in place of Sha and Saul's semidefinite
solver.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.scorers.word_models import LEAST_VARIANCE

_SHARPNESS = 2.0  # η, on scores per frame
_STEPS = 10
# A word gains without end by fleeing its rivals' frames, and can outrun the penalty.
_MEAN_RANGE = 3.0  # standard deviations
_VARIANCE_RANGE = float(np.log(2.0))  # a variance may halve or double


def support_tokens(scores: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """Equation 6.1 on (clips, words): the clips that are right by no more than the median margin."""
    own = truth[:, None] == np.arange(scores.shape[1])
    margins = scores[own] - np.where(own, -np.inf, scores).max(axis=1)
    right = np.flatnonzero(margins >= 0)
    return right[margins[right] <= np.median(margins[right])] if len(right) else right


@dataclass(frozen=True)
class MarginObjective:
    """Its argument is flat: each mean's move in standard deviations, and then, if they train, log variance ratios."""

    word: int
    mixtures: DiagGmms
    scores: np.ndarray  # (tokens, words), per frame
    truth: np.ndarray  # (tokens,)
    counts: np.ndarray  # (tokens, gaussians): each Gaussian's share of the token's frames
    firsts: np.ndarray  # (tokens, gaussians * dimension): the sums of z = (x - mean) / deviation, per frame
    seconds: np.ndarray  # the same of z²
    stiffness: float

    @classmethod
    def from_sums(
        cls, word: int, mixtures: DiagGmms, scores: np.ndarray, truth: np.ndarray, sums: np.ndarray, stiffness: float
    ) -> "MarginObjective":
        """`sums` is (tokens, gaussians, moments), per frame."""
        size, means = mixtures.dimension, mixtures.means
        counts = sums[:, :, 2 * size]
        centred = sums[:, :, :size] - counts[:, :, None] * means
        seconds = (sums[:, :, size : 2 * size] - means * (sums[:, :, :size] + centred)) / mixtures.variances
        firsts = centred / np.sqrt(mixtures.variances)
        flat = (len(sums), -1)
        return cls(word, mixtures, scores, truth, counts, firsts.reshape(flat), seconds.reshape(flat), stiffness)

    def __call__(self, point: np.ndarray) -> tuple[float, np.ndarray]:
        """The value and its gradient."""
        size, shape = self.mixtures.means.size, self.mixtures.means.shape
        move, widening = _bounded(point[:size], _MEAN_RANGE), _bounded(point[size:], _VARIANCE_RANGE)
        precision = np.exp(-widening) if len(widening) else 1.0
        each_frame = precision * move**2 + (widening if len(widening) else 0.0)
        gains = self.firsts @ (precision * move) - 0.5 * self.counts @ each_frame.reshape(shape).sum(axis=1)
        if len(widening):
            gains -= 0.5 * self.seconds @ (precision - 1)
        value, pulls = self._soft_maximum(gains)
        count, first = np.repeat(pulls @ self.counts, shape[1]), pulls @ self.firsts
        gradient = precision * (first - count * move) * (1 - (move / _MEAN_RANGE) ** 2)
        if len(widening):
            squares = pulls @ self.seconds - 2 * move * first + count * move**2
            slope = 1 - (widening / _VARIANCE_RANGE) ** 2
            gradient = np.concatenate([gradient, 0.5 * (precision * squares - count) * slope])
        hold = self.stiffness / shape[0]
        return value + 0.5 * hold * float(point @ point), gradient + hold * point

    def _soft_maximum(self, gains: np.ndarray) -> tuple[float, np.ndarray]:
        """Given the change in the word's score for each token: the objective, and its slope in each change."""
        scores = self.scores.copy()
        scores[:, self.word] += gains
        words = np.arange(scores.shape[1])
        own, mine = self.truth[:, None] == words, self.truth == self.word
        involved = ~own & (mine[:, None] | (words == self.word))
        leads = np.where(involved, _SHARPNESS * (scores - scores[own][:, None]), -np.inf)
        shares = np.exp(leads - leads.max())
        total = shares.sum()
        return float(leads.max() + np.log(total)) / _SHARPNESS, np.where(mine, -1, 1) * shares.sum(axis=1) / total

    def moved(self, point: np.ndarray) -> DiagGmms:
        means, variances = self.mixtures.means, self.mixtures.variances
        move, *widening = point.astype(np.float32).reshape(-1, *means.shape)
        ratio = np.exp(_bounded(widening[0], _VARIANCE_RANGE)) if widening else 1
        widened = np.maximum(variances * ratio, LEAST_VARIANCE).astype(np.float32)
        return replace(self.mixtures, means=means + _bounded(move, _MEAN_RANGE) * np.sqrt(variances), variances=widened)

    def optimized(self, variances: bool) -> DiagGmms:
        start = np.zeros(self.mixtures.means.size * (2 if variances else 1))
        settings = {"maxiter": _STEPS, "maxcor": 5, "ftol": 1e-3}
        return self.moved(minimize(self, start, jac=True, method="L-BFGS-B", options=settings).x)


def _bounded(values: np.ndarray, limit: float) -> np.ndarray:
    return limit * np.tanh(values / limit)
