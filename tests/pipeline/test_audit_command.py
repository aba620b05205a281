import json
import re

import pytest
import typer
from typer.testing import CliRunner

from asr_factory.api import audit as auditing
from asr_factory.cli.audit import audit as audit_command
from asr_factory.cli.audit_text import table
from asr_factory.errors import InputError
from asr_factory.phones.census import Census, PhoneFacts

BARE = "language: xx\nvoice: es\n"
ARPA = "\\data\\\nngram 1=4\n\n\\1-grams:\n-99 <s>\n-0.30103 </s>\n-0.39794 sol\n-1 mi\n\n\\end\\\n"


@pytest.fixture(autouse=True)
def small_seed(monkeypatch, tmp_path):
    census = Census({phone: PhoneFacts(500, 9, ("yy",), 0.0) for phone in "sol"}, {"# s o": 5})
    monkeypatch.setattr(auditing, "seed_census", lambda seed: (seed or "default", census))
    monkeypatch.chdir(tmp_path)
    files = {
        "g.txt": "sol\nmi\n",
        "text.txt": "sol sol\nsol mi\n",
        "lm.arpa": ARPA,
        "lexicon.txt": "sol s o l\nmi m i\n",
        "c.tsv": "audio\tspeaker\ttext\tage\n1.wav\ta\tSol, sol\t70\n2.wav\tb\t¡Mi sol!\t80\n3.wav\tc\tmi mi\t20\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")


@pytest.fixture
def spec(tmp_path):
    def write(lines, name="spec.yaml"):
        (tmp_path / name).write_text(BARE + lines, "utf-8")
        return name

    return write


def run(*arguments):
    app = typer.Typer()
    app.command()(audit_command)
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


@pytest.mark.parametrize(
    ("lines", "basis", "weighted"),
    [
        ("grammar: g.txt", "grammar", 60.0),
        ("grammar: g.txt\ngrammar_as_ngram: true", "grammar", 60.0),
        ("lm_text: text.txt", "text", 81.8),
        ("lm: lm.arpa", "n-gram", 85.7),
        ("lexicon: lexicon.txt", "lexicon", 60.0),
        ("phones: {inventory: [s, o, l, m, i]}", "uniform", 60.0),
        ("grammar: g.txt\ncorpora: [c.tsv]", "transcripts", 60.0),
        ("corpora: [c.tsv]\nfilters: {min_age: 65}", "transcripts", 81.8),
        ("grammar: g.txt\ncorpora: [c.tsv]\nfilters: {min_age: 99}", "grammar", 60.0),
    ],
)
def test_frequencies_come_from_the_best_evidence(spec, lines, basis, weighted):
    (language,) = auditing.audit(spec(lines))["languages"]
    assert (language["frequencies"], language["coverage"]) == (basis, {"types": 60.0, "weighted": weighted})
    assert sorted(language["inventory"]) == sorted("solmi")


def test_transcripts_give_own_tokens_and_speakers_with_no_audio(spec):
    (language,) = auditing.audit([spec("corpora: [c.tsv, c.tsv]")])["languages"]
    assert {row["phone"]: row["own"] for row in language["phones"]}["m"] == {"tokens": 3, "speakers": 2}


def test_a_lexicon_in_its_own_alphabet_is_shown_in_ipa(spec, tmp_path):
    (tmp_path / "lexicon.txt").write_text("sing S IH1 NG\nsinging S IH1 NG IH0 NG\n")
    (language,) = auditing.audit([spec("lexicon: lexicon.txt\nseed: none")])["languages"]
    assert sorted(language["inventory"]) == ["s", "ŋ", "ɪ"]
    assert "seed: none" in language["notes"][-1]


def test_a_shipped_grammar_is_searched_whole():
    (language,) = auditing.audit(["es", "es"])["languages"]
    assert not language["alike"]["sampled"] and language["alike"]["sentences"] > 100


def test_two_specs_of_one_language_are_told_apart_and_need_one_seed(spec):
    specs = [spec("grammar: g.txt", "a.yaml"), spec("grammar: g.txt\nseed: mfcc", "b.yaml")]
    with pytest.raises(InputError, match="different seeds"):
        auditing.audit(specs)
    report = auditing.audit(specs, seed="mfcc")
    assert [language["language"] for language in report["languages"]] == specs
    assert (report["seed"]["name"], report["share_factor"]) == ("mfcc", 2)


def test_bad_input_is_refused_with_its_cause(spec, tmp_path):
    for arguments, cause in [
        ([spec("")], "no inventory"),
        (["es", "--seed", "none"], "nothing to audit"),
        (["es", "--html", "spec.yaml"], "not an HTML file"),
        (["es", "--html", "."], "is a folder"),
        *((["es", "--fail-under", bad], "0 to 100") for bad in ("nan", "101", "-1")),
    ]:
        with pytest.raises(InputError, match=cause):
            run(*arguments)
    assert (tmp_path / "spec.yaml").read_text() == BARE
    with pytest.raises(InputError, match="0 languages"):
        auditing.audit([])


def test_fail_under_exits_1_and_still_gives_the_report(spec, tmp_path):
    name = spec("lm_text: text.txt")
    passed = run(name, "es", "--fail-under", "0")
    assert passed.exit_code == 0 and "81.8 /  60.0" in passed.stdout and "Record first" in passed.stdout
    assert run(name, "--fail-under", "81.8").exit_code == 0
    failed = run(name, "--fail-under", "82", "--json", "--html", "out/a.html")
    assert failed.exit_code == 1 and "lacks i m" in failed.stderr
    assert json.loads(failed.stdout)["languages"][0]["coverage"]["weighted"] == 81.8
    assert "81.8" in (tmp_path / "out/a.html").read_text("utf-8")


def test_columns_line_up_with_combining_marks_wide_letters_and_controls():
    lines = list(table([["ɑ̃", "1"], ["水", "22"], ["a\n\x1b", "3"]], left={0}))
    assert lines == ["ɑ̃" + " " * 10 + "1", "水" + " " * 8 + "22", "a \\u001b   3"]


def test_a_voice_needs_no_spec_and_a_grammar_replaces_the_shipped_one(tmp_path, caplog):
    (tmp_path / "own.txt").write_text("hilfe\nhilfe bitte\n", "utf-8")
    before = set(tmp_path.iterdir())
    (language,) = json.loads(run("de", "--grammar", "own.txt", "--json").stdout)["languages"]
    assert (language["language"], language["alike"]["sentences"]) == ("de", 2)
    assert set(tmp_path.iterdir()) == before and "Wrote" not in caplog.text
    with pytest.raises(InputError, match="qqq"):
        run("qqq")


def test_every_phone_of_the_lexicon_has_a_row_also_where_the_spec_folds_it(tmp_path):
    (tmp_path / "own.txt").write_text("nuit\n", "utf-8")
    (tmp_path / "lexicon.txt").write_text("nuit n ɥ i\nagneau a ɲ o\nthing θ i ŋ\n", "utf-8")
    (tmp_path / "own.yaml").write_text("extends: fr\nlexicon: lexicon.txt\ngrammar: own.txt\n", "utf-8")
    (language,) = auditing.audit("own.yaml", html="page.html")["languages"]
    rows = {row["phone"]: row for row in language["phones"]}
    assert set("nɥiaɲoθŋ") <= set(rows) and len(rows) == len(language["phones"])
    assert (rows["ɥ"]["status"], rows["ɥ"]["folded"]["into"], rows["ɥ"]["examples"]) == ("folded", "y", ["nuit"])
    assert "ɥ" not in language["record_first"] and "ɥ" in (tmp_path / "page.html").read_text("utf-8")


def test_a_phone_that_the_seed_folded_says_into_what_and_why(tmp_path):
    (tmp_path / "own.txt").write_text("pijn\n", "utf-8")
    printed = run("nl", "--grammar", "own.txt", "--html", "page.html").stdout
    assert re.search(r"ɛɪ > eɪ +the seed heard \d+ tokens from 3 speakers; a diphthong .* needs 20 speakers", printed)
    assert "needs 20 speakers" in (tmp_path / "page.html").read_text("utf-8")
