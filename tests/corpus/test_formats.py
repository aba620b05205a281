import csv
import gzip
import io
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.tables import split_rows
from asr_factory.errors import InputError
from asr_factory.spec.model import CorpusSource

CLEAN = 'id\taudio\tspeaker\ttext\tage\n1\twav/été.wav\tzoé\tdéjà, là\t67\n2\twav/b.wav\tbob\t"oui" dit-il\t\n'


def rows(corpus):
    return [(u.id, u.audio.name, u.speaker, u.text) for u in corpus.utterances]


def kinds(corpus):
    return {dropped.id: dropped.kind for dropped in corpus.dropped}


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(CLEAN.encode("cp1252"), mtime=0),
        'id,audio,speaker,text,age\n1,wav/été.wav,zoé,"déjà,\nlà",67\n2,wav/b.wav,bob,"""oui"" dit-il"\n',
        "sep=;\nMy corpus;;;\n\nText;Age;Speaker ID;File Name;ID;\ndéjà, là;67;zoé;WAV\\été.WAV;1;\n;;;;\n"
        'Text;Age;Speaker ID;File Name;ID;\n"""oui"" dit-il";;bob; wav\\b ;2;\n',
        '{"id": 1, "audio_filepath": "wav/été.wav", "speaker": "zoe\\u0301", "text": "déjà, là", "age": 67}\n\n'
        '{"id": 2, "audio_filepath": "wav/b.wav", "speaker": "bob", "text": "\\"oui\\" dit-il", "age": null}\n',
    ],
)
def test_a_manifest_is_the_same_however_it_was_saved(lay, saved):
    decomposed = unicodedata.normalize("NFD", "wav/été.wav")
    root = lay({decomposed: "", "wav/b.wav": "", "m.tsv": CLEAN, "m.txt": saved})
    clean, other = read_corpus(root / "m.tsv"), read_corpus(root / "m.txt")
    assert rows(clean) == [("1", decomposed[4:], "zoé", "déjà, là"), ("2", "b.wav", "bob", '"oui" dit-il')]
    assert (other.utterances, other.dropped) == (clean.utterances, ())


@given(
    st.lists(st.lists(st.text('ab ",;|', max_size=6), min_size=1, max_size=4), max_size=4),
    st.sampled_from("\t,;|"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_rows_agree_with_the_csv_module(table, delimiter, quoting):
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(table)
    trimmed = [[cell.strip() for cell in row] for row in table]
    assert [cells for _, cells in split_rows(stream.getvalue(), delimiter)] == [row for row in trimmed if any(row)]


@pytest.mark.parametrize("delimiter", "\t,")
def test_stray_quotes_swallow_no_record(lay, delimiter):
    root = lay({"m.csv": 'audio,text\na.wav,"one\nb.wav,two\nc.wav,three"\n'.replace(",", delimiter)})
    assert [u.text for u in read_corpus(root).utterances] == ['"one', "two", 'three"']


def test_bad_rows_are_dropped_alone(lay):
    text = "id,audio,text,start\na,a.wav,\nb,b.wav,x,0,y\nc,,x\nd,d.wav,x,soon\na,e.wav,x\nf,f.wav,x,1:02.5\n"
    corpus = read_corpus(lay({"m.csv": text}))
    assert [(u.id, u.text, u.start) for u in corpus.utterances] == [("a", "", None), ("f", "x", 62.5)]
    assert kinds(corpus) == {"b": "malformed", "c": "malformed", "d": "malformed", "a": "duplicate"}
    assert corpus.dropped[0].reason.startswith("m.csv:3")


@pytest.mark.parametrize(
    "row", ["a.wav,x\x1b[31m,", "a\x08.wav,x,", "a.wav,x,1e308", "a.wav,x,nan", "a.wav,x,-1", "a.wav,x,1:2:3:4"]
)
def test_a_control_character_or_a_senseless_time_costs_only_its_row(lay, row):
    corpus = read_corpus(lay({"m.csv": f"audio,text,start\n{row}\nb.wav,y,１．５\n"}))
    assert ([u.start for u in corpus.utterances], kinds(corpus)) == ([1.5], {"m.csv:2": "malformed"})


def test_speakers_that_differ_only_in_case_are_noted(lay):
    assert "'ANN' and 'ann'" in read_corpus(lay({"m.csv": "audio,text,speaker\na,x,ann\nb,x,ANN\n"})).notes[0]


def test_too_many_rows(lay, monkeypatch):
    monkeypatch.setattr("asr_factory.corpus.manifests.MAX_LINES", 2)
    with pytest.raises(InputError, match="more than 2 lines"):
        read_corpus(lay({"m.tsv": "a.wav\tx\r" * 3}))


def test_nemo_offsets(lay):
    line = '{"audio_filepath": "long.wav", "text": "x", "duration": 1.5%s}\n'
    text = line % "" + line % ', "offset": 2' + "{broken\n[1]\n" + line % ', "speaker": "\\ud800"'
    corpus = read_corpus(lay({"m.json": text}))
    assert [(u.id, u.start, u.end) for u in corpus.utterances] == [("long", None, None), ("long-00002000", 2, 3.5)]
    assert list(kinds(corpus)) == ["m.json:3", "m.json:4", "m.json:5"]


def test_ids_and_speakers_where_none_are_given(lay):
    root = lay({"two.tsv": "x/ann/1.wav\ta\nx/bo/1.wav\tb\n", "one.tsv": "x/1.wav\ta\nx/2.wav\tb\n"})
    two = read_corpus(root / "two.tsv")
    assert rows(two) == [("ann-1", "1.wav", "ann", "a"), ("bo-1", "1.wav", "bo", "b")]
    assert "each folder" in two.notes[0]
    assert {u.speaker for u in read_corpus(CorpusSource(path=root / "one.tsv", name="mine")).utterances} == {"mine"}
    stated = read_corpus(CorpusSource(path=root / "two.tsv", columns={"speaker": "me", "Age": "70"}))
    assert [(u.speaker, u.columns) for u in stated.utterances] == [("me", {"age": "70"})] * 2
    assert not stated.notes


def test_common_voice(lay):
    header = "client_id\tpath\tsentence_id\tsentence\tup_votes\taccents\n"
    table = header + 'p\ta.mp3\t9\t"Open\t2\tnorth\nq\tb.mp3\t8\tshut"\t2\t\n'
    root = lay({"clips/a.mp3": "", "clips/b.mp3": "", "validated.tsv": table, "test.tsv": header + "q\tb\t8\tx\t2\n"})
    corpus = read_corpus(root)
    assert (corpus.format, rows(corpus)) == (
        "common-voice",
        [("a", "a.mp3", "p", '"Open'), ("b", "b.mp3", "q", 'shut"')],
    )
    assert corpus.utterances[0].columns["accent"] == "north"
    assert "includes the clips of test.tsv" in corpus.notes[0]
    for source in (root / "test.tsv", CorpusSource(path=root, table="test")):
        assert [u.audio for u in read_corpus(source).utterances] == [root / "clips/b.mp3"]
    with pytest.raises(InputError, match="Did you mean 'test'"):
        read_corpus(CorpusSource(path=root, table="tst"))


@pytest.mark.parametrize(
    ("table", "audio", "text"),
    [
        (
            "validated.tsv",
            "clips",
            "client_id path sentence up_votes down_votes age gender accent\np a Hi 2 0 teens  x",
        ),
        (
            "validated.tsv",
            "clips",
            "client_id path sentence_id sentence sentence_domain up_votes down_votes age gender accents variant locale "
            "segment\np a.mp3 7 Hi  2 0 teens  x  en ",
        ),
        (
            "ss-corpus-en.tsv",
            "audios",
            "client_id audio_id audio_file duration_ms prompt_id prompt transcription votes age gender accents split\n"
            "p 1 a.mp3 900 4 Why? Hi 1 teens  x train",
        ),
    ],
    ids=["first", "17", "spontaneous"],
)
def test_each_layout_of_common_voice(lay, table, audio, text):
    others = {"ss-reported-audios-en.tsv": "client_id\taudio_file\n", "ss-corpus-en.qa-summary.json": "{}"}
    root = lay({f"{audio}/a.mp3": "", table: text.replace(" ", "\t")} | others)
    for corpus in (read_corpus(root), read_corpus(root / table)):
        assert (corpus.format, rows(corpus)) == ("common-voice", [("a", "a.mp3", "p", "Hi")])
        (utterance,) = corpus.utterances
        assert utterance.audio.is_file() and (utterance.columns["age"], utterance.columns["accent"]) == ("teens", "x")


def test_real_common_voice_has_one_record_a_line(speech):
    for folder in (speech / "common-voice").glob("*/"):
        utterances = read_corpus(folder).utterances
        assert len(utterances) == len((folder / "validated.tsv").read_bytes().splitlines()) - 1
        assert all(u.audio.is_file() for u in utterances)


def test_librispeech(lay):
    files = {"SPEAKERS.TXT": ";ID|SEX\n19 | F | dev\n", "dev/19/7/19-7.trans.txt": "19-7-0 HELLO YOU\n19-7-1 GONE\n"}
    corpus = read_corpus(lay(files | {"dev/19/7/19-7-0.flac": "", "dev/19/7/19-7-2.flac": ""}) / "dev")
    assert (corpus.format, rows(corpus)) == ("librispeech", [("19-7-0", "19-7-0.flac", "19", "HELLO YOU")])
    assert corpus.utterances[0].columns == {"gender": "F"}
    assert kinds(corpus) == {"19-7-1": "missing", "19-7-2": "no-transcript"}


def test_mls(lay):
    root = lay({"train/transcripts.txt": "5_6_0\thallo daar\n", "train/audio/5/6/5_6_0.opus": ""})
    for corpus in (read_corpus(root), read_corpus(root / "train")):
        assert (corpus.format, rows(corpus)) == ("mls", [("5_6_0", "5_6_0.opus", "5", "hallo daar")])


def test_audio_with_transcripts_beside_it(lay):
    good = {"ann/a.WAV": "", "ann/a.lab": "l’été\r\nlà".encode("cp1252"), "bo/b.flac": "", "bo/b.flac.txt": "two"}
    bad = {"bo/c.wav": "", "bo/d.txt": "x", "bo/e.wav": "", "bo/e.txt": "łódź".encode("cp1250")}
    root = lay(good | bad | {"bo/._b.flac": "", "README.txt": ""})
    (root / "bo/loop").symlink_to(root)
    corpus = read_corpus(root)
    assert (corpus.format, rows(corpus)) == (
        "folder",
        [("a", "a.WAV", "ann", "l’été là"), ("b", "b.flac", "bo", "two")],
    )
    assert kinds(corpus) == {"c": "no-transcript", "d": "missing", "e": "malformed"}


@pytest.mark.parametrize(
    "timed",
    [
        "0 46797 She left.\n",
        "0 2500000 sil\n2500000 3100000 go\n",
        "0.500000\t1.250000\tgo\n",
        "1\n00:00:01,000 --> 00:00:02,000\ngo\n",
        "WEBVTT\n\n00:01.000 --> 00:02.000\ngo\n",
    ],
)
def test_times_in_a_transcript_are_never_taken_for_speech(lay, timed):
    corpus = read_corpus(lay({"a.wav": "", "a.txt": timed, "b.wav": "", "b.txt": "0 800 12 34 56\n"}))
    assert ([u.id for u in corpus.utterances], kinds(corpus)) == (["b"], {"a": "malformed"})


@pytest.mark.parametrize(
    ("files", "name", "message"),
    [
        ({}, "none", "does not exist"),
        ({"a.wav": ""}, ".", "not a corpus of a known format"),
        ({"a.wav": ""}, "a.wav", "one audio file"),
        ({"a.tsv": "", "b.tsv": ""}, ".", r"several manifests \(a.tsv, b.tsv\)"),
        ({"train/wav.scp": ""}, ".", r"folder of corpora \(train\)"),
        ({"a.tsv": ""}, "a.tsv", "is empty"),
        ({"a.tsv": "audio\ttext\n"}, "a.tsv", "no utterances"),
        ({"a.tsv": "\naudio\tsaid\n"}, "a.tsv", ":2: has no text column among audio, said"),
        ({"a.tsv": "audio\ttext\tText\n"}, "a.tsv", "two columns named 'text'"),
        ({"a.json": '[\n {"text": "a"}]'}, "a.json", "one JSON list"),
    ],
)
def test_what_is_not_a_corpus(lay, files, name, message):
    with pytest.raises(InputError, match=message):
        read_corpus(lay(files) / name)
