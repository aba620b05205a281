"""The meaning of a loosely worded command: that of the grammar's sentence that is fewest edits away."""

from collections import deque
from collections.abc import Sequence

from asr_factory.search.meanings import Meaning, Meanings

_WORDS_PER_EDIT = 3


def nearest_meaning(meanings: Meanings, words: Sequence[str]) -> Meaning | None:
    """None past one edit in three words. Breadth first over states and positions, with free moves in front."""
    if (exact := meanings.resolve(words)) or len(words) < _WORDS_PER_EDIT:
        return exact
    queue: deque[tuple[int, int, int, tuple[str, ...]]] = deque([(0, 0, 0, ())])
    seen = set()
    while queue:
        edits, state, position, sentence = queue.popleft()
        if edits > len(words) // _WORDS_PER_EDIT:
            break
        if (state, position) in seen:
            continue
        seen.add((state, position))
        left = position < len(words)
        if not left and state in meanings.endings:
            return meanings.resolve(sentence)
        if left:
            queue.append((edits + 1, state, position + 1, sentence))
        for arc in range(meanings.first_arc[state], meanings.first_arc[state + 1]):
            label, target = meanings.arc_label[arc], meanings.arc_target[arc]
            if label < 0:
                queue.appendleft((edits, target, position, sentence))
            elif left and meanings.words[label] == words[position]:
                queue.appendleft((edits, target, position + 1, (*sentence, words[position])))
            elif not _fills_a_slot(meanings, target):  # a value that nobody said must not be made up
                queue.append((edits + 1, target, position, (*sentence, meanings.words[label])))
    return None


def _fills_a_slot(meanings: Meanings, state: int) -> bool:
    labels = meanings.arc_label[meanings.first_arc[state] : meanings.first_arc[state + 1]]
    return any(label < -1 and not meanings.slot_values[-2 - label].fixed for label in labels)
