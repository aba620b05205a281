"""Estimating one speaker's feature-space MLLR (fMLLR) transform from aligned speech, be it a word or an hour.

A full transform has some 1,500 numbers, too many for a short clip. So a clip's transform is a sum of the directions
that the stage `sat` found, each with a normal prior, and a full transform refines it only from 15 s of speech on. The
directions take the place of vocal-tract length normalization, which is not implemented apart.
"""

from functools import cached_property

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.adaptation import fmllr
from asr_factory.adaptation.mllr import free_entries, structure_for
from asr_factory.adaptation.transform_statistics import TransformStatistics, transform_statistics

_PASSES = 2  # frames that have not moved yet go to the wrong Gaussians of their states
# Neighbouring frames are far from independent, so both priors count for more than their face value.
_DIRECTION_PRIOR = 5.0
_PRIOR_FRAMES = 500.0
_LEAST_FOR_FULL = 1500  # frames of speech; with fewer, a full transform learns the first pass's errors


class FmllrEstimator:
    def __init__(self, model: AcousticModel) -> None:
        self._model, self._is_speech = model, model.tree.phone_of != SILENT

    @cached_property
    def imagined(self) -> TransformStatistics:
        model = self._model
        return fmllr.imagined_frame(
            model.mixtures, (model.tokens + 1e-3) / (1 - model.self_loop_prob) * self._is_speech
        )

    def fit(self, frames: np.ndarray, states: np.ndarray) -> np.ndarray:
        """From one state for each frame. Silence says nothing of the speaker, and is left out."""
        model, speech = self._model, self._is_speech[states]
        frames, states, transform = frames[speech], states[speech], fmllr.identity(model.mixtures.dimension)
        for _ in range(_PASSES):
            seen = fmllr.apply(transform, frames)
            statistics = transform_statistics(model.mixtures, seen, frames, states, np.ones(len(frames)))
            if model.speakers:
                transform = fmllr.transform_along(statistics, model.speakers.directions, _DIRECTION_PRIOR)
            if len(frames) >= _LEAST_FOR_FULL:
                transform = fmllr.full_transform(statistics, transform, self.imagined, _PRIOR_FRAMES)
        return transform

    def from_statistics(self, statistics: TransformStatistics, prior_frames: float) -> np.ndarray:
        """For speech whose text is known. The less there is of it, the fewer of the transform's entries are free."""
        size, speakers = self._model.mixtures.dimension, self._model.speakers
        start = fmllr.identity(size)
        if speakers:
            start = fmllr.transform_along(statistics, speakers.directions, _DIRECTION_PRIOR)
        free = free_entries(structure_for(statistics.frames, size), size)
        return fmllr.full_transform(statistics, start, self.imagined, prior_frames, free)
