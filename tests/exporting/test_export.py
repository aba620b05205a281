import sys
from dataclasses import replace

import numpy as np
import pytest
import soundfile

import asr_factory
from asr_factory.acoustic.projection import Layer
from asr_factory.bundle.bundle import load_bundle, save_bundle
from asr_factory.corpus.formats import read_corpus
from asr_factory.errors import InputError
from asr_factory.exporting.folder import exporting_to
from asr_factory.exporting.front_ends import beyond_julius, beyond_kaldi
from asr_factory.exporting.names import arpa_symbol, with_word_symbols
from asr_factory.lm.arpa_reading import read_arpa
from asr_factory.lm.arpa_writing import write_arpa
from asr_factory.training.recipe import load_recipe
from exporting.programs import julius_on_audio, kaldi_on_audio, needs_julius, needs_kaldi, word_error_rate, write_wavs
from running import in_process, manifest_rows, write_rows
from toy_encoder import random_encoder


@pytest.fixture
def corpus(synthetic, tmp_path):
    """One good clip, and one of each way to be unusable."""
    soundfile.write(tmp_path / "short.wav", np.full(100, 0.1), 16000)
    good = manifest_rows(synthetic / "synthetic.tsv")[0] | {"id": "good"}
    bad = {"short": {"audio": "short.wav"}, "absent": {"audio": "absent.wav"}, "wrong": {"text": good["text"] * 60}}
    return write_rows(tmp_path / "some.tsv", [good, *(good | {"id": key} | change for key, change in bad.items())])


def with_model(bundle, path, **changes):
    save_bundle(
        replace(bundle, acoustics=replace(bundle.acoustics, model=replace(bundle.acoustics.model, **changes))), path
    )
    return path


def test_a_front_end_that_julius_lacks_is_refused_with_the_recipe_that_it_has(synthetic, tmp_path):
    done = in_process("export", synthetic / "en.bundle", "--to", "julius", "-o", tmp_path / "out", expect=2)
    assert "--recipe julius" in done.stderr and "--corpus" in done.stderr
    assert not list(tmp_path.iterdir())


def test_that_recipe_runs_on_audio_and_a_network_is_not_dropped_in_silence(synthetic, tmp_path, caplog):
    bundle, recipe = load_bundle(synthetic / "en.bundle"), load_recipe("julius")
    model = bundle.acoustics.model
    assert not {"lda", "sat", "network"}.intersection(recipe.stages)
    normalizer = replace(model.normalizer, **recipe.features.model_dump(exclude={"bands", "cepstra"}))
    network = (Layer((0,), np.zeros((39, model.tree.states), np.float32), model.self_loop_prob),)
    asr_factory.export(
        with_model(bundle, tmp_path / "b", normalizer=normalizer, network=network), tmp_path, to="julius"
    )
    assert "-input rawfile" in (tmp_path / "julius.jconf").read_text()
    assert "without the network" in caplog.text
    moved = replace(model, normalizer=normalizer, layers=(replace(model.layers[0], bias=np.ones(39)),))
    assert beyond_julius(moved) and not beyond_kaldi(moved)
    encoded = replace(model, front_end=random_encoder(upsampling=2, dimension=13))
    assert beyond_julius(encoded) == beyond_kaldi(encoded) == ["the encoder"]


@pytest.mark.parametrize(("to", "listing"), [("julius", "ids.txt"), ("kaldi", "data/utt2spk")])
def test_each_clip_that_is_left_out_or_not_aligned_is_named(synthetic, corpus, tmp_path, caplog, to, listing):
    files = asr_factory.export(synthetic / "en.bundle", tmp_path / "out", to=to, corpus=corpus)
    assert set(files) == {path for path in (tmp_path / "out").rglob("[!.]*") if path.is_file()}
    assert len((tmp_path / "out" / listing).read_text().splitlines()) == 2
    assert all(text in caplog.text for text in ("Left out short", "Left out absent", "features only: wrong"))


def test_bad_requests_get_a_remedy_and_leave_nothing(synthetic, corpus, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "kaldiio", None)
    for to, remedy in (("htk", "Choose julius"), ("arpa", "Leave it out"), ("kaldi", "pip install")):
        with pytest.raises(InputError, match=remedy):
            asr_factory.export(synthetic / "en.bundle", tmp_path / "out", to=to, corpus=corpus)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["short.wav", "some.tsv"]


def test_an_arpa_export_spares_the_users_file_and_keeps_words_apart(synthetic, tmp_path):
    bundle, odd = load_bundle(synthetic / "en.bundle"), ("</s>", "a\n\\end\\", "50%")
    graph = replace(bundle.task.graph, words=(*odd, *bundle.task.graph.words[3:]))
    task = replace(bundle.task, graph=graph)
    write_arpa(with_word_symbols(task, arpa_symbol).graph, tmp_path / "lm.arpa")
    assert set(read_arpa(tmp_path / "lm.arpa").words[2:]) == {"%3C/s>", "a%0A%5Cend%5C", *graph.words[2:]}
    with pytest.raises(InputError, match="not from an earlier export"):
        asr_factory.export(synthetic / "en.bundle", tmp_path, to="arpa")


def write(path, **files):
    with exporting_to(path, "kaldi") as folder:
        for name, text in files.items():
            folder.write(name, [text])


def test_an_export_replaces_an_earlier_one_and_nothing_else(tmp_path):
    out = tmp_path / "out"
    write(out, tree="old", stale="old")
    for path in (out / "text", tmp_path / "outside"):
        path.write_text("mine")
    with (out / ".kaldi-export").open("a") as record:
        record.write(f"../outside\n{tmp_path / 'outside'}\n\n")
    with pytest.raises(InputError, match="not from an earlier export"):
        write(out, tree="new", text="new")
    assert (out / "tree").read_text() == "old\n"
    write(out, tree="new")
    assert {path.name: path.read_text() for path in out.glob("[!.]*")} == {"tree": "new\n", "text": "mine"}
    assert (tmp_path / "outside").exists()
    with pytest.raises(InputError, match="cannot be written"):
        write(out / "text", tree="new")


@pytest.fixture(scope="module")
def an4(speech, an4_flags, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exported")
    asr_factory.build("en", folder / "bundle", recipe="julius", **an4_flags)
    utterances = read_corpus(speech / "an4" / "test.tsv").utterances
    ours = asr_factory.evaluate(folder / "bundle", speech / "an4" / "test.tsv")["wer"]
    return folder / "bundle", {u.id: u.text.lower() for u in utterances}, write_wavs(utterances, folder), ours


@pytest.mark.parametrize("to", [pytest.param("julius", marks=needs_julius), pytest.param("kaldi", marks=needs_kaldi)])
def test_the_real_programs_are_within_two_points_of_our_decoder_on_audio(an4, tmp_path, to):
    bundle, said, wavs, ours = an4
    asr_factory.export(bundle, tmp_path, to=to)
    soundfile.write(tmp_path / "short.wav", np.full(100, 0.1), 16000)  # which must not stop the others
    wavs = {"a": tmp_path / "short.wav"} | wavs
    heard = julius_on_audio(tmp_path, wavs) if to == "julius" else kaldi_on_audio(tmp_path, wavs, tmp_path / "out")
    print(f"{to}: {word_error_rate(said, heard):.1f}% word errors, ours {ours:.1f}%")
    assert word_error_rate(said, heard) <= ours + 2
