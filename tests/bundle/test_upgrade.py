"""Today's files, as a later version with a higher format and more measures would open them."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import asr_factory
from asr_factory.building.seeds import load_seed
from asr_factory.bundle import calibration_parts, formats
from asr_factory.bundle.calibration_parts import calibration_from_json, calibration_to_json
from asr_factory.bundle.container import read_parts, write_parts
from asr_factory.search.confidence import Calibration, probability

FOLDER = Path(__file__).parent.parent / "formats" / "1"


def add_steps(monkeypatch, *steps):
    monkeypatch.setattr(formats, "STEPS", (*formats.STEPS, *steps))


def renaming(old, new):
    return lambda parts: {name: part for name, part in parts.items() if name != old} | {new: parts[old]}


def test_each_file_passes_through_the_steps_after_its_own_format_in_order(tmp_path, monkeypatch):
    for name in "abc":
        add_steps(monkeypatch, lambda parts, name=name: {"steps": parts["steps"] + name})
        write_parts(tmp_path / name, {"steps": ""})
    assert [read_parts(tmp_path / name)["steps"] for name in "abc"] == ["bc", "c", ""]


def test_a_converted_bundle_recognizes_alike_and_its_file_is_untouched(tmp_path, monkeypatch):
    expected = asr_factory.load(FOLDER / "encoder.bundle").recognize(FOLDER / "water.flac")
    write_parts(path := tmp_path / "b", renaming("settings", "oldest")(read_parts(FOLDER / "encoder.bundle")))
    before = path.read_bytes(), path.stat().st_mtime_ns
    add_steps(monkeypatch, renaming("oldest", "older"), renaming("older", "settings"))
    assert asr_factory.load(path).recognize(FOLDER / "water.flac") == expected
    assert (path.read_bytes(), path.stat().st_mtime_ns) == before


@pytest.mark.parametrize("name", ["encoder", "mfcc"])
def test_the_shipped_seeds_open_under_a_higher_format(name, monkeypatch):
    add_steps(monkeypatch, lambda parts: parts | {"card": parts["card"] | {"licence": "converted"}})
    assert load_seed(name).card["licence"] == "converted"


def test_what_a_step_cannot_convert_is_damaged(monkeypatch):
    add_steps(monkeypatch, renaming("absent", "settings"))
    with pytest.raises(asr_factory.InputError, match="is damaged: 'absent' is missing"):
        asr_factory.load(FOLDER / "cepstra.bundle")


@pytest.fixture
def stated():
    return read_parts(FOLDER / "cepstra.bundle")["calibration"]


def test_a_later_measure_changes_no_confidence(stated, monkeypatch):
    before = calibration_from_json(stated).sentence
    monkeypatch.setitem(calibration_parts._MEASURES, "sentence", ("later", *calibration_parts._MEASURES["sentence"]))
    measures = np.random.default_rng(0).normal(0, 0.3, (20, len(before) + 1))
    after = calibration_from_json(stated).sentence
    np.testing.assert_allclose(probability(after, measures), probability(before, measures[:, 1:]))


def test_a_later_part_may_be_absent_and_is_kept_where_it_is_there(stated, monkeypatch):
    @dataclass(frozen=True)
    class Later(Calibration):
        later: np.ndarray | None = None

    monkeypatch.setattr(calibration_parts, "Calibration", Later)
    monkeypatch.setitem(calibration_parts._MEASURES, "later", ("constant",))
    assert "later" not in calibration_to_json(calibration_from_json(stated))
    assert calibration_to_json(calibration_from_json(stated | {"later": {"constant": 2.0}}))["later"] == {"constant": 2}


def test_what_the_first_format_held_may_not_be_absent(stated):
    with pytest.raises(KeyError, match="spotted"):
        calibration_from_json({part: weights for part, weights in stated.items() if part != "spotted"})
    del stated["sentence"]["rivals"]
    with pytest.raises(KeyError, match="rivals"):
        calibration_from_json(stated)
