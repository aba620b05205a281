import json
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.errors import InputError
from asr_factory.search.intent_parser import EMPTY, IntentMatch, IntentParser, SlotValue

# go [home {room}], with a fixed room and an empty loop
MEANINGS = IntentParser(
    words=("go", "home"),
    first_arc=(0, 1, 3, 5, 6, 6),
    arc_label=(-2, EMPTY, 0, 1, EMPTY, -3),
    arc_target=(1, 1, 2, 3, 4, 4),
    slot_values=(SlotValue("room", ["any"], fixed=True), SlotValue("room", 7)),
    endings={4: "Go"},
    urgent=("Go",),
    skip_phrases=(("please",),),
)


def test_a_spoken_slot_replaces_a_fixed_one():
    assert MEANINGS.resolve(["go"]) == IntentMatch("Go", {"room": ["any"]}, urgent=True)
    assert MEANINGS.resolve(["go", "please", "home"]) == IntentMatch("Go", {"room": 7}, urgent=True)


@pytest.mark.parametrize("words", [[], ["home"], ["go", "go"], ["go", "away"]])
def test_other_sentences_mean_nothing(words):
    assert MEANINGS.resolve(words) is None


def test_changing_a_result_does_not_change_the_next():
    MEANINGS.resolve(["go"]).slots["room"].clear()
    assert MEANINGS.resolve(["go"]).slots == {"room": ["any"]}


def test_loaded_equals_saved():
    assert IntentParser.from_json(json.loads(json.dumps(MEANINGS.to_json()))) == MEANINGS


@pytest.mark.parametrize(
    "change",
    [
        {"arc_target": [1, 1, 2, 3, 4, 5]},
        {"arc_target": [1, 1, 2, 3, 4, -1]},
        {"arc_label": [-4, 0, 0, 0, 0, 0]},
        {"arc_label": [2, 0, 0, 0, 0, 0]},
        {"first_arc": [0, 9, 3, 5, 6, 6]},
        {"first_arc": []},
        {"endings": [[4, 5]]},
        {"slot_values": [["room", float("nan"), True], ["room", 7, False]]},
        {"words": "go"},
    ],
)
def test_damage_is_refused(change):
    with pytest.raises(InputError, match="damaged"):
        IntentParser.from_json(MEANINGS.to_json() | change)


values = st.recursive(st.none() | st.integers(-4, 7) | st.text("go", max_size=2), st.lists, max_leaves=8)


@given(st.sampled_from(sorted(MEANINGS.to_json())), values)
def test_whatever_loads_can_be_used(key, value):
    with suppress(InputError):
        meaning = IntentParser.from_json(MEANINGS.to_json() | {key: value}).resolve(["go", "please", "home"])
        assert meaning is None or isinstance(meaning.slots, dict)


@pytest.mark.parametrize(("length", "meaning"), [(5_000, IntentMatch("Go", {"room": [7] * 5_000})), (50_000, None)])
def test_a_long_chain_of_slots_is_followed_up_to_the_limit(length, meaning):
    first_arc, labels = (*range(length + 2), length + 1), (0, *[-2] * length)
    arcs = {"first_arc": first_arc, "arc_label": labels, "arc_target": tuple(range(1, length + 2))}
    chain = replace(MEANINGS, **arcs, slot_values=MEANINGS.slot_values[1:], endings={length + 1: "Go"}, urgent=())
    assert chain.resolve(["go"]) == meaning
