"""How far a corpus speaks for everyone. An hour of one voice is one example of a language, however long."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from asr_factory.corpus.utterance import Utterance

_VOICES_IN_THE_SEED = 4.0  # what the seed's knowledge of a language is worth, in that language's own voices
_FRAMES_IN_THE_SEED = 20.0  # and in frames of one state


def effective_voices(utterances: Iterable[Utterance]) -> float:
    """How many equal speakers the corpus is worth."""
    seconds: Counter[str] = Counter()
    for utterance in utterances:
        seconds[utterance.speaker] += round(1000 * utterance.seconds)
    return seconds.total() ** 2 / max(1, sum(own**2 for own in seconds.values()))


def trust(frames: np.ndarray, voices: float) -> np.ndarray:
    """The weight of what each state learnt, against the seed's."""
    return frames / (frames + _FRAMES_IN_THE_SEED) * voices / (voices + _VOICES_IN_THE_SEED)
