"""Building from the shipped seeds, on people who were not trained on."""

import json
from functools import cache
from unittest.mock import patch

import pytest

import asr_factory
from asr_factory.building import port
from asr_factory.building.port import choose_method
from asr_factory.building.seeds import load_seed
from asr_factory.corpus.formats import read_corpus
from asr_factory.files.shipped import shipped
from running import in_process, manifest_rows, write_rows


def common_voice(speech, code, count, folder):
    clips = read_corpus(speech / "common-voice" / code).utterances[:count]
    (folder / "phrases.txt").write_text("\n".join(u.text for u in clips), "utf-8")
    return write_rows(folder / "clips.tsv", [{"audio": str(u.audio), "text": u.text} for u in clips])


@pytest.mark.parametrize("name", ["encoder", "mfcc"])
def test_a_seed_is_small_and_credits_its_data(name):
    seed = load_seed(name)
    assert (shipped("seeds") / f"{name}.seed").stat().st_size <= 25e6
    assert getattr(seed.acoustics.model.front_end, "weights", None) is None
    assert seed.card["licence"] and all(c["credit"] and c["licence"] for c in seed.card["data"]["corpora"].values())
    assert not {"it", "cs"} & {code for c in seed.card["data"]["corpora"].values() for code in c.get("languages", ())}


def test_a_new_language_needs_no_corpus(speech, encoder_bundle, tmp_path):
    clips, spec, bundle = common_voice(speech, "it", 12, tmp_path), tmp_path / "it.yaml", tmp_path / "it.bundle"
    asr_factory.new("it", spec)
    report = asr_factory.build(spec, bundle, grammar=tmp_path / "phrases.txt")
    sources = {row["phone"]: row for row in report["porting"]["phones"]}
    assert report["porting"]["method"] == "knowledge" and sources["a"]["method"] == "same"
    assert asr_factory.evaluate(bundle, clips)["sentence_accuracy"] > 90
    assert asr_factory.evaluate(bundle, clips, word_loop=True)["wer"] < 25


def test_any_bundle_is_a_seed_and_credits_follow(speech, mfcc_bundle, tmp_path):
    clips, bundle = common_voice(speech, "nl", 10, tmp_path), tmp_path / "nl.bundle"
    in_process("build", "nl", "--seed", mfcc_bundle, "--grammar", tmp_path / "phrases.txt", "-o", bundle)
    porting = json.loads(in_process("inspect", bundle, "--json").stdout)["porting"]
    assert (porting["seed"], porting["ported_from"]["seed"]) == ("en.bundle", "mfcc")
    assert {row["phone"]: row["method"] for row in porting["phones"]}["y"] != "same"
    assert asr_factory.evaluate(bundle, clips, threshold=0)["sentence_accuracy"] >= 90


@pytest.fixture(scope="module")
def italian(speech, tmp_path_factory):
    """Gives a way to build it, which returns the report, the model and the errors on strangers."""
    folder, counted, count = tmp_path_factory.mktemp("italian"), {}, port.count_associations
    clips, bundle = common_voice(speech, "it", 8, folder), folder / "b"
    asr_factory.new("it", folder / "it.yaml")

    def count_once(features, graphs, alignment, *rest):
        """Both methods begin by decoding the same clips with the same seed, which is most of their time."""
        if (key := (features.frames.tobytes(), alignment.node.tobytes())) not in counted:
            counted[key] = count(features, graphs, alignment, *rest)
        return counted[key].copy()

    @cache
    def built(**flags):
        report = asr_factory.build(folder / "it.yaml", bundle, seed="mfcc", grammar=folder / "phrases.txt", **flags)
        errors = asr_factory.evaluate(bundle, clips, word_loop=True)["errors"]
        return report, asr_factory.inspect(bundle)["model"], errors

    with patch.object(port, "count_associations", count_once):
        yield built


@pytest.mark.parametrize("method", ["data-driven", "bootstrap"])
def test_one_voice_teaches_without_harming_strangers(method, italian, speech, tmp_path):
    corpus = write_rows(tmp_path / "train.tsv", manifest_rows(speech / "italian" / "all.tsv")[::28])
    (_, untaught, before), (report, taught, after) = italian(), italian(corpus=corpus, porting=method)
    assert report["porting"]["method"] == report["training"][0]["stage"] == method
    assert untaught != taught
    assert after <= before + 3


def test_the_method_follows_the_amount_of_audio():
    assert [choose_method("auto", s)[0] for s in (0, 10, 300, 7200)] == [*["knowledge"] * 2, "data-driven", "bootstrap"]
    with pytest.raises(asr_factory.InputError, match="needs audio"):
        choose_method("bootstrap", 0)


def test_a_seed_is_no_bundle_and_a_spec_needs_something_to_listen_for(tmp_path):
    with pytest.raises(asr_factory.InputError, match="--seed"):
        asr_factory.load(shipped("seeds") / "mfcc.seed")
    (tmp_path / "it.yaml").write_text("language: it\nvoice: it\n")
    with pytest.raises(asr_factory.InputError, match="nothing to listen for"):
        asr_factory.build(tmp_path / "it.yaml", tmp_path / "b", seed="mfcc")
