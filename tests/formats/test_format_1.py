"""What the first release wrote, every later one reads. If one of these fails, mend the code and not the files."""

import json
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path

import numpy as np
import pytest

import asr_factory
from asr_factory.audio.reading import read_audio
from asr_factory.bundle import formats
from asr_factory.bundle.bundle import load_bundle, save_bundle
from asr_factory.bundle.container import read_parts, stored_format
from asr_factory.spec.loading import load_spec
from asr_factory.training.recipe import load_recipe

FOLDER = Path(__file__).parent / "1"
EXPECTED = json.loads((FOLDER / "expected.json").read_bytes())
each_bundle = pytest.mark.parametrize("name", EXPECTED["bundles"])


def assert_holds(found, expected, tolerance=0):
    """Later versions may add keys."""
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_holds(found[key], value, tolerance)
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_holds(*pair, tolerance)
    elif isinstance(expected, np.ndarray):
        np.testing.assert_array_equal(found, expected, strict=True)
    else:
        assert found == (pytest.approx(expected, abs=tolerance) if isinstance(expected, float) else expected)


@pytest.fixture(params=["this format", "a later format"])
def any_format(request, monkeypatch):
    """Also as a later version, whose format has one more step."""
    if request.param == "a later format":
        monkeypatch.setattr(formats, "STEPS", (*formats.STEPS, lambda parts: dict(parts)))


@each_bundle
def test_a_bundle_opens_whole(name, tmp_path, any_format):
    save_bundle(load_bundle(FOLDER / name), tmp_path / name)
    assert_holds(read_parts(tmp_path / name), read_parts(FOLDER / name))
    assert (stored_format(FOLDER / name), stored_format(tmp_path / name)) == (1, formats.newest_format())
    assert_holds(asr_factory.inspect(FOLDER / name), EXPECTED["bundles"][name]["inspect"])


@each_bundle
def test_a_bundle_recognizes_alike(name, any_format):
    recognizer, model = asr_factory.load(FOLDER / name), load_bundle(FOLDER / name).acoustics.model
    for clip, expected in EXPECTED["bundles"][name]["clips"].items():
        assert_holds(asdict(recognizer.recognize(FOLDER / clip)), expected["result"], 0.035)
        samples, stream = read_audio(FOLDER / clip).samples, recognizer.stream()
        assert [result.text for result in stream.feed(samples) + stream.finish()] == [expected["result"]["text"]]
        # The clips are easy, and would be recognized even if a part were misread.
        scores = model.score(model.scorer_input(model.features(model.front_end.frames(samples))))
        assert scores.max(axis=1).mean() == pytest.approx(expected["best_score"], abs=0.15)


@each_bundle
def test_its_language_pronounces_another_grammar(name, tmp_path):
    (tmp_path / "g.txt").write_text("dr 2\nhelp me\n")
    assert (
        asr_factory.load(FOLDER / name, grammar=tmp_path / "g.txt").recognize(FOLDER / "help-me.flac").text == "help me"
    )


def test_an_adapted_bundle_adapts_again_and_keeps_its_words(tmp_path, any_format):
    asr_factory.adapt(FOLDER / "encoder.bundle", FOLDER / "clips.tsv", tmp_path / "b", method="map")
    before, after = (load_bundle(path).personal for path in (FOLDER / "encoder.bundle", tmp_path / "b"))
    assert after.digests[: len(before.digests)] == before.digests
    assert after.statistics.tokens.sum() > before.statistics.tokens.sum()
    assert asr_factory.load(tmp_path / "b").recognize(FOLDER / "water.flac").text == "water"


def test_recognizing_needs_nothing_but_the_numeric_libraries():
    """numba imports scipy wherever that is installed, so its absence has to be tried."""
    absent = ["scipy", "pydantic", "yaml", "phonemizer", "panphon", "huggingface_hub", "safetensors", "threadpoolctl"]
    script = (
        f"import sys; sys.modules.update(dict.fromkeys({absent})); import asr_factory\n"
        f"for name in {list(EXPECTED['bundles'])}: print(asr_factory.load(name).recognize('water.flac').text)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=FOLDER, text=True).split() == ["water"] * 2


@pytest.mark.parametrize("name", EXPECTED["specs"])
def test_a_spec_says_the_same(name):
    assert_holds(load_spec(FOLDER / name).to_json(), EXPECTED["specs"][name])


def test_the_files_that_a_spec_names_are_read():
    assert asr_factory.check(FOLDER / "spec.yaml", corpus=FOLDER / "clips.tsv")["data"]["utterances"] == 3


def test_the_recipe_says_the_same():
    assert_holds(load_recipe(FOLDER / "recipe.yaml").model_dump(mode="json", by_alias=True), EXPECTED["recipe"])
