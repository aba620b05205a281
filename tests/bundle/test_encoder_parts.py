from dataclasses import replace

import numpy as np
import pytest

from asr_factory import InputError
from asr_factory.audio.mfcc import Mfcc
from asr_factory.building.seeds import load_seed
from asr_factory.bundle.bundle import Acoustics, acoustics_to_parts, load_bundle, save_bundle
from asr_factory.bundle.container import read_parts, write_parts
from asr_factory.bundle.front_end_parts import front_end_from_parts, front_end_to_parts
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import PronunciationProbs
from toy_encoder import FILE, model_on, random_encoder

SAMPLES = np.random.default_rng(0).uniform(-0.1, 0.1, 8000)
ENCODER = random_encoder(upsampling=2, dimension=Mfcc().dimension)


@pytest.fixture
def bundle(synthetic, tmp_path):
    trained = load_bundle(synthetic / "en.bundle")
    acoustics = replace(trained.acoustics, model=replace(trained.acoustics.model, front_end=ENCODER))
    save_bundle(replace(trained, acoustics=acoustics), tmp_path / "b")
    return tmp_path / "b"


@pytest.fixture
def refuses(bundle, monkeypatch):
    """Checks that the bundle is damaged once these parts are replaced. None removes one."""
    parts = read_parts(bundle)

    def check(changes, cause=""):
        changed = {name: value for name, value in (parts | changes).items() if value is not None}
        monkeypatch.setattr("asr_factory.bundle.bundle.read_parts", lambda _: changed)
        with pytest.raises(InputError, match=f"is damaged: .*{cause}"):
            load_bundle(bundle)

    return check


def test_loaded_equals_saved(bundle, tmp_path):
    loaded = load_bundle(bundle)
    np.testing.assert_array_equal(loaded.acoustics.model.front_end.frames(SAMPLES), ENCODER.frames(SAMPLES))
    save_bundle(loaded, tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == bundle.read_bytes()


def test_a_seed_has_no_weights_until_it_is_given_them(tmp_path):
    encoder = random_encoder()
    bare = Acoustics(model_on(replace(encoder, weights=None)), SearchSettings(), PronunciationProbs())
    card = {"data": {}, "census": {"phones": {}, "triphones": {}}}
    write_parts(tmp_path / "a.seed", acoustics_to_parts(bare) | {"card": card})
    (tmp_path / "model.safetensors").write_bytes(FILE)
    seed = load_seed(str(tmp_path / "a.seed"))
    assert seed.acoustics.model.front_end.weights is None
    whole = seed.with_encoder(tmp_path).acoustics.model.front_end
    np.testing.assert_array_equal(whole.frames(SAMPLES), encoder.frames(SAMPLES))
    with pytest.raises(InputError, match=r"is a seed.*--seed"):
        load_bundle(tmp_path / "a.seed")


def test_every_array_is_needed_and_checked(refuses):
    arrays = {name: value for name, value in front_end_to_parts(ENCODER).items() if name != "front_end"}
    assert len(arrays) == 5 + 3 * len(ENCODER.weights.matrices)
    for name, value in arrays.items():
        refuses({name: None}, "missing")
        for broken in (value[:-1], value[..., :0], value[None], value.astype(np.float64), [1.0]):
            refuses({name: broken})
        for poison in (np.nan, np.inf, -1e9) if value.dtype.kind == "f" else ():
            poisoned = value.copy()
            poisoned.flat[-1] = poison
            refuses({name: poisoned}, "out of range")


@pytest.mark.parametrize(
    ("key", "values"),
    [
        ("taps", [[], [2], [2, 1], [2, 2], [0, 2], [1, 3], [1.0, 2], "12", 2, None]),
        ("upsampling", [0, 3, 1.0, True, "1"]),
        ("name", [None, 1, ["a"]]),
        ("checksum", [None, 1]),
        ("kind", ["other", "mfcc", None]),
    ],
)
def test_every_setting_is_checked(refuses, bundle, key, values):
    parts = read_parts(bundle)
    assert front_end_from_parts(parts).taps == (1, 2)
    for value in values:
        refuses({"front_end": parts["front_end"] | {key: value}})
