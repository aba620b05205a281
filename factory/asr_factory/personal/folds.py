"""Cutting recordings into folds, given as a number for each frame; and an interval over the folds."""

import numpy as np
from scipy.special import stdtrit

from asr_factory.personal.aligned_utterance import AlignedUtterance

_FOLDS = 5


def sentence_folds(takes: list[AlignedUtterance]) -> list[np.ndarray]:
    """Repeats of one sentence stay in one fold."""
    number = {words: index for index, words in enumerate(dict.fromkeys(take.words for take in takes))}
    return [np.full(len(take.frames), number[take.words] % _FOLDS) for take in takes]


def word_folds(takes: list[AlignedUtterance]) -> list[np.ndarray]:
    number = {word: index for index, word in enumerate(dict.fromkeys(word for take in takes for word in take.words))}
    return [np.array([number[word] % _FOLDS for word in take.words])[take.places] for take in takes]


def interval(gains: np.ndarray, sizes: np.ndarray) -> list[float]:
    """95%, in points: Student's t on a ratio of sums, with the folds as independent."""
    gains, sizes = gains[sizes > 0], sizes[sizes > 0]
    count, mean = len(sizes), gains.sum() / sizes.sum()
    error = np.sqrt(((gains - mean * sizes) ** 2).sum() * count / (count - 1)) / sizes.sum()
    return [round(100 * float(mean + side * stdtrit(count - 1, 0.975) * error), 2) for side in (-1, 1)]
