"""Confidence features: how well recognized words fit the audio, compared with a phone loop."""

from dataclasses import dataclass, field

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.search.fillers import PhoneLoopScores

# Bundles store their weights under these names.
SENTENCE_MEASURES = (
    "constant",
    "phone_doubt",
    "worst_phone_doubt",
    "phone_shortfall",
    "total_shortfall",
    "length",
    "root_shortfall",
    "rushed",
    "above_silence",
    "near_silence",
    "rivals",
    "choices",
    "other_speech",
)
WORD_MEASURES = SENTENCE_MEASURES[:-1]
DETAIL_MEASURES = (
    "rival_phone",
    "second_rival_phone",
    "mean_rival_phone",
    "worst_word_doubt",
    "first_word_doubt",
    "last_word_doubt",
    "faintest_phone",
    "frame_doubt",
    "phone_seconds",
    "longest_phone",
    "paused",
    "word_count",
    "entropy",
    "sharp_doubt",
    "worst_sharp_doubt",
    "sharp_entropy",
    "phones_won",
    "first_rival_phone",
    "last_rival_phone",
    "worst_rival_pair",
    "total_evidence",
    "frame_evidence",
    "duration_spread",
    "root_length",
)

_CLEAR = 0.3  # of silence, in the search's scale
LEAST_SHARE = 1e-4
_SHARPER = 3.0  # than the phone loop's posteriors, which are too flat to tell a clear error from noise
_CHANCE = 3.0  # a phone's doubt at which it speaks neither for the sentence nor against it
_USUAL_RATE = 50  # frames per second


@dataclass
class ConfidenceFeatures:
    """A sentence's path through a clip. The arrays have one entry for each frame."""

    phone_loop: PhoneLoopScores
    own: np.ndarray  # the scaled score of the path's state
    phone: np.ndarray
    node: np.ndarray  # changes where a phone begins
    word: np.ndarray  # the place in the sentence, or -1 in a pause
    steps: int  # the fewest frames of a phone
    choices: float  # the log of how many such sentences the search could choose from
    rate: float  # frames per second
    _phone_neg_log_posterior: np.ndarray = field(init=False)  # (frames,)

    def __post_init__(self) -> None:
        self._phone_neg_log_posterior = -self.phone_loop.log_posteriors[np.arange(len(self.phone)), self.phone]

    def sentence(self, share: float) -> np.ndarray:
        """`share` is that of its meaning among the n-best list."""
        said = self.word >= 0
        beyond = (self.phone_loop.loop - self.phone_loop.phones[:, SILENT]).clip(0)
        other = beyond[~said].sum()
        first, last = np.flatnonzero(said)[[0, -1]]
        measures = self._measures(slice(first, last + 1), share, self.choices)
        return np.append(measures, other / (other + beyond[said].sum() + 1))

    def details(self) -> np.ndarray:
        """DETAIL_MEASURES. One wrong phone or word is lost in a sentence's averages, and these show it."""
        said = np.flatnonzero(self.word >= 0)
        posteriors, doubts = self.phone_loop.log_posteriors[said], self._phone_neg_log_posterior[said]
        starts = np.flatnonzero(np.diff(self.node[said], prepend=-2))
        word_starts = np.flatnonzero(np.diff(self.word[said], prepend=-2))
        lengths, phones = np.diff(starts, append=len(said)), (np.arange(len(starts)), self.phone[said][starts])
        totals = np.add.reduceat(posteriors, starts)
        own, totals[phones] = totals[phones], -np.inf
        # How much better each phone's frames fit one other phone: the goodness of pronunciation (Witt and Young 2000).
        in_order = np.arcsinh((totals.max(axis=1) - own) * _USUAL_RATE / self.rate / 2)
        rivals, sharp = np.sort(in_order), _SHARPER * (posteriors - posteriors.max(axis=1, keepdims=True))
        sharp -= np.log(np.exp(sharp).sum(axis=1, keepdims=True))
        sharp_doubts = -np.add.reduceat(sharp[np.arange(len(said)), self.phone[said]], starts) / lengths
        words = np.sqrt(np.add.reduceat(doubts, word_starts) / np.diff(word_starts, append=len(said)))
        return np.array(
            [
                rivals[-1],
                rivals[-2:][0],
                rivals.mean(),
                words.max(),
                words[0],
                words[-1],
                np.arcsinh((own - totals[:, SILENT].clip(-1e9)) / lengths).min(),
                np.sqrt(doubts.mean()),
                np.log(lengths.mean() / self.rate),
                np.log(lengths.max() / self.rate),
                np.sqrt(min(1, (said[-1] + 1 - said[0] - len(said)) / self.rate)),
                np.log(len(word_starts)),
                -(np.exp(posteriors) * posteriors).sum(axis=1).mean(),
                sharp_doubts.mean() ** 0.5,
                sharp_doubts.max() ** 0.5,
                -(np.exp(sharp) * sharp).sum(axis=1).mean(),
                np.mean(rivals < 0),
                in_order[0],
                in_order[-1],
                np.convolve(in_order, [0.5, 0.5], "valid").max(),
                np.arcsinh((_CHANCE - sharp_doubts).sum() / 4),
                (_CHANCE - sharp_doubts) @ lengths / np.sqrt(len(said) * self.rate),
                np.log(lengths).std(),
                np.sqrt(len(starts)),
            ]
        )

    def words(self, shares: list[float]) -> np.ndarray:
        """(words, measures)"""
        said = np.flatnonzero(self.word >= 0)
        stretches = np.split(said, np.flatnonzero(np.diff(self.word[said])) + 1)
        spans, choices = (slice(own[0], own[-1] + 1) for own in stretches), self.choices / len(shares)
        return np.array([self._measures(span, share, choices) for span, share in zip(spans, shares, strict=True)])

    def _measures(self, span: slice, share: float, choices: float) -> np.ndarray:
        starts = np.flatnonzero(np.diff(self.node[span], prepend=-2))
        lengths, spoken = np.diff(starts, append=span.stop - span.start), self.word[span][starts] >= 0

        def by_phone(values: np.ndarray) -> np.ndarray:
            return (np.add.reduceat(values, starts) / lengths)[spoken]

        shortfalls = self.phone_loop.loop[span] - self.own[span]
        doubts, size = np.sqrt(by_phone(self._phone_neg_log_posterior[span])), np.log(spoken.sum())
        above = np.arcsinh(by_phone(self.own[span] - self.phone_loop.phones[span, SILENT])).mean()
        return np.array(
            [
                1.0,
                doubts.mean(),
                doubts.max(),
                np.sqrt(by_phone(shortfalls).clip(0)).mean(),
                np.log1p(max(shortfalls.sum(), 0)),
                size,
                np.sqrt(max(shortfalls.sum(), 0)),
                np.mean(lengths[spoken] <= self.steps),
                above,
                max(0.0, _CLEAR - above),
                -np.log(max(share, LEAST_SHARE)),
                choices,
            ]
        )
