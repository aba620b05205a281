"""Telling learned words apart by their examples. All is derived from the present model, so it follows adaptation."""

from dataclasses import replace

import numpy as np

from asr_factory.acoustic.context_tree import SILENT, monophone_tree, position_in_word
from asr_factory.acoustic.copying import with_states
from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.statistics import gaussian_sums
from asr_factory.adaptation.maximum_a_posteriori import map_update
from asr_factory.bundle.bundle import Acoustics
from asr_factory.bundle.learned import Learned, LearnedWord
from asr_factory.scorers.exemplars import Exemplars
from asr_factory.search.alignment import align, join_clips
from asr_factory.search.transcript_graph import transcript_graphs

_PRIOR_FRAMES = 5.0
_BEAM = 1000.0
_SAID = 0.5  # of the search's weight: how far over silence a frame stands that is part of a word
_BLOCK = 512  # frames scored at a time
_GAP = 0.12  # seconds of closure inside a word
_EDGE = 0.02  # seconds kept on each side of a word, where a faint consonant may lie
_TEMPERATURE = 0.18  # of the search's weight: it softens the phone posteriors in an exemplar
_NEAREST_SHARE = 2 / 3  # of a word's examples, whose warped distances are averaged
_DTW_WEIGHT = 70.0  # on a second of warped distances, in the language model's units
_SURE = 50.0  # on the scores of a method that decides alone


class WordHmm:
    """The model's states along a word's pronunciations, adapted to its examples by MAP."""

    def __init__(self, model: AcousticModel, word: LearnedWord, adapted: bool) -> None:
        contexts, variants = [(SILENT, SILENT, SILENT, 0)], []
        for phones in model.indices(word.pronunciations):
            variants.append(list(range(len(contexts), len(contexts) + len(phones))))
            around = [SILENT, *phones, SILENT]
            contexts += [(*around[i : i + 3], position_in_word(i, len(phones))) for i in range(len(phones))]  # type: ignore[misc]
        own = with_states(model, model.tree.lookup(np.array(contexts)).ravel())
        self._model, self._variants = (
            replace(own, tree=monophone_tree(len(contexts), model.tree.states_per_phone)),
            variants,
        )
        self._graph = transcript_graphs([[variants]])
        if adapted:
            clips = join_clips([model.features(frames) for frames in word.examples])
            path = align(self._model, clips, transcript_graphs([[variants]] * len(word.examples)), beam=_BEAM)
            said = path.weight * (self._model.tree.phone_of[path.state] != SILENT)
            sums = gaussian_sums(own.mixtures, clips.frames, path.frame, path.state, said)
            self._model = replace(self._model, mixtures=map_update(own.mixtures, sums, _PRIOR_FRAMES, means_only=True))

    def fit(self, features: np.ndarray) -> tuple[float, slice]:
        """The log-likelihood of the word between optional pauses, and where it lies."""
        path = align(self._model, join_clips([features]), self._graph, beam=_BEAM)
        said = np.flatnonzero(self._graph.word[path.node] >= 0)
        return float(path.log_likelihood[0]), slice(said[0], said[-1] + 1) if len(said) else slice(0, len(features))


class WordScorers:
    def __init__(self, acoustics: Acoustics, learned: Learned) -> None:
        self.model, self._weight, self._learned = acoustics.model.unadapted, acoustics.settings.lm_weight, learned
        self._hmms = [WordHmm(self.model, word, learned.method in ("auto", "hmm")) for word in learned.words]
        self._in_phone = np.eye(len(self.model.phones), dtype=np.float32)[self.model.tree.phone_of]  # (states, phones)
        spoken = {
            word.name: [(own, self._spoken(own, hmm.fit(own)[1])) for own in map(self.model.features, word.examples)]
            for word, hmm in zip(learned.words, self._hmms, strict=True)
        }
        self.examples = {name: [features[span] for features, span in own] for name, own in spoken.items()}
        exemplars = {name: [self._exemplar(*example) for example in own] for name, own in spoken.items()}
        self._exemplars = Exemplars(exemplars, self.model.front_end.frames_per_second)

    def __call__(self, features: np.ndarray, spectra: np.ndarray) -> tuple[np.ndarray, list[slice]]:
        """Each word's score in the language model's units, and its place, in a stretch that holds one of them."""
        fits, spans = zip(*(hmm.fit(features) for hmm in self._hmms), strict=True)
        scores, method = np.array(fits) / self._weight, self._learned.method
        said = self._exemplar(features, self._spoken(features, spans[int(scores.argmax())]))
        if method == "auto":
            scores += _DTW_WEIGHT * len(said) / self.model.front_end.frames_per_second * self._dtw(said)
        elif method in ("dtw", "knn"):
            own = self._dtw(said) if method == "dtw" else self._exemplars.knn(said)
            scores = np.where(scores > -np.inf, _SURE * own, -np.inf)
        elif self._learned.models:
            scores = np.where(scores > -np.inf, _SURE * self._learned.models.scores(spectra), -np.inf)
        return scores, list(spans)

    def _dtw(self, said: np.ndarray) -> np.ndarray:
        return self._exemplars.dtw(said, _NEAREST_SHARE, squared=True)

    def _exemplar(self, features: np.ndarray, span: slice) -> np.ndarray:
        """Each frame's direction beside the roots of its phone posteriors. Both vary less by voice than the frame."""
        model, edge = self.model, round(_EDGE * self.model.front_end.frames_per_second)
        kept = slice(max(span.start - edge, 0), span.stop + edge)
        frames, rows = features[kept], model.scorer_input(features)[kept]
        posteriors = np.zeros((len(frames), len(model.phones)), np.float32)
        for first in range(0, len(frames), _BLOCK):
            scores = model.score(rows[first : first + _BLOCK]) / np.float32(_TEMPERATURE * self._weight)
            posteriors[first : first + _BLOCK] = np.exp(scores - scores.max(axis=1, keepdims=True)) @ self._in_phone
        directions = frames / (np.linalg.norm(frames, axis=1, keepdims=True) + np.float32(1e-6))
        return np.hstack([directions, np.sqrt(posteriors / posteriors.sum(axis=1, keepdims=True))])

    def _spoken(self, features: np.ndarray, span: slice) -> slice:
        """`span` with any speech that runs on from it, since a wrong word leaves part of the sound to silence."""
        silent, loud = self.model.tree.phone_of == SILENT, np.empty(len(features), bool)
        for first in range(0, len(features), _BLOCK):
            scores = self.model.mixtures.score(features[first : first + _BLOCK])
            loud[first : first + _BLOCK] = scores.max(axis=1) - scores[:, silent].max(axis=1) > _SAID * self._weight
        loud[span] = True
        times = np.flatnonzero(loud)
        runs = np.split(times, np.flatnonzero(np.diff(times) > _GAP * self.model.front_end.frames_per_second) + 1)
        run = next(run for run in runs if run[-1] >= span.start)
        return slice(run[0], run[-1] + 1)
