"""Reading sentences out of a search's word ends: the best one, and its rivals."""

import heapq
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.search.network import PAUSE_NODE, Network
from asr_factory.search.word_graph import WordGraph

_RIVAL_BEAM = 12.0  # a sentence this far behind has no weight worth reporting
_STEPS_PER_SENTENCE = 200  # bounds the work, since many paths spell the same words
_MOST_TRIED_PER_STEP = 1000  # word ends, on average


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

    def later(self, frames: int) -> "Hypothesis":
        return Hypothesis(
            tuple(Span(word, start + frames, end + frames) for word, start, end in self.spans), self.score
        )


class _Endings:
    """The last words of sentences, each known by a number, so that no step costs more in a longer sentence."""

    NONE = 0

    def __init__(self, graph: WordGraph) -> None:
        self._graph = graph
        self._parts = [(-1, -1)]  # by number: the first word, and the rest
        self._numbers: dict[tuple[int, int], int] = {}
        self._steps: dict[tuple[int, int], tuple[int, float]] = {}
        self._weights: dict[tuple[int, int], float] = {}

    def after(self, word: int, ending: int) -> int:
        if (word, ending) not in self._numbers:
            self._numbers[word, ending] = len(self._parts)
            self._parts.append((word, ending))
        return self._numbers[word, ending]

    def step(self, state: int, word: int) -> tuple[int, float]:
        if (state, word) not in self._steps:
            self._steps[state, word] = self._graph.step(state, word) or (-1, -np.inf)
        return self._steps[state, word]

    def weight(self, state: int, ending: int) -> float:
        """Of these words from `state` on, and of the sentence's end."""
        walked = []
        while state >= 0 and ending != self.NONE and (state, ending) not in self._weights:
            word, rest = self._parts[ending]
            target, weight = self.step(state, word)
            walked.append((state, ending, weight))
            state, ending = target, rest
        if state < 0:
            total = -np.inf
        else:
            total = float(self._graph.final_weight[state]) if ending == self.NONE else self._weights[state, ending]
        for state, ending, weight in reversed(walked):
            self._weights[state, ending] = total = weight + total
        return total


class _Tail(NamedTuple):
    """A word end and all that follows it to the end of the clip."""

    end: int
    words: int  # those after the word end, as one of the `_Endings`
    later: "_Tail | None"  # that of the next word end
    sound: float  # their score without the word graph's weights


class Lattice:
    def __init__(self, ends: np.ndarray, frames: int, network: Network, graph: WordGraph) -> None:
        """`ends` is of WORD_END."""
        self.ends, self.frames, self.network, self.graph = ends, frames, network, graph
        self._frames = ends["frame"]
        candidates = self._before(frames, SILENT)
        scores = ends["score"][candidates] + graph.final_weight[ends["state"][candidates]]
        scores += [self._pause_weight(end, True) for end in candidates]
        self._finals = candidates[scores > -np.inf], scores[scores > -np.inf]

    def best(self, states: Sequence[int] | None = None) -> Hypothesis | None:
        """None when no path reached the end of a sentence, or did so in one of these `states` of the word graph."""
        candidates, scores = self._finals
        if states is not None:
            wanted = np.isin(self.ends["state"][candidates], states)
            candidates, scores = candidates[wanted], scores[wanted]
        return Hypothesis(self._spans(int(candidates[scores.argmax()])), float(scores.max())) if len(scores) else None

    def so_far(self) -> tuple[str, ...]:
        return tuple(span.word for span in self.spans_so_far())

    def spans_so_far(self) -> tuple[Span, ...]:
        """The words of the best path to the latest word end, be it a whole sentence or not."""
        first = bisect_left(self._frames, self._frames[-1])
        return self._spans(first + int(self.ends["score"][first:].argmax()))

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
        found, order, endings = {best.words: best}, count(), _Endings(self.graph)
        queue = []
        for end, score in zip(*(column.tolist() for column in self._finals), strict=True):
            if score > best.score - beam:
                queue.append((-score, next(order), _Tail(end, endings.NONE, None, self._pause_weight(end, True))))
        heapq.heapify(queue)
        seen: set[tuple[int, int]] = set()
        steps = wanted * _STEPS_PER_SENTENCE + self.frames
        tries = steps * _MOST_TRIED_PER_STEP
        while queue and len(found) < wanted and len(seen) < steps and tries > 0:
            cost, _, tail = heapq.heappop(queue)
            if (tail.end, tail.words) in seen:
                continue
            seen.add((tail.end, tail.words))
            if tail.end == 0:
                rival = Hypothesis(self._spans_after(tail), min(-cost, best.score))
                found.setdefault(rival.words, rival)
                continue
            for score, longer in self._extend(tail, endings):
                tries -= 1
                if score > best.score - beam:
                    heapq.heappush(queue, (-score, next(order), longer))
        return sorted(found.values(), key=lambda hypothesis: -hypothesis.score)

    def _spans_after(self, tail: _Tail) -> tuple[Span, ...]:
        ends = []
        while tail.later:
            tail = tail.later
            ends.append(tail.end)
        return tuple(self._span(end) for end in ends if self._word(end) >= 0)

    def _extend(self, tail: _Tail, endings: _Endings) -> Iterator[tuple[float, _Tail]]:
        """Steps back over one word or pause, to each word end that could have come before it."""
        word, previous = self._word(tail.end), int(self.ends[tail.end]["previous"])
        start, _, previous_state, _, previous_score = self.ends[previous].item()
        sound = tail.sound + self.ends[tail.end]["score"] - previous_score - self._pause_weight(previous, word < 0)
        words, first_phone = tail.words, SILENT
        if word >= 0:
            sound -= endings.step(previous_state, word)[1]
            words = endings.after(word, words)
            first_phone = self.network.first_phone[self._node(tail.end)["low"]]
        for end in self._before(start, first_phone).tolist():
            _, _, state, _, score = self.ends[end].item()
            joined = sound + self._pause_weight(end, word < 0)
            yield score + joined + endings.weight(state, words), _Tail(end, words, tail, joined)

    def _before(self, frame: int, phone: int) -> np.ndarray:
        """The word ends at `frame` that `phone` may follow. `searchsorted` would first copy all their frames."""
        here = np.arange(bisect_left(self._frames, frame), bisect_left(self._frames, frame + 1))
        return here[self.network.followers[self._node(here)["followers"], phone]]

    def _word(self, end: int) -> int:
        return -1 if self.ends[end]["node"] == PAUSE_NODE else int(self.network.word[self._node(end)["low"]])

    def _span(self, end: int) -> Span:
        start = self._frames[self.ends[end]["previous"]]
        return Span(self.graph.words[self._word(end)], int(start), int(self._frames[end]))

    def _pause_weight(self, end: int, pausing: bool) -> float:
        pronunciation = self._node(end)["low"]
        return 0.0 if pronunciation < 0 else float(self.network.pause_weight[pronunciation, int(pausing)])

    def _node(self, ends: int | np.ndarray) -> np.ndarray:
        return self.network.nodes[self.ends["node"][ends]]
