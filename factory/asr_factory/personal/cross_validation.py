"""Choosing a method by how it does on sentences that it was not adapted on (Caon 5.2.3).

A few sentences hold too few phone errors to rank many candidates. So all are ranked by the probability that they
give each frame's right phone, and the phone errors of the best few and of the present model have the last word.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.adaptation.fine_tuning import Example, fine_tune
from asr_factory.bundle.bundle import Acoustics
from asr_factory.bundle.personal import SpeakerStatistics
from asr_factory.lm.sources import word_loop
from asr_factory.personal.aligned_utterance import AlignedUtterance
from asr_factory.personal.folds import interval, sentence_folds, word_folds
from asr_factory.personal.methods import Adapter, Method
from asr_factory.personal.statistics import statistics_by_fold, total
from asr_factory.search.decoder import Decoder, SearchSettings
from asr_factory.search.edit_distance import count_errors
from asr_factory.search.speaker_normalizer import SpeakerNormalizer
from asr_factory.search.vocabulary import Variant
from asr_factory.support.progress import advance
from asr_factory.training.held_out import clear_winner
from asr_factory.training.recipe import Floor

_LEAST_SENTENCES = 3
_FINALISTS = 2
_THREADS = 2  # for the folds' networks
_MOST_SECONDS = 150.0  # to measure on; all recordings are adapted on
_SHARPNESS = 2.0  # of a frame's posteriors, over the search's scale
_SILENCE_WEIGHT = 0.25
_NO_FOLD = -1


@dataclass(frozen=True)
class Choice:
    method: Method | None  # None keeps the present model
    helps: bool
    statistics: SpeakerStatistics  # of all recordings, earlier ones too
    report: dict[str, Any]


class CrossValidation:
    def __init__(
        self,
        present: Acoustics,
        base: AcousticModel,
        earlier: SpeakerStatistics | None,
        takes: list[AlignedUtterance],
        floor: Floor,
    ) -> None:
        self._present, self._adapter, self._floor = present, Adapter(base, floor), floor
        self._by_sentence = len({take.words for take in takes}) >= _LEAST_SENTENCES
        folds = sentence_folds(takes) if self._by_sentence else word_folds(takes)
        self._takes, self._folds = takes, folds
        self._tuned_models: dict[tuple[Method, int], AcousticModel] = {}
        self._count = 1 + max(int(own.max()) for own in folds)
        self._parts = statistics_by_fold(base, takes, folds, self._count) + ([earlier] if earlier else [])
        seconds = sum(len(take.frames) for take in takes) / base.front_end.frames_per_second
        measured = sorted(zip(takes, folds, strict=True), key=lambda pair: pair[1][0])
        self._measured = measured[:: int(seconds // _MOST_SECONDS) + 1]

    def choose(self, methods: Sequence[Method], forced: bool) -> Choice:
        """Unless `forced`, the present model is a candidate."""
        everything = total(self._parts)
        if len({fold for _, folds in self._measured for fold in folds.tolist()}) < 2:
            report: dict[str, Any] = {"folds": 0, "fit": None, "phone_errors": None, "candidates": []}
            return Choice(methods[-1] if forced else None, False, everything, report)
        fits: dict[Method | None, np.ndarray] = {None: self._fit(None)}
        for method in methods:
            advance("cross-validation", len(fits), len(methods))
            fits[method] = self._fit(method)
        ranked = sorted(fits, key=lambda method: -fits[method][:, 0].sum())
        best_of_each = list({method.name: method for method in reversed(ranked) if method}.values())
        finalists = [method for method in ranked if method in best_of_each][:_FINALISTS]
        tuned = [method for method in methods if method.network][-1:]
        finalists = list(dict.fromkeys([*tuned, *finalists]))[:_FINALISTS]
        order = [method for method in ranked if method is None or method in finalists]
        errors = {method: self._phone_errors(method) for method in order} if self._by_sentence else {}
        winner = _winner(order, errors, tuned)
        shown = winner or finalists[0]
        return Choice(shown if forced else winner, winner is not None, everything, self._report(shown, fits, errors))

    def _report(
        self, shown: Method, fits: dict[Method | None, np.ndarray], errors: dict[Method | None, np.ndarray]
    ) -> dict[str, Any]:
        def percent(rows: np.ndarray) -> float:
            return round(100 * float(rows[:, 0].sum() / rows[:, 1].sum()), 2)

        def compared(rows: dict[Method | None, np.ndarray], sign: int) -> dict[str, Any]:
            gain = interval(sign * (rows[shown][:, 0] - rows[None][:, 0]), rows[None][:, 1])
            return {"before": percent(rows[None]), "after": percent(rows[shown]), "gain": gain}

        candidates = [
            {
                "method": method.name if method else "none",
                "strength": method.strength if method else {},
                "fit": percent(fits[method]),
                "phone_errors": percent(errors[method]) if method in errors else None,
            }
            for method in fits
        ]
        phone_errors = compared({m: self._by_fold(rows) for m, rows in errors.items()}, -1) if errors else None
        return {"folds": self._count, "fit": compared(fits, 1), "phone_errors": phone_errors, "candidates": candidates}

    def _by_fold(self, rows: np.ndarray) -> np.ndarray:
        sums = np.zeros((self._count, 2))
        np.add.at(sums, [folds[0] for _, folds in self._measured], rows)
        return sums

    def adapted(self, choice: Choice) -> AcousticModel:
        """On all recordings."""
        assert choice.method
        if choice.method.network:
            return self._with_gaussians(choice.method, self._tuned(_NO_FOLD), _NO_FOLD)
        return self._adapter(choice.method, choice.statistics)

    def _without(self, method: Method | None, fold: int) -> AcousticModel:
        if method and method.network:
            if (method, fold) not in self._tuned_models:
                self._tuned_models[method, fold] = self._with_gaussians(method, self._networks[fold], fold)
            return self._tuned_models[method, fold]
        return self._adapter(method, self._rest[fold]) if method else self._present.model

    def _tuned(self, left_out: int) -> AcousticModel:
        kept = ((take, folds != left_out) for take, folds in zip(self._takes, self._folds, strict=True))
        examples = [Example(take.frames[own], take.alignment.state[own]) for take, own in kept if own.any()]
        return fine_tune(self._present.model, examples)

    def _with_gaussians(self, method: Method, tuned: AcousticModel, left_out: int) -> AcousticModel:
        if not method.strength:
            return tuned
        (statistics,) = statistics_by_fold(tuned, self._takes, [folds == left_out for folds in self._folds], 1)
        return Adapter(tuned, self._floor)(method, statistics)

    @cached_property
    def _networks(self) -> list[AcousticModel]:
        with ThreadPoolExecutor(_THREADS) as pool:
            return list(pool.map(self._tuned, range(self._count)))

    @cached_property
    def _rest(self) -> list[SpeakerStatistics]:
        return [total(self._parts[:fold] + self._parts[fold + 1 :]) for fold in range(self._count)]

    def _fit(self, method: Method | None) -> np.ndarray:
        """(folds, 2): the weighted sum of the right phones' probabilities, and the sum of the weights."""
        sums, scale = np.zeros((self._count, 2)), _SHARPNESS / self._present.settings.lm_weight
        for fold in range(self._count):
            model = self._without(method, fold)
            for take, folds in self._measured:
                if (own := folds == fold).any():
                    right = _right_phone(
                        model, model.score(self._scorer_input(model, take)[own]), take.phones[own], scale
                    )
                    weights = np.where(take.phones[own] == SILENT, _SILENCE_WEIGHT, 1.0)
                    sums[fold] += right @ weights, weights.sum()
        return sums

    def _phone_errors(self, method: Method | None) -> np.ndarray:
        """(takes, 2): errors and phones."""
        rows, models = [], [self._without(method, fold) for fold in range(self._count)]
        for take, folds in self._measured:
            model = models[folds[0]]
            decoder = self._loop.decoder.with_transitions(model.transitions)
            best = decoder.decode(self._scorer_input(model, take), model.score, self._quick).best()
            said = [model.phones[phone] for phone in take.said]
            rows.append((count_errors(said, best.words if best else ()), len(said)))
        return np.array(rows)

    def _scorer_input(self, model: AcousticModel, take: AlignedUtterance) -> np.ndarray:
        return self._fitted[take] if model.speakers else model.scorer_input(model.features(take.frames))

    @cached_property
    def _fitted(self) -> dict[AlignedUtterance, np.ndarray]:
        """A model that adapts to each clip is measured so."""
        return {take: self._loop.scorer_input(take.frames, self._quick) for take, _ in self._measured}

    @cached_property
    def _quick(self) -> SearchSettings:
        return replace(self._present.settings, beam=7.0, word_beam=4.0, max_active=1000)

    @cached_property
    def _loop(self) -> SpeakerNormalizer:
        vocabulary = {phone: (Variant((phone,)),) for phone in self._present.model.phones[1:]}
        decoder = Decoder(self._present.model, word_loop(vocabulary).graph, vocabulary, phone_loop=True)
        return SpeakerNormalizer(self._present.model, decoder, vocabulary)


def _winner(order: list[Method | None], errors: dict[Method | None, np.ndarray], tuned: list[Method]) -> Method | None:
    """The first of `order`, unless another makes clearly fewer phone errors."""
    if not errors:
        return order[0]
    # A tuned network is right more often but less sure of it, which the probability undervalues.
    if tuned and errors[tuned[0]][:, 0].sum() <= errors[None][:, 0].sum():
        order = [*tuned, *(method for method in order if method not in tuned)]
    return order[clear_winner(np.array([errors[method][:, 0] for method in order]))]


def _right_phone(model: AcousticModel, scores: np.ndarray, phones: np.ndarray, scale: float) -> np.ndarray:
    """Each frame's probability of its phone, with every phone as likely beforehand as any other."""
    order = np.argsort(model.tree.phone_of, kind="stable")
    best = np.maximum.reduceat(scores[:, order], model.tree.phone_of[order].searchsorted(range(len(model.phones))), 1)
    odds = np.exp(scale * (best - best.max(axis=1, keepdims=True)))
    return odds[np.arange(len(odds)), phones] / odds.sum(axis=1)
