"""From a front end's frames to the scorer's input: CMN, then fMLLR estimated from a first decoding pass."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import project
from asr_factory.adaptation import fmllr
from asr_factory.adaptation.fmllr_estimator import FmllrEstimator
from asr_factory.search.alignment import align, join_clips
from asr_factory.search.decoder import Decoder, Scorer, SearchSettings
from asr_factory.search.transcript_graph import transcript_graphs
from asr_factory.search.vocabulary import Vocabulary

_ROUNDS_BY_SPEAKER = 2
_FIRST_PASS_BEAM = 0.8  # of the usual beam; its errors matter little to a transform


class SpeakerNormalizer:
    """Holds no state between calls, so threads may share it. `decoder` and `vocabulary` serve the first pass."""

    def __init__(self, model: AcousticModel, decoder: Decoder, vocabulary: Vocabulary) -> None:
        self.model, self.decoder = model, decoder
        self._vocabulary, self._estimator = vocabulary, FmllrEstimator(model)

    def scorer_input(self, frames: np.ndarray, settings: SearchSettings) -> np.ndarray:
        """For one clip alone. Only a speaker-adaptively trained model gets a first pass."""
        [features] = self._with_fmllr([self.model.features(frames)], 1 if self.model.speakers else 0, settings)
        return self.model.scorer_input(features)

    def scorer_inputs_of_speaker(self, clips: Sequence[np.ndarray], settings: SearchSettings) -> list[np.ndarray]:
        """Of clips of one speaker, which share their mean and their transform. No transcript is used."""
        model = self.model
        normalizer = model.normalizer.for_speaker(clips)
        features = [project(model.layers, normalizer(frames)) for frames in clips]
        return [model.scorer_input(clip) for clip in self._with_fmllr(features, _ROUNDS_BY_SPEAKER, settings)]

    def _with_fmllr(self, features: list[np.ndarray], rounds: int, settings: SearchSettings) -> list[np.ndarray]:
        """Each round decodes the clips under the last transform, and estimates a new one from the best words."""
        quick = replace(
            settings, beam=settings.beam * _FIRST_PASS_BEAM, word_beam=settings.word_beam * _FIRST_PASS_BEAM
        )
        seen, judge = features, self.model.unadapted
        for _ in range(rounds):
            graphs = transcript_graphs(self._first_pass(judge.scorer_input(clip), judge.score, quick) for clip in seen)
            alignment = align(judge, join_clips(seen), graphs)
            transform = self._estimator.fit(np.concatenate(features)[alignment.frame], alignment.state)
            seen, judge = [fmllr.apply(transform, clip) for clip in features], self.model
        return seen

    def _first_pass(self, features: np.ndarray, scorer: Scorer, settings: SearchSettings) -> list[list[list[int]]]:
        lattice = self.decoder.begin(features, scorer, settings)
        words = best.words if (best := lattice.best()) else lattice.so_far()
        return [self.model.indices(variant.phones for variant in self._vocabulary[word]) for word in words]
