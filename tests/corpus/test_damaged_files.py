"""Whatever is done to a file that users bring, its reader gives a result or a message."""

import io
import json
from contextlib import suppress
from functools import cache

import kaldiio
import numpy as np
import pytest
import soundfile
from hypothesis import given, settings
from hypothesis import strategies as st

from asr_factory.audio.reading import read_audio
from asr_factory.corpus.selection import select
from asr_factory.errors import InputError
from asr_factory.spec.filters import Filters
from asr_factory.spec.loading import load_spec
from asr_factory.spec.model import CorpusSource
from asr_factory.text.language import Language
from asr_factory.text.lexicon_file import read_entries
from asr_factory.text.phone_mapper import read_folding

SOUND = 0.5 * np.sin(np.arange(8000) / 5) * np.hanning(8000)
PIECES = [*'"\t,;|\n\r \\/\0\x1b[]{}<>:#!*&é\u0301', "", "1e308", "-1", "nan", "9" * 40, "\\ud800", "<<: ", "null"]
EDITS = st.lists(st.tuples(st.integers(0, 999), st.integers(0, 4), st.sampled_from(PIECES)), min_size=1, max_size=3)
KALDI = {
    "text": "a one two\nb three\n",
    "wav.scp": "r ../a.wav\n",
    "segments": "a r 0 0.5\nb r 0.25 -1\n",
    "utt2spk": "a ann\nb bo\n",
    "feats.scp": "a f.ark:2[0:19,0:2]\nb f.ark:2\n",
}
CORPORA = {
    "m.csv": 'id,audio,text,start,end,age\n1,a.wav,"one, two",0,0:00.9,67\n2,A.WAV,three,,,sixties\n',
    "m.jsonl": '{"audio_filepath": "a.wav", "text": "one", "offset": 0.1, "duration": 0.8, "age": 70}\n',
    "a.TextGrid": '"ooTextFile" "TextGrid" 0 1 <exists> 1 "IntervalTier" "words" 0 1 2 0 0.5 "one" 0.5 1 "two"',
    **{f"data/{name}": text for name, text in KALDI.items()},
}


def edited(data, edits):
    for place, length, piece in edits:
        start = place % (len(data) + 1)
        data = data[:start] + piece.encode() + data[start + length :]
    return data


@cache
def language():
    return Language.from_spec(load_spec("en"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damaged")
    (folder / "data").mkdir()
    soundfile.write(folder / "a.wav", SOUND, 8000)
    kaldiio.save_ark(str(folder / "data/f.ark"), {"a": np.float32(SOUND[:60].reshape(20, 3))}, compression_method=2)
    for name, text in CORPORA.items():
        (folder / name).write_text(text)
    return folder


@pytest.mark.parametrize("name", [*CORPORA, "data/f.ark"])
@settings(max_examples=25)
@given(edits=EDITS)
def test_a_corpus(folder, name, edits):
    source = CorpusSource(path=folder / name.split("/")[0], use_features=name.startswith("data/f"))
    whole = (folder / name).read_bytes()
    (folder / name).write_bytes(edited(whole, edits))
    try:
        selection = select([source], Filters(min_age=1, keep_unknown=True), language())
    except InputError as error:
        assert str(folder) in str(error)
    else:
        assert selection.kept or selection.dropped
        assert all(u.id and u.speaker and u.words and u.seconds > 0 for u in selection.kept)
        assert all(dropped.reason.encode() for dropped in selection.dropped)
    finally:
        (folder / name).write_bytes(whole)


@pytest.mark.parametrize("text", ['word,phones\n"a b",E I\nc,S I\n', "a 0.5 [a] E I # x\na(2)\t1\t+ A\n"])
@given(edits=EDITS)
def test_a_lexicon(folder, text, edits):
    (folder / "lexicon").write_bytes(edited(text.encode(), edits))
    try:
        entries = read_entries(folder / "lexicon")
    except InputError as error:
        assert error.source == folder / "lexicon" and error.remedy
    else:
        assert all(entry.phones and " ".join(entry.phones).split() == list(entry.phones) for entry in entries)


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (load_spec, 'language: x\nvoice: "en"\ncorpora: [a, {path: ~/b, filters: &f {min_age: 6}}]\nfilters: *f\n'),
        (read_folding, 'native: {β: b}\nforeign:\n  h: ""\nneighbours:\n  θ: [s, t]\n'),
    ],
)
@given(edits=EDITS)
def test_a_spec_or_a_mapping(folder, read, text, edits):
    (folder / "a.yaml").write_bytes(edited(text.encode(), edits))
    try:
        assert json.loads(read(folder / "a.yaml").model_dump_json())
    except InputError as error:
        assert error.source == folder / "a.yaml" and error.remedy


@pytest.mark.parametrize("kind", ["WAV", "FLAC", "OGG", "MP3", "NIST"])
@settings(max_examples=25)
@given(edits=EDITS, start=st.sampled_from([None, 0.5]))
def test_audio(folder, kind, edits, start):
    soundfile.write(stream := io.BytesIO(), SOUND, 8000, format=kind)
    (folder / "clip").write_bytes(edited(stream.getvalue(), edits))
    with suppress(InputError):
        assert np.abs(read_audio(folder / "clip", start).samples).max(initial=0) <= 1
