"""Phones as k-NN densities over traces, for continuous recognition (Demuynck 2009, 3.3, 3.4 and 3.5.1).

The report's phone is one state. Here it has one score but keeps the model's states, and so their least duration,
because it shares the lexicon's network with the model.
"""

from collections.abc import Sequence

import numpy as np

from asr_factory.scorers.exemplars import traces, weighted_votes
from asr_factory.scorers.neighbours import neighbour_index

_VOTERS, _NEIGHBOURHOOD = 15, 255  # k and K
_UNSEEN = 0.01  # the likelihood ratio of a phone that no neighbour votes for
_WEIGHT = 20.0  # on a second of log-likelihood ratios, in the language model's units


class PhoneKnn:
    """`clips` holds the stored features, and `phone_of` the phone of each of their frames."""

    def __init__(self, clips: Sequence[np.ndarray], phone_of: np.ndarray, phones: int, frames_per_second: float):
        self._traces = np.concatenate([traces(clip, frames_per_second) for clip in clips])
        self._index, self._rate = neighbour_index(self._traces), frames_per_second
        self._phone_of = phone_of.astype(np.int64)
        self._priors = np.maximum(np.bincount(phone_of, minlength=phones), 1) / len(phone_of)

    def __call__(self, features: np.ndarray) -> np.ndarray:
        """(frames, phones, 1): log(posterior / prior), in the language model's units. A phone is one state."""
        queries = traces(features, self._rate)
        near = self._index.nearest(queries, min(_NEIGHBOURHOOD, len(self._traces)))
        votes = weighted_votes(queries, self._traces, self._phone_of, near, _VOTERS, len(self._priors))
        ratios = votes / votes.sum(axis=1, keepdims=True) / self._priors
        return _WEIGHT / self._rate * np.log(_UNSEEN + ratios)[:, :, None]
