"""The intent of a loosely worded command: that of the grammar's nearest sentences by edit distance."""

from collections import deque
from collections.abc import Sequence

from asr_factory.search.intent_parser import EMPTY, IntentMatch, IntentParser

_WORDS_PER_EDIT = 3
_MOST_STEPS = 50_000
_MOST_WORK = 10_000_000  # arcs that were followed, each with the words and slots that are copied for it


def nearest_intent(meanings: IntentParser, words: Sequence[str]) -> IntentMatch | None:
    """None past one edit in three words, and where the nearest differ in meaning, so that no slot is made up."""
    if (exact := meanings.resolve(words)) or len(words) < _WORDS_PER_EDIT:
        return exact
    # Breadth first, with free moves in front: edits, state, position, slots filled, words.
    queue: deque[tuple[int, int, int, frozenset[int], tuple[str, ...]]] = deque([(0, 0, 0, frozenset(), ())])
    seen, found, limit = set(), [], len(words) // _WORDS_PER_EDIT
    work = 0
    while queue and queue[0][0] <= limit:
        edits, state, position, filled, sentence = queue.popleft()
        if (state, position, filled) in seen:
            continue
        seen.add((state, position, filled))
        arcs = range(meanings.first_arc[state], meanings.first_arc[state + 1])
        work += len(arcs) * (1 + len(filled) + len(sentence))
        if len(seen) > _MOST_STEPS or work > _MOST_WORK:
            return None
        if left := position < len(words):
            queue.append((edits + 1, state, position + 1, filled, sentence))
        elif state in meanings.endings:
            found.append(meanings.resolve(sentence))
            limit = edits
        for arc in arcs:
            label, target = meanings.arc_label[arc], meanings.arc_target[arc]
            if label < 0:
                queue.appendleft((edits, target, position, filled | ({label} - {EMPTY}), sentence))
                continue
            longer = (*sentence, meanings.words[label])
            if left and longer[-1] == words[position]:
                queue.appendleft((edits, target, position + 1, filled, longer))
            queue.append((edits + 1, target, position, filled, longer))
    return found[0] if found and all(other == found[0] for other in found) else None
