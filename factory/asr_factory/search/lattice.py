"""Reading sentences out of a search's word ends: the best one, and its rivals."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.tree import SILENT
from asr_factory.search.network import PAUSE_NODE, Network
from asr_factory.search.word_graph import WordGraph

_RIVAL_BEAM = 12.0  # a sentence this far behind has no weight worth reporting
_STEPS_PER_SENTENCE = 200  # bounds the work, since many paths spell the same words


class Span(NamedTuple):
    word: str
    start: int  # frames
    end: int


@dataclass(frozen=True)
class Hypothesis:
    spans: tuple[Span, ...]
    score: float

    @property
    def words(self) -> tuple[str, ...]:
        return tuple(span.word for span in self.spans)


class _Tail(NamedTuple):
    """A word end and all that follows it to the end of the clip."""

    end: int
    words: tuple[int, ...]  # those after the word end
    spans: tuple[Span, ...]
    sound: float  # their score without the word graph's weights


@dataclass(frozen=True)
class Lattice:
    ends: np.ndarray  # WORD_END
    frames: int
    network: Network
    graph: WordGraph

    def best(self) -> Hypothesis | None:
        """None when no path reached the end of a sentence."""
        candidates, scores = self._finals
        return Hypothesis(self._spans(int(candidates[scores.argmax()])), float(scores.max())) if len(scores) else None

    def so_far(self) -> tuple[str, ...]:
        """The words of the best path to the latest word end, be it a whole sentence or not."""
        first = int(self._frames.searchsorted(self._frames[-1]))
        return tuple(span.word for span in self._spans(first + int(self.ends["score"][first:].argmax())))

    def _spans(self, end: int) -> tuple[Span, ...]:
        spans = []
        while end > 0:
            if self._word(end) >= 0:
                spans.append(self._span(end))
            end = int(self.ends[end]["previous"])
        return tuple(reversed(spans))

    def n_best(self, wanted: int, beam: float = _RIVAL_BEAM) -> list[Hypothesis]:
        """Distinct sentences, best first: an A* search backward, guided by the forward scores (Soong and Huang 1991).

        A rival's words keep the times and left contexts that they had on their own best paths, so its score is an
        estimate. It is capped at that of the best sentence, which is exact.
        """
        best = self.best()
        if best is None:
            return []
        found, order = {best.words: best}, count()
        queue = []
        for end, score in zip(*(column.tolist() for column in self._finals), strict=True):
            if score > best.score - beam:
                queue.append((-score, next(order), _Tail(end, (), (), self._pause_weight(end, True))))
        heapq.heapify(queue)
        seen: set[tuple[int, tuple[int, ...]]] = set()
        steps = wanted * _STEPS_PER_SENTENCE + self.frames
        while queue and len(found) < wanted and len(seen) < steps:
            cost, _, tail = heapq.heappop(queue)
            if (tail.end, tail.words) in seen:
                continue
            seen.add((tail.end, tail.words))
            if tail.end == 0:
                rival = Hypothesis(tail.spans, min(-cost, best.score))
                found.setdefault(rival.words, rival)
                continue
            for score, longer in self._extend(tail):
                if score > best.score - beam:
                    heapq.heappush(queue, (-score, next(order), longer))
        return sorted(found.values(), key=lambda hypothesis: -hypothesis.score)

    def _extend(self, tail: _Tail) -> Iterator[tuple[float, _Tail]]:
        """Steps back over one word or pause, to each word end that could have come before it."""
        word, previous = self._word(tail.end), int(self.ends[tail.end]["previous"])
        start, _, previous_state, _, previous_score = self.ends[previous].item()
        sound = tail.sound + self.ends[tail.end]["score"] - previous_score - self._pause_weight(previous, word < 0)
        words, spans, first_phone = tail.words, tail.spans, SILENT
        if word >= 0:
            sound -= self._weight_of(previous_state, (word,), ending=False)
            words, spans = (word, *words), (self._span(tail.end), *spans)
            first_phone = self.network.first_phone[self._node(tail.end)["low"]]
        weights: dict[int, float] = {}
        for end in self._before(start, first_phone).tolist():
            _, _, state, _, score = self.ends[end].item()
            if state not in weights:
                weights[state] = self._weight_of(state, words, ending=True)
            joined = sound + self._pause_weight(end, word < 0)
            yield score + joined + weights[state], _Tail(end, words, spans, joined)

    def _weight_of(self, state: int, words: tuple[int, ...], ending: bool) -> float:
        total = 0.0
        for word in words:
            if (state, word) not in self._steps:
                self._steps[state, word] = self.graph.step(state, word)
            step = self._steps[state, word]
            if step is None:
                return -np.inf
            state, total = step[0], total + step[1]
        return total + float(self.graph.final_weight[state]) if ending else total

    def _before(self, frame: int, phone: int) -> np.ndarray:
        """The word ends at `frame` that `phone` may follow."""
        here = np.arange(*self._frames.searchsorted([frame, frame + 1]))
        return here[self.network.followers[self._node(here)["followers"], phone]]

    def _word(self, end: int) -> int:
        return -1 if self.ends[end]["node"] == PAUSE_NODE else int(self.network.word[self._node(end)["low"]])

    def _span(self, end: int) -> Span:
        start = self._frames[self.ends[end]["previous"]]
        return Span(self.graph.words[self._word(end)], int(start), int(self._frames[end]))

    def _pause_weight(self, end: int, pausing: bool) -> float:
        pronunciation = self._node(end)["low"]
        return 0.0 if pronunciation < 0 else float(self.network.pause_weight[pronunciation, int(pausing)])

    @cached_property
    def _finals(self) -> tuple[np.ndarray, np.ndarray]:
        candidates = self._before(self.frames, SILENT)
        scores = self.ends["score"][candidates] + self.graph.final_weight[self.ends["state"][candidates]]
        scores += [self._pause_weight(end, True) for end in candidates]
        return candidates[scores > -np.inf], scores[scores > -np.inf]

    @cached_property
    def _frames(self) -> np.ndarray:
        return self.ends["frame"].copy()

    def _node(self, ends: int | np.ndarray) -> np.ndarray:
        return self.network.nodes[self.ends["node"][ends]]

    @cached_property
    def _steps(self) -> dict[tuple[int, int], tuple[int, float] | None]:
        return {}
