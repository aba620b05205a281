"""The first few ways to say an intent, however many it has."""

from collections import deque
from collections.abc import Container, Iterator
from itertools import islice

from asr_factory.search.intent_parser import IntentParser

_PHRASINGS_SEEN = 2000  # of one intent
_MAX_STEPS = 500_000
_EASY_WORDS, _MAX_WORDS = 12, 30  # a phrasing is longer than the first only if its intent has none that is not

Words = tuple[str, ...]


class Phrasings:
    def __init__(self, meanings: IntentParser, vocabulary: Container[str]) -> None:
        self._meanings, self._vocabulary = meanings, vocabulary
        self._arriving = meanings.arriving_arcs(vocabulary)

    def of(self, intent: str | None) -> Iterator[Words]:
        """Without skip words such as "please", unless the intent cannot be said without one."""
        meanings, words_left = self._meanings, self._words_left(intent)
        seen: set[Words] = set()
        for shunned in (meanings.skip_phrases, ()):
            for words in islice(self._walk(words_left, intent, shunned), _PHRASINGS_SEEN):
                if words not in seen and (meaning := meanings.resolve(words)) and meaning.intent == intent:
                    seen.add(words)
                    yield words
            if seen:
                return

    def _words_left(self, intent: str | None) -> dict[int, int]:
        """The fewest words from each state to the end of the intent."""
        queue = deque((state, 0) for state, ending in self._meanings.endings.items() if ending == intent)
        left: dict[int, int] = {}
        while queue:
            state, count = queue.popleft()
            if state in left:
                continue
            left[state] = count
            for source, arc in self._arriving.get(state, ()):
                if self._meanings.arc_label[arc] < 0:
                    queue.appendleft((source, count))
                elif count < _MAX_WORDS:
                    queue.append((source, count + 1))
        return left

    def _walk(self, words_left: dict[int, int], intent: str | None, shunned: tuple[Words, ...]) -> Iterator[Words]:
        """Depth first, in the order of the arcs, and never around a loop or toward too long a sentence."""
        meanings, longest = self._meanings, max(_EASY_WORDS, words_left.get(0, 0))
        shunned_set, lengths = set(shunned), {len(phrase) for phrase in shunned if phrase}
        stack: list[tuple[tuple[int, ...], Words]] = [((0,), ())]
        steps_left = _MAX_STEPS + len(meanings.arc_label)
        while stack and steps_left > 0:
            path, words = stack.pop()
            state = path[-1]
            if words and state in meanings.endings and meanings.endings[state] == intent:
                yield words
            for arc in reversed(range(meanings.first_arc[state], meanings.first_arc[state + 1])):
                steps_left -= 1 + len(path) // 100
                label, target = meanings.arc_label[arc], meanings.arc_target[arc]
                if target not in words_left or target in path or target in meanings.fallback_states:
                    continue
                said = words if label < 0 else (*words, meanings.words[label])
                fits = len(said) + words_left[target] <= longest and (label < 0 or said[-1] in self._vocabulary)
                if fits and not any(said[-length:] in shunned_set for length in lengths):
                    stack.append(((*path, target), said))
