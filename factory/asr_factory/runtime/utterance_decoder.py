"""Scoring an utterance for a bundle's searches."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from asr_factory.acoustic.model import unusable_numbers
from asr_factory.bundle.bundle import Acoustics, Task
from asr_factory.bundle.learned import Learned
from asr_factory.runtime.decodable import Decodable
from asr_factory.runtime.decoding import Decoding
from asr_factory.runtime.searches import Searches
from asr_factory.runtime.utterance import UtteranceAudio
from asr_factory.search.speaker_normalizer import SpeakerNormalizer


class UtteranceDecoder(Searches):
    """Decodes utterances with one bundle. Threads may share it."""

    def __init__(
        self, acoustics: Acoustics, task: Task, learned: Learned | None = None, phone_loop: bool = False
    ) -> None:
        super().__init__(acoustics, task, learned, phone_loop)
        self._normalizer = SpeakerNormalizer(self.model, self.search, self.task.vocabulary)

    def decode(self, utterance: UtteranceAudio) -> Decoding:
        """Scores an utterance, after CMN and fMLLR where the model has them. The search runs on demand."""
        with _estimating_fmllr():
            scorer_input = self._normalizer.scorer_input(self._model_frames(utterance.frames), self.settings)
        return Decoding(self, utterance, Decodable(self.model, scorer_input))

    def decode_speaker(self, utterances: Sequence[UtteranceAudio]) -> Iterator[Decoding]:
        """Like `decode`, for utterances of one speaker. They share one cepstral mean and one fMLLR transform."""
        with _estimating_fmllr():
            frames = [self._model_frames(utterance.frames) for utterance in utterances]
            inputs = self._normalizer.scorer_inputs_of_speaker(frames, self.settings)
        return (Decoding(self, one, Decodable(self.model, own)) for one, own in zip(utterances, inputs, strict=True))

    def partial(self, frames: np.ndarray) -> str:
        """The best words of a sentence that may not have ended, from one pass without fMLLR."""
        model = self.model.unadapted
        scorer_input = model.scorer_input(model.features(self._model_frames(frames)))
        return self.task.written(self.search.begin(scorer_input, model.score, self.settings).so_far())

    def _model_frames(self, frames: np.ndarray) -> np.ndarray:
        """Without the PLP features that only whole-word models read."""
        return np.ascontiguousarray(frames[:, : self.model.front_end.dimension])


@contextmanager
def _estimating_fmllr() -> Iterator[None]:
    """Reports the singular equations of a damaged model as bad input. Overflow is caught later, in the features."""
    try:
        with np.errstate(all="ignore"):
            yield
    except np.linalg.LinAlgError as error:
        raise unusable_numbers() from error
