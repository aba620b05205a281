"""Labels that are several words, or parts of sentences, in every command that reads a taught bundle."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import asr_factory
from asr_factory.bundle.learned import split_at_labels
from asr_factory.runtime.warming import warm_up
from asr_factory.runtime.word_scorers import WordScorers
from asr_factory.search.fillers import Fillers
from running import manifest_rows, write_rows


@pytest.fixture(scope="module")
def examples(speech, tmp_path_factory):
    """`examples(four="zork")` gives a corpus of one voice's digits under those labels."""
    rows = [row for row in manifest_rows(speech / "digits" / "all.tsv") if row["speaker"] == "jackson"]

    def corpus(**labels):
        chosen = [[r | {"text": label} for r in rows if r["text"] == word][:3] for word, label in labels.items()]
        return write_rows(tmp_path_factory.mktemp("labels") / "c.tsv", [row for own in chosen for row in own])

    return corpus


@pytest.fixture(scope="module")
def taught(mfcc_bundle, examples):
    corpus = examples(one="w1", seven="word_07", four="help", nine="turn on the")
    return corpus.with_name("b"), corpus, asr_factory.learn(mfcc_bundle, corpus, corpus.with_name("b"))


def test_the_longest_label_wins():
    runs = split_at_labels(tuple("xyabcaz"), [("a",), ("a", "b"), ("b", "c")])
    assert list(map("".join, runs)) == ["xy", "ab", "c", "a", "z"]


def test_a_word_loop_does_not_hear_the_parts_of_a_label(taught):
    assert asr_factory.evaluate(*taught[:2], word_loop=True)["errors"] == 0


def test_a_word_loop_hears_labels_with_elisions(examples, tmp_path):
    corpus = examples(four="à l'aide", seven="l'azork")
    asr_factory.build("fr", tmp_path / "fr", seed="mfcc")
    asr_factory.learn(tmp_path / "fr", corpus, tmp_path / "b")
    rows = asr_factory.evaluate(tmp_path / "b", corpus, word_loop=True)["utterances"]
    assert all(row["reference"] in row["text"] for row in rows)


def test_a_label_that_is_not_heard_alone_is_warned_of(taught):
    assert [warning.split("'")[1] for warning in taught[2]["warnings"] if "alone" in warning] == ["turn on the"]


def test_an_ngram_of_a_grammar_hears_a_new_phrase_of_its_own_words(examples, tmp_path):
    (tmp_path / "s.yaml").write_text("extends: en\ngrammar_as_ngram: true\n")
    asr_factory.build(tmp_path / "s.yaml", tmp_path / "loose", seed="mfcc")
    corpus = examples(seven="light doctor", nine="the kitchen")
    warnings = asr_factory.learn(tmp_path / "loose", corpus, tmp_path / "b")["warnings"]
    assert [warning.split("'")[1] for warning in warnings if "alone" in warning] == ["the kitchen"]
    assert asr_factory.load(tmp_path / "b").recognize(manifest_rows(corpus)[0]["audio"]).text == "light doctor"


def test_recordings_of_learned_words_can_be_adapted_on(taught, tmp_path):
    assert asr_factory.adapt(*taught[:2], tmp_path / "b", method="ml")["left_out"] == []


@pytest.mark.parametrize("to", ["arpa", "jsgf", "kaldi"])
def test_no_export_drops_a_learned_word_in_silence(to, taught, tmp_path, caplog):
    asr_factory.export(taught[0], tmp_path, to=to)
    assert all(f"'{row['word']}'" in caplog.text for row in taught[2]["words"])


@pytest.mark.parametrize("method", ["auto", "knn", "ayllon"])
def test_warming_up_reaches_the_word_scorers(method, mfcc_bundle, examples, tmp_path, monkeypatch):
    asr_factory.learn(mfcc_bundle, examples(six="zork"), tmp_path / "b", method=method)
    calls, score = [], WordScorers.__call__
    monkeypatch.setattr(WordScorers, "__call__", lambda *arguments: calls.append(1) or score(*arguments))
    warm_up(asr_factory.load(tmp_path / "b"))
    assert calls


def test_two_threads_weigh_their_clips_at_once(taught, monkeypatch):
    both, free = threading.Barrier(2, timeout=60), Fillers.phone_loop
    monkeypatch.setattr(Fillers, "phone_loop", lambda _, scores: (both.wait(), free(scores))[1])
    recognizer, audio = asr_factory.load(taught[0], threshold=0), manifest_rows(taught[1])[0]["audio"]
    with ThreadPoolExecutor(2) as pool:
        assert [result.text for result in pool.map(recognizer.recognize, [audio] * 2)] == ["w one"] * 2
