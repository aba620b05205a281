"""Sliding-window cepstral mean normalization (CMN). A prior mean keeps it stable on one-word clips."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from asr_factory.support.kernels import kernel

# Models are trained on clips normalized alone, and do worse when a speaker's mean overrules the clip's.
_SPEAKER_FRAMES = 50.0
UNMOVED = 1e9  # as `prior_frames`: no clip moves the mean


@dataclass(frozen=True)
class SlidingCmn:
    """Subtracts the mean of a sliding window, drawn toward the training data's mean.

    The mean of one word is mostly that word, so a short window leans on the prior. Loud frames count more, so
    that the amount of silence matters little. The first coefficient has no prior: the volume changes nothing.
    A frame depends on a bounded stretch only, so a stream gets the same frames as a file, `ahead` frames late.
    """

    prior: np.ndarray  # float32 (dimension,)
    prior_frames: float
    loudness: float  # a frame's weight is exp(loudness * first coefficient); 0 where that is not a level
    behind: int
    ahead: int

    def weights(self, frames: np.ndarray) -> np.ndarray:
        return np.exp(self.loudness * frames[:, 0].astype(np.float64))

    def mean_of(self, clips: Sequence[np.ndarray]) -> np.ndarray:
        """Each clip counts by its length, whatever its volume. At least one must have a frame."""
        means = [np.average(clip, 0, self.weights(clip)) for clip in clips if len(clip)]
        return np.average(means, 0, [len(clip) for clip in clips if len(clip)]).astype(np.float32)

    def for_speaker(self, clips: Sequence[np.ndarray]) -> "SlidingCmn":
        """With the mean of a speaker's clips as the prior."""
        if len(clips) < 2 or not any(map(len, clips)):
            return self

        return replace(self, prior=self.mean_of(clips), prior_frames=max(self.prior_frames, _SPEAKER_FRAMES))

    def __call__(self, frames: np.ndarray) -> np.ndarray:
        """(frames, dimension) of one clip."""
        if self.prior_frames >= UNMOVED and not self.loudness:
            return frames - self.prior
        strength = np.full(len(self.prior), self.prior_frames, np.float64)
        if self.loudness:
            strength[0] = 0.0
        return _subtract_means(frames, self.weights(frames), self.prior, strength, self.behind, self.ahead)


@kernel
def _subtract_means(
    frames: np.ndarray, weights: np.ndarray, prior: np.ndarray, strength: np.ndarray, behind: int, ahead: int
) -> np.ndarray:
    count, dimension = frames.shape
    result = np.empty((count, dimension), np.float32)
    sums = np.zeros(dimension)
    total = squares = 0.0
    for now in range(-ahead, count):
        for frame, sign in ((now + ahead, 1.0), (now - behind - 1, -1.0)):
            if 0 <= frame < count:
                weight = sign * weights[frame]
                total += weight
                squares += weight * weights[frame]
                for d in range(dimension):
                    sums[d] += weight * frames[frame, d]
        if now >= 0:
            effective = total * total / squares  # how many equal frames the weighted ones are worth
            for d in range(dimension):
                mean = (effective * sums[d] / total + strength[d] * prior[d]) / (effective + strength[d])
                result[now, d] = frames[now, d] - mean
    return result
