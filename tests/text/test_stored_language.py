import copy
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asr_factory.errors import InputError
from asr_factory.text.language import Language
from asr_factory.text.normalizer import UnspeakableError

TEXT = "L'eau des 2 chambres à 21h30, 1er camping, 3,50 €"


def test_loaded_equals_saved_with_no_file_left(tmp_path, with_lexicon, shipped):
    own = with_lexicon("fr", "eau o\nlac l a k\n", own_phones=True)
    languages = [with_lexicon("fr", "eau o o\ndes + d ɛ\n"), shipped("fr").restricted_to(shipped("fr").inventory[1:])]
    (tmp_path / "lexicon.txt").unlink()
    for language in languages:
        loaded = Language.from_json(json.loads(json.dumps(language.to_json(), sort_keys=True)))
        assert loaded.to_json() == language.to_json()
        assert loaded.pronounce(loaded.normalize(TEXT)) == language.pronounce(language.normalize(TEXT))
        assert loaded.inventory == language.inventory
    assert Language.from_json(own.to_json()).pronounce(["eau", "cal"]).lexicon == {
        "eau": (("o",),),
        "cal": (("k", "a", "l"),),
    }


@pytest.mark.parametrize(
    "change",
    [
        {"version": 2},
        {"text": []},
        {"surprise": 1},
        {"overrides": {"a": []}},
        {"own_entries": {"a": ["Q"]}},
        {"own_entries": {"a": [" "]}},
        {"phones": {"lexicon": "words.txt"}},
        {"restriction": []},
        pytest.param({"phones": {"classes": {"many": ["a"] * 1001}}}, id="a huge class"),
    ],
    ids=str,
)
def test_a_damaged_language_is_refused(shipped, change):
    with pytest.raises(InputError, match=r"x\.bundle: its language is damaged"):
        Language.from_json(shipped("fr").to_json() | change, "x.bundle")


def test_patterns_and_templates_in_rules_are_only_text(shipped):
    stored = shipped("en").to_json()
    stored["text"]["numbers"]["units"]["(a+)+$"] = ["x", "x"]
    stored["text"]["numbers"]["time"]["other"] = "{hours.real} {minutes}"
    language = Language.from_json(stored)
    assert language.normalize("1 " + "a" * 60 + "!") == ("one", "a" * 60)
    assert language.normalize("1:30") == ("hours", "real", "thirty")


def places(node, keys=()):
    yield keys
    children = node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ()
    for key, child in list(children)[: 20 if len(keys) < 3 else 2]:
        yield from places(child, (*keys, key))


@settings(max_examples=100)
@given(data=st.data(), value=st.sampled_from([None, 0, -1, "", " ", "1", "(", "a b", [], {}, ["1"], {"1": "1"}]))
def test_any_changed_value_gives_a_language_or_a_message(shipped, data, value):
    stored = shipped("fr").to_json()
    *path, last = data.draw(st.sampled_from([keys for keys in places(stored) if keys]))
    node = stored
    for key in path:
        node = node[key]
    node[last] = copy.deepcopy(value)
    try:
        language = Language.from_json(stored)
        result = language.pronounce(language.normalize(TEXT))
    except (InputError, UnspeakableError):
        return
    assert all(variants and all(variants) for variants in result.lexicon.values())


def test_tables_cannot_blow_a_word_up(shipped):
    stored = shipped("fr").restricted_to(shipped("fr").inventory).to_json() | {"sequences": {"a": ["a"] * 20}}
    said = Language.from_json(stored).pronounce(["oui", "ba" * 60])
    assert list(said.lexicon) == ["oui"]
    assert "more than 1000 phones" in said.missing["ba" * 60]
