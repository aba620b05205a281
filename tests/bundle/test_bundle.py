import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import asr_factory
from asr_factory import InputError
from asr_factory.bundle.bundle import load_bundle, save_bundle
from asr_factory.bundle.container import read_parts, write_parts

FOLDER = Path(__file__).parent.parent / "formats" / "1"
STORED = {name: read_parts(FOLDER / f"{name}.bundle") for name in ("cepstra", "encoder")}


@pytest.fixture
def bundle(synthetic):
    return synthetic / "en.bundle"


def test_loaded_equals_saved(bundle, tmp_path):
    save_bundle(load_bundle(bundle), tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == bundle.read_bytes()


def test_it_names_no_folder_of_its_builder(bundle, synthetic):
    assert str(synthetic) not in json.dumps([v for v in read_parts(bundle).values() if not isinstance(v, np.ndarray)])


@pytest.fixture
def refuses(monkeypatch):
    def check(parts, cause):
        monkeypatch.setattr("asr_factory.bundle.bundle.read_parts", lambda _: parts)
        with pytest.raises(InputError, match=f"^b: is damaged: .*{cause}"):
            load_bundle(Path("b"))

    return check


@pytest.mark.parametrize("parts", STORED.values(), ids=STORED)
def test_every_array_is_checked_before_a_kernel_sees_it(parts, refuses):
    arrays = {name: value for name, value in parts.items() if isinstance(value, np.ndarray)}
    assert len(arrays) > 40
    for name, value in arrays.items():
        poisoned = value.copy()
        poisoned.flat[-1] = np.nan if value.dtype.kind == "f" else np.iinfo(np.int32).max * (value.itemsize > 1)
        for broken in (value[..., :-1], value.astype(np.float16), *([poisoned] * (value.itemsize > 1))):
            refuses(parts | {name: broken}, "")


@pytest.mark.parametrize("parts", STORED.values(), ids=STORED)
def test_every_part_is_needed_and_has_its_type(parts, refuses):
    optional = {"model/floored", "personal/base/model/floored", "personal", "learned"}
    for name in parts:
        if name not in optional:
            refuses({key: value for key, value in parts.items() if key != name}, "missing")
        refuses(parts | {name: "text" if isinstance(parts[name], np.ndarray) else np.zeros(2)}, "")


def nested(depth):
    return [nested(depth - 1)] if depth else []


def with_word(parts, word):
    return {"graph/words": [word, *parts["graph/words"][1:]]}


def without(table, key):
    return {name: value for name, value in table.items() if name != key}


# By cause. Each part is well formed alone.
MISFITS = {
    "not in the order": lambda p: {"graph/arc_word": p["graph/arc_word"][::-1]},
    "backs off in a circle": lambda p: {"graph/backoff_target": 0 * p["graph/backoff_target"]},
    "a grammar backs off": lambda p: {"task": p["task"] | {"kind": "grammar"}},
    "word list has an item twice": lambda p: with_word(p, p["graph/words"][1]),
    "learned words has an item twice": lambda p: with_word(p, "<water>"),
    "malformed item": lambda p: with_word(p, "two\nlines"),
    "empty or malformed": lambda p: with_word(p, "\ud800"),
    "not the adapted one's": lambda p: {"personal/base/tree/members": ~p["personal/base/tree/members"]},
    "code is malformed": lambda p: {"language": p["language"] | {"code": ["en"]}},
    "card.porting is missing": lambda p: {"card": without(p["card"], "porting")},
    "card.adaptation has the wrong type": lambda p: {"card": p["card"] | {"adaptation": 1}},
    "card.data.hours is out of range": lambda p: {"card": p["card"] | {"data": p["card"]["data"] | {"hours": 10**400}}},
    "nested too deeply": lambda p: {"card": p["card"] | {"training": nested(200)}},
}


@pytest.mark.parametrize("cause", MISFITS)
def test_parts_that_do_not_fit_are_refused(cause, refuses):
    refuses(STORED["encoder"] | MISFITS[cause](STORED["encoder"]), cause)


def test_a_grammar_with_a_dead_end_is_refused(refuses):
    parts = STORED["cepstra"]
    first, final = parts["graph/first_arc"], parts["graph/final_weight"]
    unfinished = np.flatnonzero(final == -np.inf)
    assert len(unfinished) > 3
    for state in unfinished:
        looping = parts["graph/arc_target"].copy()
        looping[first[state] : first[state + 1]] = state
        refuses(parts | {"graph/arc_target": looping}, "cannot end")


def test_inspect_verifies_the_language_too(tmp_path):
    parts = STORED["cepstra"]
    write_parts(tmp_path / "b", parts | {"language": parts["language"] | {"text": {"case": "upper"}}})
    with pytest.raises(InputError, match="its language is damaged"):
        asr_factory.inspect(tmp_path / "b")


@pytest.mark.parametrize("layers", [["layers/0"], ["network/0", "network/1", "network/2"]])
def test_weights_that_overflow_together_give_an_error_and_no_number(layers, tmp_path):
    parts = STORED["cepstra"]
    large = {f"{layer}/weight": np.full_like(parts[f"{layer}/weight"], 1e6) for layer in layers}
    write_parts(tmp_path / "b", parts | large)
    with pytest.raises(InputError, match="gives numbers out of range"):
        asr_factory.load(tmp_path / "b").recognize(FOLDER / "help-me.flac")


def test_what_would_not_load_is_not_saved(tmp_path):
    loaded = load_bundle(FOLDER / "cepstra.bundle")
    model = replace(loaded.acoustics.model, self_loop_prob=loaded.acoustics.model.self_loop_prob * np.nan)
    with pytest.raises(InputError, match="would not load: model/stay"):
        save_bundle(replace(loaded, acoustics=replace(loaded.acoustics, model=model)), tmp_path / "b")
    assert not list(tmp_path.iterdir())
