"""Kinds of input whose right result takes several packages."""

import unicodedata

import numpy as np
import pytest
import soundfile

import asr_factory
from asr_factory.api.check import check
from asr_factory.corpus.textgrid_reading import read_tiers
from asr_factory.lm import sources
from running import manifest_rows, write_rows

GRAMMARS = {
    "g.txt": "l’été est là\n",
    "g.yaml": "intents:\n  Été:\n    data:\n      - sentences: [l’été est là]\n",
    "g.jsgf": "#JSGF V1.0;\ngrammar g;\npublic <a> = l’été est là;\n",
}


@pytest.fixture
def clip(synthetic):
    return {"audio": str(synthetic / "m1-4.wav"), "text": "call my son"}


@pytest.mark.parametrize("grammar", GRAMMARS)
@pytest.mark.parametrize(
    ("encoding", "form", "line_end"),
    [("utf-8-sig", "NFC", "\n"), ("utf-16", "NFC", "\r\n"), ("cp1252", "NFC", "\r\n"), ("utf-8", "NFD", "\n")],
)
def test_every_file_of_a_project_may_be_saved_in_any_way(tmp_path, clip, grammar, encoding, form, line_end):
    files = {
        # With no script that G2P may read, a word is pronounced only if it is spelled as in the lexicon.
        "spec.yaml": "language: fr\nvoice: fr-fr\ntext: {elisions: [l’]}\nphones: {scripts: [none]}\nlexicon: é.txt\n"
        f"corpora: [{{path: m.csv, name: Été}}]\ngrammar: {grammar}\nrivals: {{negators: [pas]}}\n",
        "é.txt": "l’ l\nété e t e\nest e\nlà l a\npas p a\n",
        "m.csv": f"audio;text;speaker\n{clip['audio']};L’été est là;Zoé\n",
        grammar: GRAMMARS[grammar],
    }
    for name, text in files.items():
        (tmp_path / name).write_text(unicodedata.normalize(form, text), encoding, newline=line_end)
    report = check(tmp_path / "spec.yaml")
    assert (report["data"]["corpora"]["Été"]["utterances"], report["dropped"], report["notes"]) == (1, [], [])


def test_words_with_no_pronunciation_leave_the_grammar_once(tmp_path, monkeypatch):
    calls, without = [], sources.grammar_without
    monkeypatch.setattr(sources, "grammar_without", lambda *arguments: calls.append(1) or without(*arguments))
    (tmp_path / "g.txt").write_text("help\nсюда\n", "utf-8")
    (tmp_path / "spec.yaml").write_text("extends: en\nseed: mfcc\ngrammar: g.txt\n")
    built = asr_factory.build(tmp_path / "spec.yaml", tmp_path / "b")
    assert len(calls) == 1
    for report in (built, check(tmp_path / "spec.yaml")):
        assert sum(note.startswith("No pronunciation for сюда") for note in report["notes"]) == 1


def test_narrow_band_audio_is_found_after_the_first_clip(synthetic, clip, tmp_path, caplog):
    soundfile.write(tmp_path / "a.wav", soundfile.read(clip["audio"])[0][::3], 7350)
    asr_factory.evaluate(synthetic / "en.bundle", write_rows(tmp_path / "c.tsv", [clip, clip | {"audio": "a.wav"}]))
    assert "in 1 of its 2 recordings, is narrow-band (7350 Hz)" in caplog.text


def test_ids_stay_one_field_of_a_ctm_and_one_name_of_a_file(synthetic, clip, tmp_path):
    ids = [";;a", "a b", "a_b", "A_B", "nul", "a\x9bb", "é" * 150 + "1", "é" * 150 + "2"]
    corpus = write_rows(tmp_path / "c.tsv", [clip | {"id": name} for name in ids])
    asr_factory.align(synthetic / "en.bundle", corpus, tmp_path / "ctm", format="ctm")
    lines = [line.split() for line in (tmp_path / "ctm/words.ctm").read_text("utf-8").splitlines()]
    names = {name for name, _channel, _start, _length, _word in lines}
    assert len(names) == len(ids) and names >= {"_;a", "nul", *ids[-2:]}
    assert all(name.isprintable() for name in names)
    asr_factory.align(synthetic / "en.bundle", corpus, tmp_path / "grids")
    files = {path.name.casefold() for path in (tmp_path / "grids").iterdir()}
    assert len(files) == len(ids) and "_nul.textgrid" in files


def test_speakers_names_stay_text_in_a_textgrid(synthetic, clip, tmp_path):
    samples, rate = soundfile.read(clip["audio"])
    soundfile.write(tmp_path / "talk.wav", np.tile(samples, 2), rate)
    speakers, length = ['A "B" ! 1', "xmin = 2"], len(samples) / rate
    rows = [
        clip | {"audio": "talk.wav", "speaker": name, "start": str(turn * length), "end": str((turn + 1) * length)}
        for turn, name in enumerate(speakers)
    ]
    asr_factory.align(synthetic / "en.bundle", write_rows(tmp_path / "c.tsv", rows), tmp_path / "out")
    tiers = dict(read_tiers(tmp_path / "out/talk.TextGrid"))
    for turn, name in enumerate(speakers):
        assert [(word.text, word.start // length) for word in tiers[f"{name} - words"]] == [
            (word, turn) for word in clip["text"].split()
        ]


@pytest.mark.parametrize(("said", "near"), [("yes", "guess"), ("go", "goat")])
def test_a_near_miss_is_trusted_less_than_the_command(mfcc_bundle, speech, tmp_path, said, near):
    clips = [row["audio"] for row in manifest_rows(speech / "words" / "test.tsv") if row["text"] == said][:5]
    confidence = {}
    for command in (said, near):
        (tmp_path / "g.txt").write_text(f"{command}\ncall the nurse\n")
        recognizer = asr_factory.load(mfcc_bundle, grammar=tmp_path / "g.txt")
        confidence[command] = np.median([recognizer.recognize(audio).confidence for audio in clips])
    assert confidence[near] < confidence[said] - 0.3


def test_most_words_that_are_two_phones_from_a_command_are_rejected(encoder_bundle, speech, tmp_path):
    (tmp_path / "g.txt").write_text("time\nbee\nlist\nme\nlike\nslob\nit\nless\n")
    recognizer = asr_factory.load(encoder_bundle, grammar=tmp_path / "g.txt")
    accepted = [bool(recognizer.recognize(row["audio"]).text) for row in manifest_rows(speech / "words/train.tsv")[::6]]
    assert np.mean(accepted) < 0.3
