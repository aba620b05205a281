"""Every stage of the shipped recipe, on a few minutes of real speech and a toy encoder, with all sizes cut down."""

import json

import pytest
import yaml

import asr_factory
from asr_factory.bundle.bundle import load_bundle
from asr_factory.bundle.container import read_parts
from asr_factory.seeding import calibration, padding, trials
from asr_factory.seeding.recipe import load_seed_recipe
from asr_factory.seeding.train import Folders, train_seeds
from asr_factory.seeding.tuning import optimization, verifier_trials
from running import manifest_rows, write_rows
from toy_encoder import CHECKSUM, FILE, NAME

FEW = {"iterations": 2, "align_every": 2}
SMALL = {"draws": 1, "word_draws": 1, "size": {"states": 1500, "gaussians": 3000}}
CREDIT = {"credit": "AN4", "licence": "CMU"}


@pytest.fixture(scope="module")
def made(speech, tmp_path_factory):
    folder, rows = tmp_path_factory.mktemp("seeds"), manifest_rows(speech / "an4/train.tsv")
    speakers = sorted({row["speaker"] for row in rows})
    parts = {"train": speakers[:24], "more": speakers[24:28], "untranscribed": speakers[28:30]}
    for name, own in parts.items():
        write_rows(folder / f"{name}.tsv", [row for row in rows if row["speaker"] in own][::5])
    write_rows(folder / "noise.tsv", manifest_rows(speech / "noise/all.tsv")[:80:20])
    (folder / "model.safetensors").write_bytes(FILE)
    recipe = {
        "extends": "seed",
        "sets": [{"name": "an4", "path": "train.tsv", "languages": ["en"], **CREDIT}],
        "test_sets": [],
        "noises": {"path": "noise.tsv"},
        "held_out": {"languages": [], "speakers": 0.12},
        "aligner": {"stages": ["flat-start", "monophones"], "monophones": {"iterations": 6}},
        "mfcc": SMALL | {"lda": FEW, "sat": FEW, "network": {"epochs": 1, "width": 16, "bottleneck": 8}},
        "encoder": SMALL
        | {"name": NAME, "checksum": CHECKSUM, "taps": [1, 2], "reduced": 32, "refine": FEW}
        | {"lda": FEW | {"dimension": 16}, "network": {"epochs": 10, "width": 48, "bottleneck": 24}},
        "tuning": {
            "sets": [{"name": "more", "path": "more.tsv", "languages": ["en"], **CREDIT}],
            "untranscribed": [{"name": "unread", "path": "untranscribed.tsv", **CREDIT}],
            "homes": {"simulated_rooms": 3},
        }
        | {"steps": 3, "rank": 4, "batch_frames": 200, "gaussian_hours": 0.05},
        "verifier": {"rounds": 1},
    }
    (folder / "recipe.yaml").write_text(yaml.safe_dump(recipe))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(optimization, "_VALIDATION_BATCHES", 2)
        patch.setattr(padding, "LONGEST", 300)
        patch.setattr(calibration, "_MOST_SENTENCES", 6)
        patch.setattr(trials, "_SIZES", (4, 16))
        patch.setattr(verifier_trials, "_KINDS", dict.fromkeys(verifier_trials._KINDS, 4))
        patch.setattr(verifier_trials, "_LARGE_SIZE", 20)
        train_seeds(load_seed_recipe(folder / "recipe.yaml"), Folders(folder, folder / "out", folder / "work", folder))
    return folder


@pytest.mark.parametrize("name", ["encoder", "mfcc"])
def test_a_bundle_is_built_from_each_seed_with_its_own_calibration(made, name, tmp_path):
    asr_factory.build("en", tmp_path / "b", seed=made / "out" / f"{name}.seed", encoder=made)
    stated = json.loads((made / "out" / f"{name}.calibration.json").read_text())
    assert read_parts(tmp_path / "b")["calibration"] == stated and ("verifier" in stated) == (name == "encoder")
    assert not getattr(load_bundle(tmp_path / "b").acoustics.model.front_end, "tuning", None)
    assert asr_factory.load(tmp_path / "b", threshold=0).recognize(manifest_rows(made / "train.tsv")[0]["audio"]).text


def test_the_card_says_what_the_seed_was_made_from(made):
    card, teacher = (read_parts(path)["card"] for path in (made / "out/encoder.seed", made / "out/untuned.seed"))
    origin = card["made_from"]
    assert origin["corpora"].keys() == card["data"]["corpora"].keys() == {"an4", "more", "unread", "noise"}
    assert len(set(origin["corpora"].values())) == 4
    assert origin["corpora"]["noise"] == teacher["made_from"]["corpora"]["noise"]
    assert {"numpy", "torch", "scikit-learn"} <= origin["packages"].keys() and "commit" in origin
    assert card["recipe"]["augment"]["speed"] == load_seed_recipe("seed").augment.speed
    assert "augment" not in card["recipe"]["network"] and card["recipe"]["tuning"]["homes"]["simulated_rooms"] == 3
    assert card["teacher_held_out_wer"] == teacher["held_out_wer"]


@pytest.mark.parametrize(("stage", "message"), [("encoder", r"untuned\.seed.*missing"), ("tea", "unknown")])
def test_a_stage_that_cannot_run_says_why(stage, message, tmp_path):
    with pytest.raises(asr_factory.InputError, match=message):
        train_seeds(load_seed_recipe("seed"), Folders(tmp_path, tmp_path, tmp_path), [stage])
