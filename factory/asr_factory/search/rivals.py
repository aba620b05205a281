"""Testing a sentence against what else could have been said: its negation, a question, another number, a word less.

The sentence is searched for again in a graph of two layers. Harmless changes, such as a frequent word more, stay in the
first. A change of meaning leads to the second. The margin is the best path in the first less the best in the second.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import islice, product
from math import inf
from typing import NamedTuple, TypeAlias

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.search.decoder import Decoder, SearchSettings
from asr_factory.search.spotting import FILLER, FillerScorer, with_filler
from asr_factory.search.vocabulary import Variant, Vocabulary
from asr_factory.search.word_graph import WordGraph

Phrase: TypeAlias = tuple[str, ...]

# What a change must gain to be believed, in the language model's units.
COSTS = {"frequent": 2.5, "inserted": 4.5, "negators": 3.0, "questions": 3.5, "numbers": 2.0, "omission": 5.0}
_FILLER_MARGIN = 30.0  # for each second; less than in spotting, since a rival must really fit
_UNFINISHED_MARGIN = -1.0  # if frequent words alone fit so much better that no path gets through the sentence
_MOST_REPLACED = 2  # first words, by a question's
_SHORT = 3  # phones; a longer word that fits badly is a name or an accent, and no rival in disguise
_FEW = 6  # words; a longer sentence is still clear with one of them swallowed
_MOST_VARIANTS = 4
# Rivals are many and close. With the grammar's few active paths, the sentence or its best rival would be pruned.
_BEAM, _WORD_BEAM, _MAX_ACTIVE = 16.0, 11.0, 2000


class Rival(NamedTuple):
    margin: float  # by how much the sentence wins; infinite if no rival is within the beam
    words: Phrase = ()


class RivalSearch:
    """For one sentence. `rivals` holds phrases by the kinds of COSTS. Only words at `doubted` places may be missing."""

    def __init__(
        self,
        model: AcousticModel,
        settings: SearchSettings,
        vocabulary: Vocabulary,
        rivals: Mapping[str, Sequence[Phrase]],
        sentence: Phrase,
        is_urgent: bool,
        doubted: Sequence[int] = (),
    ) -> None:
        is_short = [min(len(variant.phones) for variant in vocabulary[word]) <= _SHORT for word in sentence]
        edits = _Edits(sentence, rivals, is_urgent, is_short, doubted)
        self._model, self._edits = model, edits
        self._settings = replace(settings, beam=_BEAM, word_beam=_WORD_BEAM, max_active=_MAX_ACTIVE)
        spoken = {token: _variants(phrase, vocabulary) for token, phrase in edits.phrases.items() if phrase}
        self._vocabulary = with_filler(spoken)
        self._search = self._decoder(with_changes=True)
        self._unchanged, self._changed = [edits.length], [edits.layer + edits.length, edits.negated_last]

    def best(self, scores: np.ndarray, sentence: slice) -> Rival:
        """`scores` are (frames, states). The filler may not take the `sentence`'s frames, or it would outrun both."""
        scores = FillerScorer(self._model, self._settings, np.asarray, _FILLER_MARGIN)(scores)
        scores[sentence, -1] = scores[sentence, :-1][:, self._model.tree.phone_of == SILENT].max(axis=1)
        lattice = self._search.decode(scores, np.asarray, self._settings, 2)
        own, rival = lattice.best(self._unchanged), lattice.best(self._changed)
        if rival is None:
            return Rival(inf if own else _UNFINISHED_MARGIN)
        score = own.score if own else -inf
        if score < rival.score:  # the rivals' many paths may have crowded out the sentence's best
            alone = self._unrivalled.decode(scores, np.asarray, self._settings, 1).best(self._unchanged)
            score = max(score, alone.score) if alone else score
        return Rival(score - rival.score, tuple(word for token in rival.words for word in self._edits.phrases[token]))

    @cached_property
    def _unrivalled(self) -> Decoder:
        return self._decoder(with_changes=False)

    def _decoder(self, with_changes: bool) -> Decoder:
        graph = self._edits.graph(self._settings.word_penalty, with_changes)
        return Decoder(self._model, graph, self._vocabulary, filler=FILLER)


class _Edits:
    """State `layer * n + i` follows the sentence's first i words, with a change of meaning if n is 1."""

    def __init__(
        self,
        sentence: Phrase,
        rivals: Mapping[str, Sequence[Phrase]],
        is_urgent: bool,
        is_short: Sequence[bool],
        doubted: Sequence[int],
    ) -> None:
        self._sentence, self._rivals, self._is_urgent, self._is_short = sentence, rivals, is_urgent, is_short
        self.length, self.layer, self.negated_last = len(sentence), len(sentence) + 1, 2 * len(sentence) + 2
        self.phrases: dict[str, Phrase] = {FILLER: ()}  # by token
        self._arcs: dict[tuple[int, str], tuple[int, float]] = {}
        for first in (0, self.layer):
            self._harmless(first)
            self._negations(first)
            self._numbers(first)
        self._questions()
        self._omissions(doubted)
        for state in (0, self.length, self.layer + self.length):
            self._arcs[state, FILLER] = state, 0.0

    def _add(self, source: int, phrase: Phrase, target: int, cost: float) -> None:
        """A word graph is deterministic, so a phrase that leads two ways needs two tokens."""
        token = " ".join(phrase)
        while (source, token) in self._arcs:
            token += "+"
        self.phrases[token], self._arcs[source, token] = phrase, (target, cost)

    def _change(self, source: int, kind: str, place: int, skipped: int, phrases: Sequence[Phrase] = ()) -> None:
        """Puts each phrase of a kind in the place of `skipped` words."""
        # French negates with two words. A second change that cost less than a harmless one would explain any talk.
        cost = COSTS[kind if not source or kind == "numbers" else "frequent" if skipped else "inserted"]
        for phrase in phrases or self._rivals.get(kind, ()):
            if phrase != self._sentence[place : place + skipped]:
                self._add(source + place, phrase, self.layer + place + skipped, cost)

    def _is(self, kind: str, place: int) -> bool:
        return 0 <= place < self.length and self._sentence[place : place + 1] in self._rivals.get(kind, ())

    def _harmless(self, first: int) -> None:
        for place, word in enumerate(self._sentence):
            self._add(first + place, (word,), first + place + 1, 0)
        for place, phrase in product(range(self.layer), self._rivals.get("frequent", ())):
            # A word more inside the sentence is likelier a negator than harmless, unless it is clearly heard.
            self._add(
                first + place, phrase, first + place, COSTS["inserted" if 0 < place < self.length else "frequent"]
            )
            if self.length > 1 and place < self.length and self._may_be_misheard(place):
                self._add(first + place, phrase, first + place + 1, COSTS["frequent"])

    def _may_be_misheard(self, place: int) -> bool:
        """Then a frequent word may take its place, or a negator would win wherever it fits badly."""
        matters = self._is("negators", place) or self._is("numbers", place)
        return self._is("frequent", place) or (self._is_short[place] and not matters)

    def _negations(self, first: int) -> None:
        for place in range(self.length):
            if place or not first:
                self._change(first, "negators", place, 0)
            is_other = not self._is("negators", place) or self.length == 1  # "don't" is not the answer "no"
            if is_other and self._is_short[place] and not first:
                self._change(first, "negators", place, 1)
            if self._is("negators", place):
                self._change(first, "negators", place, 1, self._rivals.get("frequent", ()))
        # After the sentence, a negator must be the last word: "help, I can't get up" negates nothing.
        cost = COSTS["frequent"] if first else COSTS["negators"] * (1 + self._is_urgent)
        for phrase in self._rivals.get("negators", ()):
            self._add(first + self.length, phrase, self.negated_last, cost)
        for phrase in self._rivals.get("frequent", ()) if not (first or self._is_urgent) else ():
            self._add(self.negated_last, phrase, self.negated_last, 2 * COSTS["frequent"])

    def _numbers(self, first: int) -> None:
        places = [place for place in range(self.length) if self._is("numbers", place)]
        places = [place for place in places if not self._is("frequent", place)]
        others = [
            phrase for phrase in self._rivals.get("numbers", ()) if phrase not in self._rivals.get("frequent", ())
        ]
        for place in places if others else ():
            self._change(first, "numbers", place, 1, others)
        for place in sorted({*places, *(place + 1 for place in places)}) if others else ():
            self._change(first, "numbers", place, 0, others)

    def _questions(self) -> None:
        for skipped in range(min(_MOST_REPLACED, self.length - 1) + 1):
            # One word in the place of two is no question, and fits a hurried "I have" or "je suis".
            phrases = [phrase for phrase in self._rivals.get("questions", ()) if len(phrase) >= skipped]
            if phrases and all(self._is_short[:skipped]):
                self._change(0, "questions", 0, skipped, phrases)

    def _omissions(self, doubted: Sequence[int]) -> None:
        for place in range(self.length if self.length > 1 else 0):
            kind = "negators" if self._is("negators", place) else "omission"
            if self._is("frequent", place) or (kind == "omission" and (place not in doubted or self.length > _FEW)):
                continue
            if place + 1 < self.length:
                self._change(0, kind, place, 2, [self._sentence[place + 1 : place + 2]])
            else:
                self._change(0, kind, place - 1, 2, [self._sentence[place - 1 : place]])

    def graph(self, word_penalty: float, with_changes: bool = True) -> WordGraph:
        """The word penalty is undone, so that the costs alone decide how many words there are."""
        number = {token: index for index, token in enumerate(self.phrases)}
        rows = [(source, number[token], *arc) for (source, token), arc in self._arcs.items()]
        source, word, target, cost = np.array([row for row in rows if with_changes or row[2] < self.layer]).T
        final = np.full(self.negated_last + 1, -inf)
        final[[self.length, self.layer + self.length, self.negated_last]] = 0
        return WordGraph.of_arcs(tuple(self.phrases), source, word, target, word_penalty - cost, final)


def _variants(phrase: Phrase, vocabulary: Vocabulary) -> tuple[Variant, ...]:
    if len(phrase) == 1:
        return vocabulary[phrase[0]]
    ways = islice(product(*(vocabulary[word] for word in phrase)), _MOST_VARIANTS)
    return tuple(Variant(sum((part.phones for part in parts), ()), 1.0, parts[-1].pause_after) for parts in ways)
