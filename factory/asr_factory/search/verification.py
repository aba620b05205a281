"""Utterance verification: a small network that says whether a grammar's sentence was really said.

It reads how well the sentence fits, what surrounds it, and how many choices it had after its first word. Nothing that
it reads depends on the rest of the grammar.

It is fitted on speakers and languages that the seed was not trained on, in simulated homes, with made-up grammars.
The logistic weights that stand in for it are fitted on clips of which half are commands.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from asr_factory.search.confidence_features import DETAIL_MEASURES, SENTENCE_MEASURES
from asr_factory.search.surroundings import CONTEXT_MEASURES, other_speech_seconds

_FROM_SENTENCE = [index for index, name in enumerate(SENTENCE_MEASURES[:-2]) if name != "constant"]
# Bundles store their weights under these names.
VERIFIER_MEASURES = (
    *(SENTENCE_MEASURES[index] for index in _FROM_SENTENCE),
    *DETAIL_MEASURES,
    "branching",
    *CONTEXT_MEASURES,
)
# What a match can be: the sentence between pauses, the sentence amid its speaker's other words, something else that
# they said or a noise, or a chance match in running talk.
CAUSES = ("alone", "joined", "other", "talk")

# Without a verifier, a sentence amid other speech has its odds lowered by this factor, and further if it is short.
_SPOTTED_ODDS = 0.25
_ENOUGH_PHONES, _ODDS_POWER = 10, 2.5


class Verdict(NamedTuple):
    """Probabilities."""

    alone: float  # that it was said, with a pause on both sides
    said: float  # that it was said, with or without other words around it


@dataclass(frozen=True)
class Verifier:
    """One rectified hidden layer, and a softmax over the CAUSES. The last row of each matrix is its bias."""

    hidden: np.ndarray  # (VERIFIER_MEASURES + 1, units)
    output: np.ndarray  # (units + 1, CAUSES): their log-odds in a calm room
    talkative: np.ndarray  # (CAUSES,): what a room full of talk adds to those

    def __call__(self, measures: np.ndarray, calm: float) -> Verdict:
        """`calm` is from 0 to 1."""
        units = np.maximum(measures @ self.hidden[:-1] + self.hidden[-1], 0)
        log_odds = units @ self.output[:-1] + self.output[-1] + (1 - calm) * self.talkative
        odds = np.exp(log_odds - log_odds.max())
        alone, joined, *_ = (odds / odds.sum()).tolist()
        return Verdict(alone, min(1.0, alone + joined))


def linear_verdict(
    whole: np.ndarray, spotted: np.ndarray, sentence: np.ndarray, context: np.ndarray, seconds: float
) -> Verdict:
    """From the logistic weights for a whole utterance and for spotted words, where a bundle has no verifier."""
    other = other_speech_seconds(context)
    alone = float(logistic(whole @ np.append(sentence[:-1], other / (other + seconds))))
    shortness = max(0, np.log(_ENOUGH_PHONES) - sentence[SENTENCE_MEASURES.index("length")])
    amid = logistic(spotted @ sentence[: len(spotted)] + np.log(_SPOTTED_ODDS) - _ODDS_POWER * shortness)
    return Verdict(alone, max(alone, float(amid)))


def logistic(log_odds: np.ndarray | float) -> np.ndarray:
    return 0.5 + 0.5 * np.tanh(0.5 * np.asarray(log_odds))


def verifier_measures(sentence: np.ndarray, details: np.ndarray, branching: float, context: np.ndarray) -> np.ndarray:
    return np.concatenate([sentence[_FROM_SENTENCE], details, [branching], context])
