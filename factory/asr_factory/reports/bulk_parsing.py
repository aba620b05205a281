"""The meanings of many sentences at once. Sentences that begin alike share that part of the parse."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

from asr_factory.reports.near_strings import common_prefix
from asr_factory.search.intent_parser import EMPTY, IntentMatch, IntentParser

_END = -1  # stands for the word after a sentence's last
_MOST_PATHS = 5000  # a grammar that is more ambiguous, or fills slots in an empty loop, is parsed sentence by sentence


class _Path(NamedTuple):
    state: int
    fallbacks: int
    slots: tuple[int, ...]  # the labels of the arcs that filled them


class _TooManyPathsError(Exception):
    pass


def resolve_each(parser: IntentParser, sentences: Iterable[Sequence[str]]) -> Iterator[IntentMatch | None]:
    """As `parser.resolve` of each, and fastest on sorted sentences. Equal meanings may be one object."""
    numbers = {word: number for number, word in enumerate(parser.words)}
    steps = cache(lambda state: _steps_from(parser, state))
    meaning = cache(lambda intent, slots: _meaning_of(parser, intent, slots))
    reached: list[set[_Path]] = [{_Path(0, 0, ())}]  # after each word of `read`
    read: list[int] = []

    def after(paths: set[_Path], word: int) -> set[_Path]:
        if len(paths) > _MOST_PATHS:
            raise _TooManyPathsError
        return {
            _Path(step.state, fallbacks + step.fallbacks, slots + step.slots)
            for state, fallbacks, slots in paths
            for step in steps(state).get(word, ())
        }

    is_tractable = True
    for words in sentences:
        endings: set[_Path] = set()
        if is_tractable:
            labels = [numbers.get(word, len(numbers)) for word in words]
            shared = common_prefix(read, labels)
            read, reached = labels, reached[: shared + 1]
            try:
                for label in labels[shared:]:
                    reached.append(after(reached[-1], label))
                endings = after(reached[-1], _END)
            except _TooManyPathsError:
                is_tractable = False
        fewest = min((path.fallbacks for path in endings), default=0)
        best = {(parser.endings[path.state], path.slots) for path in endings if path.fallbacks == fewest}
        # Only the parser knows which of several readings comes first.
        yield meaning(*best.pop()) if len(best) == 1 else parser.resolve(words)


def _steps_from(parser: IntentParser, start: int) -> dict[int, set[_Path]]:
    """By word: every way to read it next."""
    steps: defaultdict[int, set[_Path]] = defaultdict(set)
    pending = [_Path(start, 0, ())]
    seen = set(pending)
    for path in pending:  # it grows
        if path.state in parser.endings:
            steps[_END].add(path)
        for arc in range(parser.first_arc[path.state], parser.first_arc[path.state + 1]):
            label, target = parser.arc_label[arc], parser.arc_target[arc]
            slots = (*path.slots, label) if label < EMPTY else path.slots
            step = _Path(target, path.fallbacks + (target in parser.fallback_states), slots)
            if label >= 0:
                steps[label].add(step)
            elif step not in seen:
                seen.add(step)
                pending.append(step)
        if len(pending) > _MOST_PATHS:
            raise _TooManyPathsError
    return steps


def _meaning_of(parser: IntentParser, intent: str | None, slots: tuple[int, ...]) -> IntentMatch | None:
    """By parsing the empty sentence with a grammar of this path alone."""
    count = len(slots)
    path = replace(
        parser,
        words=(),
        first_arc=(*range(count + 1), count),
        arc_label=slots,
        arc_target=tuple(range(1, count + 1)),
        endings={count: intent},
        fallback_states=frozenset(),
    )
    return path.resolve(())
