"""Which words margin training widens and moves: SF, RLM and CBS (Ayllón Clemente 2014, 6.2).

SF moves each new word against all words, and RLM against those learned before it. CBS moves the last word learned and
those that overlap most. It selects once for each lesson, where the thesis selects after each word.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.statistics import gaussian_sums
from asr_factory.audio.rasta_plp import spoken_span
from asr_factory.scorers.trellis import stretched
from asr_factory.scorers.word_models import LOUD_SILENCE, SILENCE_STATES, WordModel, WordModels, normalized
from asr_factory.words.margin import MarginObjective, support_tokens
from asr_factory.words.options import Options

_SCALING_FACTOR = 1.1
_SCALING_BY_OVERLAPS = (1.2, 1.1, 1.1, 1.0)  # in CBS, for a word that overlaps none, one, two, or more
_MOST_SELECTED = 6


def train_margins(
    models: WordModels, examples: Sequence[Sequence[np.ndarray]], new: Sequence[int], options: Options
) -> WordModels:
    """`examples` holds each word's clips as RASTA-PLP, and `new` the words just learned, in that order.

    Only new words are widened, or a word would grow wider with every later lesson.
    """
    if options.margin == "none" or len(models.words) < 2 or not new:
        return models
    contest, everyone = _Contest(models, examples, options), list(range(len(models.words)))
    if options.strategy == "rlm":
        for place, word in enumerate(new):
            contest.widen(word, _SCALING_FACTOR)
            contest.train([word], [known for known in everyone if known not in new[place + 1 :]])
    elif options.strategy == "cbs":
        overlaps = overlap_counts(contest.scores, contest.truth)
        most = [int(word) for word in np.argsort(-overlaps, kind="stable")[:_MOST_SELECTED] if overlaps[word]]
        for word in new:
            contest.widen(word, _SCALING_BY_OVERLAPS[min(overlaps[word], len(_SCALING_BY_OVERLAPS) - 1)])
        contest.train(list(dict.fromkeys([*most, new[-1]])), everyone)
    else:
        for word in new:
            contest.widen(word, _SCALING_FACTOR)
        contest.train(new, everyone)
    return replace(models, words=tuple(contest.words))


def overlap_counts(scores: np.ndarray, truth: np.ndarray) -> np.ndarray:
    """For each word, how many others have a clip that it scores within a deviation of its own clips, or higher."""
    counts = np.zeros(scores.shape[1], np.int64)
    for word, column in enumerate(scores.T):
        own = column[truth == word]
        counts[word] = len(np.unique(truth[(truth != word) & (column >= own.mean() - own.std())]))
    return counts


class _Contest:
    """The words as they change, and every word's score and path for every clip."""

    def __init__(self, models: WordModels, examples: Sequence[Sequence[np.ndarray]], options: Options) -> None:
        self.words, self._options = list(models.words), options
        self.truth = np.repeat(np.arange(len(examples)), [len(own) for own in examples])
        pooled = [plp for own in examples for plp in own]
        self._clips = [normalized(models.pca, plp) for plp in pooled]
        self._frames, self._cuts = np.concatenate(self._clips), np.cumsum([len(clip) for clip in self._clips])[:-1]
        self._silence = models.silence.score(self._frames)
        for own, plp in zip(np.split(self._silence, self._cuts), pooled, strict=True):
            own[spoken_span(plp)] -= LOUD_SILENCE
        self._scores = np.empty((len(self._clips), len(self.words)))
        self._paths: dict[int, Sequence[np.ndarray]] = {}  # of the words whose scores are up to date

    @property
    def scores(self) -> np.ndarray:
        """(clips, words)"""
        for index, word in enumerate(self.words):
            if index not in self._paths:
                by_clip = np.split(np.hstack([self._silence, word.mixtures.score(self._frames)]), self._cuts)
                self._scores[:, index], self._paths[index] = zip(*map(word.align, by_clip), strict=True)
        return self._scores

    def widen(self, word: int, factor: float) -> None:
        mixtures = self.words[word].mixtures
        self._set(word, replace(mixtures, variances=mixtures.variances * np.float32(factor)))

    def train(self, selected: Sequence[int], known: Sequence[int]) -> None:
        """Iterative localized optimization: one selected word moves at a time, against the `known` words."""
        if len(known) < 2:
            return
        clips = np.flatnonzero(np.isin(self.truth, known))
        truth = np.searchsorted(known, self.truth[clips])
        for word in list(selected) * self._options.margin_rounds:
            scores = self.scores[clips][:, known]
            support = support_tokens(scores, truth)
            if len(support):
                sums = np.stack([self._sums(word, clip) for clip in clips[support]])
                mixtures, stiffness = self.words[word].mixtures, self._options.margin_stiffness
                objective = MarginObjective.from_sums(
                    known.index(word), mixtures, scores[support], truth[support], sums, stiffness
                )
                self._set(word, objective.optimized(variances=self._options.margin == "variances"))

    def _sums(self, word: int, clip: int) -> np.ndarray:
        """The moments per frame of the word's Gaussians, along its best path through the clip."""
        state = (self._paths[word][clip] - SILENCE_STATES).astype(np.int32)
        spoken = np.flatnonzero(state >= 0).astype(np.int32)
        frames, weight = stretched(self._clips[clip], len(state)), np.full(len(spoken), 1 / len(state), np.float32)
        return gaussian_sums(self.words[word].mixtures, frames, spoken, state[spoken], weight)

    def _set(self, word: int, mixtures: DiagGmms) -> None:
        self.words[word] = WordModel(mixtures, self.words[word].self_loop_prob)
        self._paths.pop(word, None)
