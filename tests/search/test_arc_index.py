from itertools import accumulate, chain, product
from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

from asr_factory.search import arc_index
from asr_factory.search.intent_parser import EMPTY, IntentParser, SlotValue

STATES, WORDS = 6, ("a", "b")
ARCS = st.lists(st.tuples(st.integers(-3, len(WORDS) - 1), st.integers(0, STATES - 1)), max_size=4)


def parser_of(arcs, endings, words=WORDS, slots=2):
    labels, targets = zip(*chain(*arcs), strict=True) if any(arcs) else ((), ())
    values = tuple(SlotValue("n", number) for number in range(slots))
    return IntentParser(words, (0, *accumulate(map(len, arcs))), labels, targets, values, endings)


@given(st.lists(ARCS, min_size=STATES, max_size=STATES), st.sets(st.integers(0, STATES - 1), min_size=1, max_size=2))
def test_the_index_changes_no_meaning(arcs, endings):
    sentences = [words for length in range(5) for words in product(WORDS, repeat=length)]

    def meanings(few):
        with patch.object(arc_index, "FEW", few):
            return list(map(parser_of(arcs, {state: str(state) for state in endings}).resolve, sentences))

    assert meanings(0) == meanings(1) == meanings(100)


def test_few_values_of_a_large_range_are_tried():
    """Each has two readings, so that no single next word belongs to it."""
    words, count = (*"0123456789", "number"), 1000
    arcs = [[], []]
    for number in range(count):
        start, digits = len(arcs), [int(digit) for digit in f"{number:03}"]
        arcs[0].append((-2 - number, start))
        arcs += [[(EMPTY, start + 1), (10, start + 1)], [(digits[0], start + 2)], [(digits[1], start + 3)]]
        arcs.append([(digits[2], 1)])
    parser = parser_of(arcs, {1: "Set"}, words, count)
    index = arc_index.ArcIndex(parser.first_arc, parser.arc_label, parser.arc_target, parser.endings)
    assert index.candidates(0, [10, 1, 2, 3, len(words)], 0) == index.candidates(0, [1, 2, 3, len(words)], 0) == [123]
    assert parser.resolve(["number", "9", "0", "7"]).slots == {"n": 907}
