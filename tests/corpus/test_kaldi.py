import struct
import sys
from dataclasses import replace

import kaldiio
import numpy as np
import pytest

from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.kaldi_features import read_features
from asr_factory.errors import InputError
from asr_factory.spec.model import CorpusSource

MATRIX = np.random.default_rng(0).normal(size=(30, 4)).astype(np.float32)


@pytest.fixture
def data(tmp_path):
    folder = tmp_path / "data/train"
    folder.mkdir(parents=True)
    (folder / "text").write_text("a one two\nb three\n")
    (folder / "utt2spk").write_text("a ann\nb bo\n")
    return folder


def save_features(data, **options):
    kaldiio.save_ark(str(data / "f.ark"), {"a": MATRIX, "b": MATRIX[:9]}, scp=str(data / "feats.scp"), **options)


def test_segments_and_paths_from_the_recipe_folder(data, tmp_path):
    (tmp_path / "my talk.wav").touch()
    (data / "wav.scp").write_text("r my talk.wav\n")
    (data / "text").write_text("a one two\nb\nc x\nd x\nf x\n")
    (data / "segments").write_text("a r 0.5 2\nb r 2 -1\nc r 3 1\nd other 0 1\ne r 0 1\nf r 0 1\nf r 1 2\n")
    (data / "spk2gender").write_text("ann f\n")
    corpus = read_corpus(data)
    assert [(u.speaker, u.text, u.start, u.end, u.columns) for u in corpus.utterances] == [
        ("ann", "one two", 0.5, 2, {"gender": "f"}),
        ("bo", "", 2, None, {}),
    ]
    assert {u.audio for u in corpus.utterances} == {tmp_path / "my talk.wav"}
    dropped = {item.id: item.kind for item in corpus.dropped}
    assert dropped == {"c": "malformed", "d": "missing", "e": "no-transcript", "f": "duplicate"}


def test_speakers_by_spk2utt_and_entries_that_name_no_plain_file(data):
    (data / "utt2spk").unlink()
    (data / "spk2utt").write_text("ann a b c\n")
    (data / "text").write_text("a x\nb x\nc x\n")
    (data / "wav.scp").write_text("r r.wav\ns dump/flac.ark:17\n")
    (data / "segments").write_text("a r 0 1\nb r 0 1 1\nc s 0 1\n")
    corpus = read_corpus(data)
    assert [(u.id, u.speaker) for u in corpus.utterances] == [("a", "ann")]
    assert "names a channel" in corpus.dropped[0].reason and "into the archive" in corpus.dropped[1].reason


def test_a_range_may_run_three_rows_past_its_matrix(data):
    save_features(data)
    first = read_corpus(data).utterances[0]
    np.testing.assert_array_equal(read_features(replace(first, features=f"{first.features}[20:32]")), MATRIX[20:])
    for outside in ("[20:33]", "[5:4]", "[:,0:4]"):
        with pytest.raises(InputError, match="is not inside it"):
            read_features(replace(first, features=first.features + outside))


def test_pipes_are_never_run(data):
    pipe = f"touch {data}/ran |"
    (data / "wav.scp").write_text(f"a {pipe}\nb b.wav\n")
    assert [(item.id, item.kind) for item in read_corpus(data).dropped] == [("a", "pipe")]
    (data / "wav.scp").write_text(f"a {pipe}\nb {pipe}\n")
    with pytest.raises(InputError, match=r"wav\.scp.*never run: run it yourself"):
        read_corpus(data)
    save_features(data)
    utterance = read_corpus(data).utterances[0]
    np.testing.assert_array_equal(read_features(utterance), MATRIX)
    with pytest.raises(InputError, match="does not exist"):
        read_features(replace(utterance, features=pipe))
    (data / "feats.scp").write_text(f"a {pipe}\nb | touch {data}/ran\n")
    assert [item.kind for item in read_corpus(data).dropped] == ["pipe", "pipe"]
    assert not (data / "ran").exists()


def test_audio_comes_before_features_unless_asked(data):
    save_features(data)
    (data / "wav.scp").write_text("a a.wav\nb b.wav\n")
    assert read_corpus(data).utterances[0].features is None
    for source in (CorpusSource(path=data, use_features=True), data / "feats.scp"):
        assert read_corpus(source).utterances[0].audio is None


@pytest.mark.parametrize("options", [{}, {"text": True}, *({"compression_method": method} for method in (2, 3, 5))])
def test_every_kind_of_matrix(data, options):
    save_features(data, **options)
    first, second = read_corpus(data).utterances
    assert read_features(second).dtype == np.float32
    np.testing.assert_allclose(read_features(second), MATRIX[:9], atol=0.05)
    part = read_features(replace(first, features=f"{first.features}[2:5,1:2]"))
    np.testing.assert_allclose(part, MATRIX[2:6, 1:3], atol=0.05)


def test_pickles_and_damaged_archives_are_refused(data):
    save_features(data, write_function="pickle")
    utterance = read_corpus(data).utterances[0]
    with pytest.raises(InputError, match="never loaded"):
        read_features(utterance)
    for content in (
        b"a \0BFM " + struct.pack("<bibi", 4, 2**30, 4, 2**30),
        b"a \0BFM \4",
        b"a  [ 1 2\n 3 ]",
        b"a  [ 1",
    ):
        (data / "f.ark").write_bytes(content)
        with pytest.raises(InputError, match="no feature matrix for 'a'"):
            read_features(utterance)


def test_a_missing_extra_gives_the_command(data, monkeypatch):
    save_features(data)
    monkeypatch.setitem(sys.modules, "kaldiio", None)
    with pytest.raises(InputError, match=r'pip install "\.\[kaldi\]"'):
        read_corpus(data)
