import json
import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import kaldiio
import numpy as np
import pytest
import soundfile

from asr_factory.audio.reading import Recording
from asr_factory.corpus import measure_cache, measuring
from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.rules import age_in_years, check_audio
from asr_factory.corpus.selection import select
from asr_factory.errors import InputError
from asr_factory.spec.filters import Filters
from asr_factory.spec.loading import load_spec
from asr_factory.spec.model import CorpusSource
from asr_factory.text.language import Language

BURST = np.repeat([0, 0.3, 0.3, 0], 4000) * np.random.default_rng(0).uniform(-1, 1, 16000)


@cache
def language():
    return Language.from_spec(load_spec("en"))


@pytest.fixture
def run(tmp_path):
    """Selects from a manifest, in which a.wav is a sound clip of one second."""
    soundfile.write(tmp_path / "a.wav", BURST, 16000)

    def run(manifest, cached=False, **filters):
        (tmp_path / "m.csv").write_text(manifest, encoding="utf-8")
        folder = tmp_path / "cache" if cached else None
        return select([CorpusSource(path=tmp_path / "m.csv")], Filters(**filters), language(), 2, folder, None)

    return run


@pytest.fixture
def work(monkeypatch):
    """Records the files hashed and the seconds decoded."""
    done = {"hashed": [], "decoded": []}
    hash_file, read = measuring._hash_file, Recording.read

    def counting_read(recording, start, end):
        done["decoded"].append(recording.seconds(start, end))
        return read(recording, start, end)

    monkeypatch.setattr(measuring, "_hash_file", lambda path: done["hashed"].append(path) or hash_file(path))
    monkeypatch.setattr(Recording, "read", counting_read)
    return done


def kinds(selection):
    return {dropped.id: dropped.kind for dropped in selection.dropped}


def test_each_bad_utterance_is_dropped_alone_with_its_reason(run, tmp_path):
    noise = np.random.default_rng(1).normal(0, 0.1, 16000)
    clips = {"silent": BURST * 0, "clipping": np.clip(BURST * 20, -1, 1), "duration": BURST[5000:5320], "noise": noise}
    for name, samples in clips.items():
        soundfile.write(tmp_path / f"{name}.wav", samples, 16000)
    (tmp_path / "unreadable.wav").write_bytes((tmp_path / "a.wav").read_bytes()[:9000])
    lines = [f"{kind},{kind}.wav,yes" for kind in (*clips, "unreadable", "missing")]
    lines += ["no-transcript,a.wav,[beep]", f"speaking-rate,a.wav,{'far too much ' * 9}", "unpronounceable,a.wav,да"]
    lines += ["unspeakable,a.wav,the 80s", "duplicate,a.wav,Call 2!", "duplicate,a.wav,again"]
    selection = run("\n".join(["id,audio,text", *lines]))
    assert [(u.words, u.seconds) for u in selection.kept] == [(("call", "two"), 1.0)]
    assert kinds(selection) == {kind: kind for kind in (line.split(",")[0] for line in lines)}
    summary = json.loads(json.dumps(selection.summary()))
    assert (summary["utterances"], summary["speakers"], sum(summary["dropped"].values())) == (1, 1, 11)
    selection.require_some()


PEOPLE = """id,audio,text,age,gender,style,accent,up_votes,down_votes
a,a.wav,yes,fourties,male_masculine,read,North,2,0
b,a.wav,yes,sixties,male,free,south,3,2
c,a.wav,yes,71,F,Read,south,1,0
d,a.wav,yes,,,,,,
e,a.wav,yes,80+,female,read,north,0,2
"""


@pytest.mark.parametrize(
    ("filters", "kept", "kind"),
    [
        ({"min_age": 60}, "bc", "age"),
        ({"min_age": 60, "keep_unknown": True}, "bcd", "age"),
        ({"min_age": 40, "max_age": 49}, "a", "age"),
        ({"gender": "male"}, "ab", "gender"),
        ({"gender": ["female"]}, "c", "gender"),
        ({"style": "read"}, "ac", "style"),
        ({"columns": {"Accent": "north"}}, "a", "column"),
        ({"columns": {"accent": {"drop": "south"}}}, "ad", "column"),
        ({"columns": {"up_votes": {"min": 2, "max": 2}}}, "a", "column"),
        ({"columns": {"id": {"drop": ["a", "b"]}}}, "cd", "column"),
        ({"min_up_votes": 2}, "abd", "votes"),
        ({"max_down_votes": 0}, "acd", "votes"),
        ({}, "abcd", "votes"),
    ],
)
def test_column_filters_come_before_any_decoding(run, work, filters, kept, kind):
    selection = run(PEOPLE, **filters)
    assert "".join(u.id for u in selection.kept) == kept
    assert selection.dropped[0].kind == kind
    assert len(work["decoded"]) == len(kept)


@pytest.mark.parametrize("mark", ",|")
def test_one_of_several_accents_is_enough(run, mark):
    rows = f'audio,text,id,accents\na.wav,yes,a,"Wales{mark}South (Kent, Devon)"\na.wav,yes,b,Devon\n'
    assert [u.id for u in run(rows, columns={"accent": "south (kent, devon)"}).kept] == ["a"]
    assert [u.id for u in run(rows, columns={"accent": {"drop": "wales"}}).kept] == ["b"]
    assert [u.id for u in run(rows, columns={"accent": "devon"}).kept] == ["b"]


def test_ages():
    ages = {"teens": 16, "Forties": 45, "nineties": 95, "60-69": 65, "60s": 65, "67,5": 67.5, "old": None, "inf": None}
    assert {written: age_in_years(written) for written in ages} == ages


@pytest.mark.parametrize("cap", [{"max_utterances_per_speaker": 3}, {"max_minutes_per_speaker": 3.5 / 60}])
def test_the_cap_takes_the_same_sample_in_any_order(run, cap):
    lines = [f"{n},a.wav,yes,{'ann' if n < 20 else 'bo'}\n" for n in range(22)]
    one, other = (run("id,audio,text,speaker\n" + "".join(order), **cap) for order in (lines, lines[::-1]))
    assert Counter(u.speaker for u in one.kept) == {"ann": 3, "bo": 2}
    assert set(one.kept) == set(other.kept)


def test_nothing_usable(run):
    selection = run("audio,text\nx.wav,yes\ny.wav,yes\na.wav,\n")
    with pytest.raises(InputError, match=r"m\.csv: no utterance is usable.*2 missing.*x\.wav.*1 no-transcript"):
        selection.require_some()


def test_several_corpora_with_their_own_filters(run, tmp_path):
    run("id,audio,text\n1,a.wav,yes\n")
    soundfile.write(tmp_path / "b.wav", BURST, 8000)
    (tmp_path / "n.csv").write_text("id,audio,text\n1,b.wav,no\n")
    first = CorpusSource(path=tmp_path / "m.csv", name="m")
    second = CorpusSource(path=tmp_path / "n.csv", name="n", filters=Filters(max_seconds=3))
    progress = []
    selection = select(
        [first, second, first], Filters(max_seconds=1.5), language(), 1, None, lambda *p: progress.append(p)
    )
    assert [u.id for u in selection.kept] == ["1", "n-1"]
    assert [(item.corpus, item.kind) for item in selection.dropped] == [("m-2", "duplicate")]
    assert [note[:10] for note in selection.notes if "narrow-band" in note] == ["n: 1 of 1 "]
    assert selection.summary()["corpora"]["n"]["hours"] == pytest.approx(2 / 3600, abs=1e-4)
    assert progress == [(1, 2), (2, 2)]


@pytest.mark.parametrize("settled", [False, True])
def test_the_cache_saves_work_and_notices_changed_audio(run, work, tmp_path, monkeypatch, settled):
    monkeypatch.setattr(measuring, "_SETTLED_NS", -(10**12) if settled else 10**12)
    manifest, path = "audio,text\na.wav,yes\n", tmp_path / "a.wav"
    assert run(manifest, cached=True).kept == run(manifest, cached=True).kept != []
    assert (len(work["decoded"]), len(work["hashed"])) == (1, 1 if settled else 2)
    before = path.stat()
    while path.stat().st_ctime_ns == before.st_ctime_ns:
        soundfile.write(path, BURST * 0, 16000)
        os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert kinds(run(manifest, cached=True)) == {"a": "silent"}


def test_a_damaged_or_shared_cache_changes_nothing(run, tmp_path):
    expected = run("audio,text\na.wav,yes\n", cached=True).kept
    (tmp_path / "cache" / measure_cache.FILE_NAME).write_bytes(b"damaged" * 99)
    folders = [tmp_path / "cache"] * 4 + [tmp_path / "a.wav"]
    with ThreadPoolExecutor(4) as pool:
        outcomes = pool.map(lambda folder: dict(measuring.measure(expected, None, 1, folder))[0], folders)
        assert {outcome.digest for outcome in outcomes} == {expected[0].digest}


def test_a_long_file_is_hashed_once_and_decoded_only_in_its_spans(run, work, tmp_path, monkeypatch):
    monkeypatch.setattr(measuring, "_BATCH", 4)
    soundfile.write(tmp_path / "long.flac", np.tile(BURST, 20), 16000)
    spans = "".join(f"long.flac,yes,{start},{start + 1}\n" for start in (*range(10), 30))
    selection = run("audio,text,start,end\n" + spans + "long.flac,yes,10,20\n", max_seconds=5)
    assert len({u.digest for u in selection.kept}) == 10
    assert sorted(kinds(selection).values()) == ["duration", "unreadable"]
    assert (len(work["hashed"]), sum(work["decoded"])) == (1, 10)


def test_kaldi_features(tmp_path):
    matrices = {"a": np.ones((50, 4)), "b": np.zeros((50, 4)), "c": np.ones((50, 3))}
    kaldiio.save_ark(str(tmp_path / "f.ark"), matrices, scp=str(tmp_path / "feats.scp"))
    (tmp_path / "text").write_text("a yes\nb no\nc yes\n")
    (tmp_path / "utt2dur").write_text("b 1.5\n")
    selection = select([CorpusSource(path=tmp_path)], Filters(), language())
    assert [u.seconds for u in selection.kept] == [0.5, 1.5]
    assert len({u.digest for u in selection.kept}) == 2
    assert kinds(selection) == {"c": "unreadable"}


@pytest.mark.parametrize("manifest", ["an4/train", "dutch/train", "libri/train", "french/all", "spanish/all"])
def test_the_defaults_keep_real_speech(speech, manifest):
    utterances = read_corpus(speech / f"{manifest}.tsv").utterances
    sample = utterances[20 :: len(utterances) // 15]
    for index, measures in measuring.measure(sample, None, 2, None):
        assert check_audio(measures, sample[index].text.split(), Filters()) is None
