"""Finding the utterances that do not say what their transcripts do."""

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.search.alignment import Alignment, Clips
from asr_factory.training.shards import Shard
from asr_factory.training.training_set import TrainingSet

_STRIDE = 3
_DOUBT = 15  # frames of ordinary speech added to each clip, since a short one's average is noisy
_LEAST_CLIPS = 20  # to know what is usual
_LEAST_SPREAD = 0.15  # of the median; in a uniform corpus a slightly odd clip is still right


def shortfalls(
    features: Clips, alignment: Alignment, shard: Shard, model: AcousticModel
) -> list[tuple[str, float, int]]:
    """For each clip, how far its aligned states fall short of each frame's best state, and over how many frames.

    Frames that both call silence do not count. A clip that could not be aligned falls short by infinity.
    """
    frame, state = alignment.frame[::_STRIDE], alignment.state[::_STRIDE]
    gaps, speech = np.zeros(len(frame)), np.zeros(len(frame), bool)
    for first in range(0, len(frame), 1024):
        block = slice(first, first + 1024)
        scores = model.mixtures.score(features.frames[frame[block]])
        gaps[block] = scores.max(axis=1) - scores[np.arange(len(scores)), state[block]]
        speech[block] = (model.tree.phone_of[[state[block], scores.argmax(axis=1)]] != SILENT).any(axis=0)
    clip = features.first.searchsorted(frame[speech], side="right") - 1
    totals = np.where(alignment.log_likelihood > -np.inf, np.bincount(clip, gaps[speech], len(shard)), np.inf)
    return list(
        zip((u.id for u in shard), totals.tolist(), np.bincount(clip, minlength=len(shard)).tolist(), strict=True)
    )


def mismatched_in(data: TrainingSet, model: AcousticModel, limits: dict[str, float | None]) -> dict[str, str]:
    features = data.features(model)
    return mismatched(data.total(shortfalls, [features, data.align(model, features), data.shards], model), limits)


def mismatched(found: list[tuple[str, float, int]], limits: dict[str, float | None]) -> dict[str, str]:
    """The reason for each clip that is further from the corpus's median than its limit, in robust deviations."""
    totals, frames = np.array([row[1:] for row in found]).T
    aligned = np.isfinite(totals)
    distances = np.zeros(len(found))
    if aligned.sum() >= _LEAST_CLIPS:
        typical = np.median(totals[aligned] / np.maximum(frames[aligned], 1))
        excess = (totals + typical * _DOUBT) / (frames + _DOUBT) - typical
        distances = excess / max(1.4826 * np.median(np.abs(excess[aligned])), _LEAST_SPREAD * max(typical, 1.0))
    reasons = {}
    for (name, _, _), fits, distance in zip(found, aligned, distances, strict=True):
        limit = limits[name]
        if not fits:
            reasons[name] = "the transcript cannot be aligned to the audio"
        elif limit is not None and distance > limit:
            reasons[name] = (
                f"the audio fits its transcript {distance:.1f} deviations worse than is usual (limit {limit:g})"
            )
    return reasons
