"""All that adaptation keeps of a person's recordings. It adds up, so later recordings join earlier ones."""

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.statistics import gaussian_sums
from asr_factory.adaptation import fmllr
from asr_factory.adaptation.fmllr_estimator import FmllrEstimator
from asr_factory.adaptation.transform_statistics import transform_statistics
from asr_factory.bundle.personal import SpeakerStatistics
from asr_factory.personal.aligned_utterance import AlignedUtterance
from asr_factory.training.workers import add, pairwise_sum


def statistics_by_fold(
    base: AcousticModel, takes: list[AlignedUtterance], folds: list[np.ndarray], count: int
) -> list[SpeakerStatistics]:
    """`folds` has each frame's fold. The features are the base model's, whatever was adapted since."""
    features, speech = [base.features(take.frames) for take in takes], base.tree.phone_of != SILENT
    fitter, found = FmllrEstimator(base), []
    for fold in range(count):
        chosen = np.concatenate(folds) == fold
        frames = np.concatenate(features)[chosen]
        states, entered = (
            np.concatenate([getattr(take.alignment, field) for take in takes])[chosen] for field in ("state", "entered")
        )
        # Mixtures that expect a transform need one to tell which Gaussian a frame belongs to.
        transform = fitter.fit(frames, states) if base.speakers else fmllr.identity(frames.shape[1])
        seen, ones = fmllr.apply(transform, frames), np.ones(len(frames), np.float32)
        sums = gaussian_sums(base.mixtures, seen, np.arange(len(frames), dtype=np.int32), states, ones)
        said = speech[states]
        found.append(
            SpeakerStatistics(
                transformed(sums, np.linalg.inv(np.vstack([transform, np.eye(len(transform) + 1)[-1]]))[:-1]),
                np.bincount(states, entered, base.mixtures.states).astype(np.float64),
                transform_statistics(base.mixtures, seen[said], frames[said], states[said], ones[said]),
            )
        )
    return found


def total(parts: list[SpeakerStatistics]) -> SpeakerStatistics:
    return pairwise_sum(parts, add)


def transformed(sums: np.ndarray, transform: np.ndarray) -> np.ndarray:
    """As if the frames had been transformed: the means exactly, the variances as if they were diagonal."""
    size = len(transform)
    seen, result = sums[:, 2 * size] > 0, sums.copy()
    counts = sums[seen, 2 * size, None]
    means = sums[seen, :size] / counts
    scatter = np.maximum(sums[seen, size : 2 * size] - counts * means**2, 0)
    moved = means @ transform[:, :-1].T + transform[:, -1]
    result[seen, :size] = counts * moved
    result[seen, size : 2 * size] = counts * moved**2 + scatter @ transform[:, :-1].T ** 2
    return result
