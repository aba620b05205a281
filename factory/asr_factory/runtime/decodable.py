"""The acoustic scores of one utterance, like Kaldi's `DecodableInterface`."""

from collections.abc import Iterator

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.search.decoder import Scorer

_BLOCK = 3000  # frames scored at a time
_MOST_SCORES = 60_000_000  # in a block; a model with very many states gets shorter blocks


class Decodable:
    """`scorer(rows[times])` gives the (times, states) log-likelihoods.

    An utterance of up to one block is scored once. A longer one is scored again on each read, to bound memory.
    """

    def __init__(self, model: AcousticModel, scorer_input: np.ndarray) -> None:
        self.block = min(_BLOCK, _MOST_SCORES // model.tree.states)
        self.features = scorer_input[:, : model.mixtures.dimension]  # what the GMMs score
        fits_one_block = len(scorer_input) <= self.block
        self.rows = model.score(scorer_input) if fits_one_block else scorer_input
        self.scorer: Scorer = np.asarray if fits_one_block else model.score

    def __len__(self) -> int:
        return len(self.rows)

    def blocks(self) -> Iterator[np.ndarray]:
        """The log-likelihoods of all frames, a block at a time."""
        return (self.scorer(self.rows[first : first + self.block]) for first in range(0, len(self), self.block))

    def along(self, times: np.ndarray, states: np.ndarray) -> np.ndarray:
        """The log-likelihood of `states[i]` at the frame `times[i]`."""
        parts = [slice(first, first + self.block) for first in range(0, len(times), self.block)]
        return np.concatenate(
            [self.scorer(self.rows[times[part]])[np.arange(len(times[part])), states[part]] for part in parts]
        )
