"""Continuous recognition by templates and by k-NN, on toy frames and then on one real voice."""

import numpy as np
import pytest

import asr_factory
from asr_factory.bundle.bundle import load_bundle
from asr_factory.bundle.container import read_parts, write_parts
from asr_factory.bundle.phone_memory import memory_from_parts
from asr_factory.runtime.memory_scorer import MemoryScorer
from asr_factory.scorers.phone_knn import PhoneKnn
from asr_factory.scorers.phone_templates import PhoneTemplates, time_filter
from running import manifest_rows, write_rows

CENTRES = 3 * np.random.default_rng(0).normal(size=(5, 8))


def said(phones, length, seed):
    phone = np.repeat(phones, length)
    return (CENTRES[phone] + 0.3 * np.random.default_rng(seed).normal(size=(len(phone), 8))).astype("f"), phone


@pytest.mark.parametrize("method", ["templates", "knn"])
@pytest.mark.parametrize("length", [4, 6, 9])
def test_phones_are_found_in_a_new_order_and_at_another_pace(method, length):
    frames, phone = said(np.random.default_rng(1).integers(0, 5, 300), 6, 1)
    place, begins = (phone, np.arange(len(phone)) % 6 // 3), np.arange(len(phone)) % 6 == 0
    match = PhoneKnn([frames], phone, 5, 50) if method == "knn" else PhoneTemplates([frames], place, begins, (5, 2), 50)
    query, truth = said([0, 4, 2, 1, 3, 0], length, 2)
    assert (match(query).max(axis=2).argmax(axis=1) == truth).mean() > 0.9
    assert np.isfinite(match(query[:1])).all()


@pytest.mark.parametrize(("stored", "found"), [(range(20, 30), [(2, 3)]), (range(29, 19, -1), [])])
def test_the_time_filter_keeps_only_what_is_activated_in_order(stored, found):
    near = np.array([0, 45, 90, *stored])[:, None]
    assert list(zip(*time_filter(near, np.arange(0, 101, 10), 1), strict=True)) == found


@pytest.fixture(scope="module")
def digits(speech):
    rows = [row for row in manifest_rows(speech / "digits" / "all.tsv") if row["speaker"] == "jackson"]
    return {word: [row for row in rows if row["text"] == word] for word in ("four", "five", "nine", "one")}


@pytest.fixture(scope="module")
def stored(mfcc_bundle, digits, tmp_path_factory):
    """`nine` is not among the recordings, but its phones are."""
    folder = tmp_path_factory.mktemp("memory")
    corpus = write_rows(folder / "c.tsv", [row for word in ("four", "five", "one") for row in digits[word][:4]])
    report = asr_factory.learn(mfcc_bundle, corpus, folder / "phone-knn", method="phone-knn")
    assert report["memory"]["recordings"] == 12 and "too few of these phones" in report["warnings"][0]
    again = asr_factory.learn(folder / "phone-knn", corpus, folder / "phone-templates", method="phone-templates")
    assert [row["kind"] for row in again["left_out"]] == ["duplicate"] * 12
    return folder


@pytest.mark.parametrize("method", ["phone-knn", "phone-templates"])
def test_the_memory_decides_under_the_lexicon_and_a_grammar(method, stored, digits, tmp_path):
    (tmp_path / "g.txt").write_text("\n".join(digits))
    test = write_rows(tmp_path / "t.tsv", [row for rows in digits.values() for row in rows[5:7]])
    assert asr_factory.evaluate(stored / method, test, grammar=tmp_path / "g.txt", threshold=0)["errors"] <= 1

    parts, phones = dict(read_parts(stored / method)), load_bundle(stored / method).acoustics.model.phones
    phone, step = np.divmod(parts["memory/place"], 3)
    wrong = np.unique(phone[phone > 0])
    relabelled = np.arange(len(phones))
    relabelled[wrong] = np.roll(wrong, 3)
    write_parts(tmp_path / "b", parts | {"memory/place": (3 * relabelled[phone] + step).astype(np.int32)})
    assert asr_factory.evaluate(tmp_path / "b", test, grammar=tmp_path / "g.txt", threshold=0)["errors"] >= 3


@pytest.mark.parametrize("method", ["phone-knn", "phone-templates"])
@pytest.mark.parametrize("frames", [0, 1, 30])
def test_every_state_gets_a_finite_score(method, frames, stored):
    acoustics = load_bundle(stored / method).acoustics
    scorer = MemoryScorer(acoustics.model, acoustics.memory, 10)
    scores = scorer.score(scorer.rows(acoustics.memory.clips[0][:frames]))
    assert scores.shape == (frames, acoustics.model.tree.states) and np.isfinite(scores).all()


def test_the_memory_is_shown_and_not_dropped_in_silence(stored, tmp_path, caplog):
    assert asr_factory.inspect(stored / "phone-knn")["memory"]["recordings"] == 12
    (tmp_path / "g.txt").write_text("four\nfive\n")
    asr_factory.build("en", tmp_path / "b", seed=stored / "phone-knn", grammar=tmp_path / "g.txt")
    assert asr_factory.inspect(tmp_path / "b")["memory"] is None and "phone memory" in caplog.text


def test_a_damaged_memory_is_refused(stored):
    parts, model = dict(read_parts(stored / "phone-knn")), load_bundle(stored / "phone-knn").acoustics.model
    changes = [{name: parts[name][:-1]} for name in parts if name.startswith("memory/")]
    changes += [{"memory": {"method": "dtw"}}, {"memory/place": parts["memory/place"] + np.int32(10_000)}]
    for change in changes:
        with pytest.raises(ValueError, match="memory"):
            memory_from_parts(parts | change, model)
