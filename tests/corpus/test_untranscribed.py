import pytest

from asr_factory import InputError
from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.untranscribed import read_untranscribed

TABLES = {
    "one-column.tsv": "audio\na.wav\nb.wav\n",
    "rooms.tsv": "Rooms of the flat\nid\taudio\tdirect_db\nhall\ta.wav\t-3\nbath\tb.wav\t-9\n",
    "two-names.csv": "audio,path\r\na.wav,x\r\nb.wav,y\r\n",
    "unnamed.csv": "file;;room\na.wav;x;hall\nb.wav;;bath\n",
    "rooms.jsonl": '{"audio_filepath": "a.wav"}\n{"audio_filepath": "b.wav"}\n',
}


@pytest.fixture
def folder(tmp_path):
    for name in ("a.wav", "b.wav", "c.wav"):
        (tmp_path / name).touch()
    return tmp_path


def names(corpus):
    return [one.audio.name for one in corpus.utterances]


@pytest.mark.parametrize("name", TABLES)
def test_a_manifest_needs_no_text_where_none_is_used(folder, name):
    (folder / name).write_text(TABLES[name])
    corpus = read_untranscribed(folder / name)
    assert names(corpus) == ["a.wav", "b.wav"] and not corpus.dropped


def test_a_transcribed_corpus_still_needs_text(folder):
    (folder / "rooms.tsv").write_text(TABLES["rooms.tsv"])
    with pytest.raises(InputError, match="no text column"):
        read_corpus(folder / "rooms.tsv")


def test_a_table_without_text_does_not_hide_the_other_audio_of_its_folder(folder):
    (folder / "rooms.tsv").write_text(TABLES["rooms.tsv"])
    assert names(read_untranscribed(folder)) == ["a.wav", "b.wav", "c.wav"]
