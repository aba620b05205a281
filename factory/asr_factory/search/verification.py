"""Utterance verification: a small network that says whether a grammar's sentence was really said.

It reads how well the sentence fits, and what surrounds it. Nothing that it reads depends on the size
of the grammar.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asr_factory.search.confidence_features import DETAIL_MEASURES, SENTENCE_MEASURES
from asr_factory.search.surroundings import CONTEXT_MEASURES, other_speech_seconds

_FROM_SENTENCE = [index for index, name in enumerate(SENTENCE_MEASURES[:-2]) if name != "constant"]
# Bundles store their weights under these names.
VERIFIER_MEASURES = (*(SENTENCE_MEASURES[index] for index in _FROM_SENTENCE), *DETAIL_MEASURES, *CONTEXT_MEASURES)

# Log-odds.
_CALM_GAIN = 3.0
_FIXED_GAIN = 0.5  # for each phone after the first word
_MOST_GAIN = 4.3  # the network hardly tells a poor fit from a hopeless one

_WORD = 3.5  # phones
_UNCLEAR_ENTROPY = (1.3, 1.9)
_A_WORD = 0.4  # seconds of other speech

# Without a verifier, a sentence amid other speech has its odds lowered by this factor, and further if it is short.
_SPOTTED_ODDS = 0.25
_ENOUGH_PHONES, _ODDS_POWER = 10, 2.5


class Verdict(NamedTuple):
    """Probabilities."""

    alone: float  # that it was said, with a pause on both sides
    said: float  # that it was said, with or without other words around it


@dataclass(frozen=True)
class Verifier:
    """One hidden layer. The last row of each matrix is its bias."""

    hidden: np.ndarray  # (VERIFIER_MEASURES + 1, units)
    output: np.ndarray  # (units + 1, 2): the log-odds of a Verdict

    def __call__(self, measures: np.ndarray, calm: float, branching: float) -> Verdict:
        """The weights are for a room full of talk and a grammar with a choice at every word.

        Chance matches are rarer in a `calm` room, and for a sentence with little `branching` after its first word.
        """
        units, named = np.tanh(measures @ self.hidden[:-1] + self.hidden[-1]), _named(measures)
        phones, excuse = np.exp(named["length"]), unclearness(measures)  # only unclear sound excuses a poor fit
        # A short word gains least, since any other word sounds much like it.
        of_room = calm * _CALM_GAIN * np.clip(np.log(phones / 3) / np.log(3), 0.25, 1 + excuse)
        of_wording = excuse * min(_FIXED_GAIN * (phones - _WORD) - 2 * branching, _MOST_GAIN)
        gain = min(max(of_room, of_wording), _MOST_GAIN)
        alone = max(0, 1 - other_speech_seconds(measures[-len(CONTEXT_MEASURES) :]) / _A_WORD)
        return _verdict(*(units @ self.output[:-1] + self.output[-1] + gain * np.array([alone, 1])))


def unclearness(measures: np.ndarray) -> float:
    """From 0 to 1, by how unsure the model is of the sentence's phones, whichever they are."""
    return float(np.interp(_named(measures)["sharp_entropy"], _UNCLEAR_ENTROPY, (0, 1)))


def _named(measures: np.ndarray) -> dict[str, float]:
    return dict(zip(VERIFIER_MEASURES, measures.tolist(), strict=True))


def linear_verdict(
    whole: np.ndarray, spotted: np.ndarray, sentence: np.ndarray, context: np.ndarray, seconds: float
) -> Verdict:
    """From the logistic weights for a whole utterance and for spotted words, where a bundle has no verifier."""
    other = other_speech_seconds(context)
    alone = whole @ np.append(sentence[:-1], other / (other + seconds))
    shortness = max(0, np.log(_ENOUGH_PHONES) - sentence[SENTENCE_MEASURES.index("length")])
    return _verdict(alone, spotted @ sentence[: len(spotted)] + np.log(_SPOTTED_ODDS) - _ODDS_POWER * shortness)


def logistic(log_odds: np.ndarray | float) -> np.ndarray:
    return 0.5 + 0.5 * np.tanh(0.5 * np.asarray(log_odds))


def _verdict(*log_odds: float) -> Verdict:
    alone, said = logistic(np.array(log_odds)).tolist()
    return Verdict(alone, max(alone, said))


def verifier_measures(sentence: np.ndarray, details: np.ndarray, context: np.ndarray) -> np.ndarray:
    return np.concatenate([sentence[_FROM_SENTENCE], details, context])
