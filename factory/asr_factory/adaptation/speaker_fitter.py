"""Fitting a transform to aligned speech of one speaker, be it one word or an hour."""

from functools import cached_property

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.tree import SILENT
from asr_factory.adaptation import fmllr
from asr_factory.adaptation.transform_statistics import TransformStatistics, transform_statistics

# Neighbouring frames are far from independent, so both priors count for more than their face value.
_DIRECTION_PRIOR = 5.0
_PRIOR_FRAMES = 500.0
_LEAST_FOR_FULL = 1000  # frames of speech


class SpeakerFitter:
    def __init__(self, model: AcousticModel) -> None:
        self._model, self._is_speech = model, model.tree.phone_of != SILENT

    @cached_property
    def imagined(self) -> TransformStatistics:
        model = self._model
        return fmllr.imagined_frame(model.mixtures, (model.tokens + 1e-3) / (1 - model.stay) * self._is_speech)

    def fit(self, frames: np.ndarray, states: np.ndarray, seen: np.ndarray | None = None) -> np.ndarray:
        """From one state for each frame. `seen` is the frames under an earlier transform, which place them better
        among their state's Gaussians. Silence says nothing of the speaker, and is left out."""
        model, speech = self._model, self._is_speech[states]
        frames, states, seen = frames[speech], states[speech], (frames if seen is None else seen)[speech]
        transform = fmllr.identity(model.mixtures.dimension)
        statistics = transform_statistics(model.mixtures, seen, frames, states, np.ones(len(frames)))
        if model.speakers:
            transform = fmllr.transform_along(statistics, model.speakers.directions, _DIRECTION_PRIOR)
        if len(frames) >= _LEAST_FOR_FULL:
            transform = fmllr.full_transform(statistics, transform, self.imagined, _PRIOR_FRAMES)
        return transform
