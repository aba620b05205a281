"""Adapting to older speakers whom the seeds never heard."""

import json
import shutil

import numpy as np
import pytest
import soundfile

import asr_factory
from asr_factory.bundle.bundle import load_bundle
from asr_factory.bundle.container import read_parts, write_parts
from running import in_process, manifest_rows, write_rows


@pytest.fixture(scope="module")
def rows(speech):
    """Six sentences, six times each."""
    return manifest_rows(speech / "elderly" / "1016-adapt.tsv")


@pytest.fixture(scope="module")
def personal(mfcc_bundle, rows, tmp_path_factory):
    folder, before = tmp_path_factory.mktemp("personal"), mfcc_bundle.read_bytes()
    done = in_process("adapt", mfcc_bundle, write_rows(folder / "own.tsv", rows[::3]), "-o", folder / "b", "--json")
    assert mfcc_bundle.read_bytes() == before
    return folder / "b", json.loads(done.stdout)


def test_it_helps_on_other_sentences_under_a_new_grammar(personal, mfcc_bundle, speech, tmp_path):
    bundle, report = personal
    test = write_rows(tmp_path / "test.tsv", manifest_rows(speech / "elderly" / "1016-test.tsv")[::2])
    before, after = (asr_factory.evaluate(path, test, word_loop=True)["errors"] for path in (mfcc_bundle, bundle))
    assert after < before
    low, high = report["fit"]["gain"]
    assert low < report["fit"]["after"] - report["fit"]["before"] < high
    assert report["phone_errors"]["before"] > 0 and "none" in {row["method"] for row in report["candidates"]}
    assert asr_factory.inspect(bundle)["adaptation"][0]["method"] == report["method"] != "none"


def test_the_bundle_holds_sums_and_no_text_or_name(personal, rows):
    parts = read_parts(personal[0])
    stated = json.dumps({name: part for name, part in parts.items() if not isinstance(part, np.ndarray)})
    assert rows[0]["id"] not in stated and rows[0]["text"] not in stated


def test_two_sittings_keep_both_and_no_recording_counts_twice(personal, rows, tmp_path):
    corpus = write_rows(tmp_path / "more.tsv", [rows[0], rows[1], rows[7], rows[13]])
    report = asr_factory.adapt(personal[0], corpus, tmp_path / "b", method="map")
    assert [(row["id"], row["kind"]) for row in report["left_out"]] == [(rows[0]["id"], "duplicate")]
    first, second = (load_bundle(path).personal for path in (personal[0], tmp_path / "b"))
    assert len(second.digests) == len(first.digests) + 3
    assert (second.statistics.tokens >= first.statistics.tokens).all()
    np.testing.assert_array_equal(second.base.mixtures.means, first.base.mixtures.means)


def test_bad_takes_are_named(mfcc_bundle, rows, tmp_path):
    samples, rate = soundfile.read(rows[0]["audio"])
    soundfile.write(tmp_path / "clipped.wav", np.clip(10 * samples / np.abs(samples).max(), -1, 1), rate)
    soundfile.write(tmp_path / "silent.wav", np.random.default_rng(0).normal(0, 1e-3, rate), rate)
    bad = [rows[0] | {"id": name, "audio": f"{name}.wav"} for name in ("clipped", "silent", "unreadable")]
    bad.append(rows[5] | {"id": "mismatch", "text": rows[-1]["text"]})
    corpus = write_rows(tmp_path / "own.tsv", [*rows[4::6], *bad])
    report = asr_factory.adapt(mfcc_bundle, corpus, tmp_path / "b", method="ml")
    assert {row["id"]: row["kind"] for row in report["left_out"]} == {row["id"]: row["id"] for row in bad}


def test_shuffled_transcripts_are_refused(mfcc_bundle, rows, tmp_path):
    wrong = [row | {"text": rows[index - 6]["text"]} for index, row in enumerate(rows)][::5]
    with pytest.raises(asr_factory.InputError, match=r"cannot be used.*does not seem to say"):
        asr_factory.adapt(mfcc_bundle, write_rows(tmp_path / "own.tsv", wrong), tmp_path / "b")
    assert not (tmp_path / "b").exists()


def test_the_input_is_never_the_output(mfcc_bundle, rows, tmp_path):
    (tmp_path / "link").symlink_to(mfcc_bundle)
    with pytest.raises(asr_factory.InputError, match="never changed"):
        asr_factory.adapt(mfcc_bundle, write_rows(tmp_path / "own.tsv", rows[:1]), tmp_path / "link")


def test_one_word_proves_nothing_so_the_model_is_kept(mfcc_bundle, speech, tmp_path):
    corpus = write_rows(tmp_path / "own.tsv", manifest_rows(speech / "words" / "train.tsv")[:1])
    assert asr_factory.adapt(mfcc_bundle, corpus, tmp_path / "b")["method"] == "none"
    assert (tmp_path / "b").read_bytes() == mfcc_bundle.read_bytes()


def test_a_home_gets_a_bundle_for_each_whose_recordings_are_good(mfcc_bundle, rows, tmp_path):
    home = [row | {"speaker": name} for name, row in zip(["../Ann", "ann"], rows[4::6], strict=False)]
    home.append(rows[0] | {"speaker": "Bo", "audio": "missing.wav"})
    line = ("adapt", mfcc_bundle, write_rows(tmp_path / "home.tsv", home), "-o", tmp_path / "out", "--each-speaker")
    table = in_process(*line, "--method", "fmllr", expect=2).stdout
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["Ann.bundle", "ann-2.bundle"]
    assert "does not exist" in table.splitlines()[-1]


def test_without_text_only_confident_results_count(rows, speech, tmp_path):
    (tmp_path / "audio").mkdir()
    (tmp_path / "said.txt").write_text("\n".join(row["text"] for row in rows[:18]))
    for row in rows[4::6]:
        shutil.copy(row["audio"], tmp_path / "audio")
    asr_factory.build("en", tmp_path / "base", seed="mfcc", grammar=tmp_path / "said.txt")
    report = asr_factory.adapt(tmp_path / "base", tmp_path / "audio", tmp_path / "b", method="map", unsupervised=True)
    assert {row["id"] for row in report["left_out"]} >= {row["id"] for row in rows[22::6]}
    assert report["recordings"] >= 2 and not report["supervised"]


def test_the_cascade_takes_its_cohort_by_age(rows, tmp_path):
    people = [
        row | {"speaker": str(index % 3), "age": ("30", "sixties", "71")[index % 3]}
        for index, row in enumerate(rows[:6])
    ]
    options = {"seed": "mfcc", "recipe": "elderly"}
    report = asr_factory.build("en", tmp_path / "b", corpus=write_rows(tmp_path / "all.tsv", people), **options)
    assert (report["training"][-1]["stage"], report["training"][-1]["speakers"]) == ("cohort", 2)
    assert "Adapted to 2 older speakers" in (tmp_path / "b.report.html").read_text("utf-8")
    assert "no cohort" in " ".join(asr_factory.build("en", tmp_path / "b", **options)["notes"])


@pytest.mark.parametrize("name", ["seen", "sums", "tokens", "linear", "quadratic", "base/mixtures/means"])
def test_damaged_personal_parts_are_refused(name, personal, tmp_path):
    parts = read_parts(personal[0])
    write_parts(tmp_path / "b", parts | {f"personal/{name}": parts[f"personal/{name}"][:-1]})
    with pytest.raises(asr_factory.InputError, match="damaged"):
        load_bundle(tmp_path / "b")


def test_prompts_that_were_never_recorded_are_named_and_not_held_against_the_rest(mfcc_bundle, rows, tmp_path):
    unmade = [row | {"audio": row["id"]} for row in rows[:4]]
    report = asr_factory.adapt(
        mfcc_bundle, write_rows(tmp_path / "own.tsv", [rows[4], *unmade]), tmp_path / "b", method="ml"
    )
    assert report["recordings"] == 1 and [row["id"] for row in report["left_out"]] == [row["id"] for row in unmade]
    wrong = [row | {"text": rows[-1]["text"]} for row in (rows[5], rows[10])]
    with pytest.raises(asr_factory.InputError, match="2 of 3 recordings"):
        asr_factory.adapt(mfcc_bundle, write_rows(tmp_path / "own.tsv", [rows[4], *unmade, *wrong]), tmp_path / "c")


def test_the_network_learns_an_accent(encoder_bundle, speech, tmp_path):
    own = [row for row in manifest_rows(speech.parent / "home/accents/all.tsv") if row["speaker"] == "2170"]
    enrolment, test = (write_rows(tmp_path / f"{half}.tsv", own[half::2]) for half in (0, 1))
    report = asr_factory.adapt(encoder_bundle, enrolment, tmp_path / "b", method="network-map")
    before, after = (
        asr_factory.evaluate(path, test, phones=True)["errors"] for path in (encoder_bundle, tmp_path / "b")
    )
    assert report["method"] == "network-map" and after < before
    later = asr_factory.adapt(tmp_path / "b", write_rows(tmp_path / "later.tsv", own[1:2]), tmp_path / "c")
    assert {row["method"] for row in later["candidates"]} == {"none", "network", "network-map"}


def test_a_bundle_without_a_network_says_so(mfcc_bundle, rows, tmp_path):
    with pytest.raises(asr_factory.InputError, match="has no network"):
        asr_factory.adapt(mfcc_bundle, write_rows(tmp_path / "own.tsv", rows[:1]), tmp_path / "b", method="network")
