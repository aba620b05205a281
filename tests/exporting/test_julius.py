import math
import re
import struct
from collections import defaultdict
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.special import logsumexp

from asr_factory.exporting import julius
from asr_factory.exporting.folder import exporting_to
from asr_factory.exporting.htk_models import HtkModels
from asr_factory.exporting.julius import write_julius
from asr_factory.exporting.names import word_symbol
from asr_factory.lm.sources import word_loop
from exporting import toy_bundle as toy
from exporting.programs import julius_on_features, needs_julius
from lm.graph_probes import sentences
from toy import state_chain


def export(tmp_path, splits=25, kind="grammar"):
    acoustics = toy.acoustics(splits)
    with exporting_to(tmp_path / "it's #1", "julius") as folder:
        write_julius(folder, acoustics, toy.task(tmp_path, kind), [clip for clip, _ in toy.clips(acoustics.model)])
    return folder.path, acoustics.model


def rows(path):
    return [line.split() for line in path.read_text("utf-8").splitlines()]


def values(tag, text):
    return np.array([found.split() for found in re.findall(rf"<{tag}> \d+\s([^<~]+)", text)], float)


@pytest.mark.parametrize("splits", [0, 25])
def test_the_tied_list_gives_our_states_across_words_and_pauses(tmp_path, splits):
    folder, model = export(tmp_path, splits)
    physical = {row[0]: row[-1] for row in rows(folder / "tiedlist")}
    bodies = dict(re.findall(r'~h "(\S+)"(.*?)<ENDHMM>', (folder / "hmmdefs").read_text("utf-8"), re.DOTALL))
    models, spoken = HtkModels(model, False), [("sil",), *(phones for own in toy.LEXICON.values() for phones in own)]
    for words in product(spoken, repeat=3):
        names = ["sil", *(models.name(unit) for phones in words for unit in models.units(phones)), "sil"]
        used = [bodies[physical["{}-{}+{}".format(*names[n : n + 3])]] for n in range(len(names) - 2)]
        assert (
            list(map(int, re.findall(r'"s(\d+)"', "".join(used)))) == state_chain(model, model.indices(words)).tolist()
        )
    for body in bodies.values():
        matrix, states = values("TRANSP", body).reshape(5, 5), list(map(int, re.findall(r'"s(\d+)"', body)))
        np.testing.assert_allclose(matrix.sum(axis=1), [1, 1, 1, 1, 0], atol=1e-6)
        np.testing.assert_allclose(matrix.diagonal()[1:4], model.self_loop_prob[states], atol=1e-6)


@pytest.mark.parametrize("native", [False, True])
def test_the_definitions_score_htk_vectors_as_we_score_ours(native):
    model = toy.acoustics(0).model
    models, frames = HtkModels(model, native), np.random.default_rng(0).normal(size=(5, 6)).astype(np.float32)
    text = "\n".join(models.files([])[0]).partition("~h")[0]
    for state, body in re.findall(r'~s "s(\d+)"([^~]+)', text):
        distances = ((models.vectors(frames)[:, None] - values("MEAN", body)) ** 2 / values("VARIANCE", body)).sum(2)
        constants = np.array(re.findall(r"<GCONST> (\S+)", body), float)
        theirs = logsumexp(np.log(values("MIXTURE", body)[:, 0]) - (distances + constants) / 2, axis=1)
        np.testing.assert_allclose(theirs + native * 1.5 * math.log(2), model.score(frames)[:, int(state)], 1e-4)
    assert models.vectors(np.arange(6.0)[None])[0, 0] == native


def test_the_automaton_reads_our_sentences_backwards_with_their_weights(tmp_path):
    folder, _ = export(tmp_path)
    words, arcs = defaultdict(dict), [tuple(map(int, row)) for row in rows(folder / "grammar.dfa")]
    for label, *entry in rows(folder / "words.dict"):  # a word's first entry is its usual pronunciation, with no pause
        word, weight = (None, 0) if entry[0] == "[]" else (entry[1], float(entry[0][1:]) * math.log(10) / 3)
        words[int(label)].setdefault(word, weight - math.log(0.7) * bool(word))
    found, paths = {}, [(0, (), 0.0)]
    for state, said, total in paths:
        for _, label, target, accepts, _ in (arc for arc in arcs if arc[0] == state):
            if accepts:
                found[" ".join(filter(None, said))] = total
            elif len(said) < 6:
                paths += [(target, (word, *said), total + weight) for word, weight in words[label].items()]
    ours = {" ".join(map(word_symbol, s.split())): p for s, p in sentences(toy.task(tmp_path).graph, 4).items()}
    assert found.keys() == ours.keys()
    assert np.ptp([found[sentence] - math.log(ours[sentence]) for sentence in ours]) < 0.05


def test_a_corpus_becomes_parameter_files_inside_the_folder_and_labels(tmp_path):
    folder, model = export(tmp_path)
    for (clip, _), path in zip(toy.clips(model), sorted((folder / "features").iterdir()), strict=True):
        assert struct.unpack_from(">iihh", path.read_bytes()) == (len(clip.features), 100_000, 24, 9)
        np.testing.assert_array_equal(np.frombuffer(path.read_bytes(), ">f4", offset=12), clip.features.ravel())
        assert str(path) in (folder / "features.list").read_text()
    assert rows(folder / "words.mlf")[1:5] == [['"*/000001-___clip_0.lab"'], ["été"], ['"\'s"'], ["."]]
    assert rows(folder / "phones.mlf")[2:4] == [["0", "900000", "sil"], ["900000", "1800000", "ɑ̃_B", "été"]]


@needs_julius
@pytest.mark.parametrize("kind", ["grammar", "ngram"])
@pytest.mark.parametrize("splits", [0, 25])
def test_julius_recognizes_what_the_model_says(tmp_path, kind, splits):
    assert list(julius_on_features(export(tmp_path, splits, kind)[0]).values()) == toy.SYMBOLS


def unigram_export(tmp_path):
    acoustics, task = toy.acoustics(0), toy.task(tmp_path, "ngram")
    loop = replace(word_loop(f"w{number}" for number, _ in enumerate(task.graph.words)).graph, words=task.graph.words)
    with exporting_to(tmp_path / "out", "julius") as folder:
        write_julius(folder, acoustics, replace(task, graph=loop), [clip for clip, _ in toy.clips(acoustics.model)])
    return folder.path


def test_a_unigram_gets_the_bigram_that_julius_needs_and_a_large_dictionary_a_note(tmp_path, monkeypatch, caplog):
    monkeypatch.setattr(julius, "_MOST_ENTRIES", 10)
    assert "ngram 2=1" in (unigram_export(tmp_path) / "lm.arpa").read_text("utf-8")
    assert "--enable-words-int" in caplog.text


@needs_julius
def test_julius_runs_on_a_unigram(tmp_path):
    assert list(julius_on_features(unigram_export(tmp_path)).values())[:2] == toy.SYMBOLS[:2]
