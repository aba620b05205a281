import re
from dataclasses import replace

import pytest
from typer.testing import CliRunner

import asr_factory
from asr_factory.bundle.bundle import load_bundle, save_bundle
from asr_factory.cli.main import app
from asr_factory.corpus.formats import read_corpus
from asr_factory.files.shipped import shipped
from asr_factory.prompting.hyphens import hyphenated


@pytest.fixture(scope="module")
def french(shared):
    return shared("mfcc-fr", lambda folder: asr_factory.build("fr", folder / "fr.bundle", seed="mfcc")) / "fr.bundle"


@pytest.fixture(scope="module")
def italian(tmp_path_factory):
    """No inventory, and no pool."""
    folder = tmp_path_factory.mktemp("prompts")
    (folder / "it.txt").write_text("aiuto\nchiama mia figlia\n", "utf-8")
    (folder / "it.yaml").write_text("language: sc\nvoice: it\ngrammar: it.txt\n", "utf-8")
    asr_factory.build(folder / "it.yaml", folder / "it.bundle", seed="mfcc")
    return folder / "it.bundle"


def test_ten_sentences_cover_the_bundle_and_urgent_commands_follow(french):
    report = asr_factory.prompts(french)
    sentences, commands = report["prompts"][:10], report["prompts"][10:]
    assert {prompt["kind"] for prompt in sentences} == {"sentence"}
    assert list(report["phones"]) == asr_factory.inspect(french)["model"]["phones"][1:]
    assert min(report["phones"].values()) >= 2 and report["uncovered"] == []
    assert [command["text"] for command in commands[:3]] == ["Au secours", "À l'aide", "Aidez-moi"]
    assert [command["urgent"] for command in commands] == [True] * 6 + [False] * 6


def test_every_hyphen_of_the_shipped_grammars_comes_back():
    forms = []
    for path in shipped("recipes").glob("home-care/*.yaml"):
        sentences = " ; ".join(re.findall(r'"(.*?)"', path.read_text("utf-8")))
        for starts, end in re.findall(r"(\([\w|]+\)|(?:\w+ )?\w+)(-\w+)", sentences):
            forms += [(start + end, path.stem) for start in starts.strip("()").split("|")]
    assert ("aide-moi", "fr") in forms
    assert [form for form, code in forms if hyphenated(form.replace("-", " "), code) != form] == []
    assert (
        hyphenated("Au rez de chaussée, chez moi, plaidez moi", "fr-BE") == "Au rez-de-chaussée, chez moi, plaidez moi"
    )


def test_a_text_is_shown_as_it_was_written(french, tmp_path):
    (tmp_path / "text.txt").write_text("Donnez moi la main.\n", "utf-8")
    assert asr_factory.prompts(french, text=tmp_path / "text.txt")["prompts"][0]["text"] == "Donnez moi la main."


def test_the_printed_list_names_what_is_uncovered_and_is_a_manifest(french, tmp_path):
    text, folder = tmp_path / "text.txt", tmp_path / "recordings"
    text.write_text('- Oui, papa; "oui" | non, non.\n', "utf-8")
    report = asr_factory.prompts(french, text=text)
    printed = CliRunner().invoke(app, ["prompts", str(french), "--text", str(text)]).stdout
    named = [
        line.split()[1:] for line in printed.replace("Only once", "Once").splitlines() if line[:5] in ("Once:", "Never")
    ]
    assert "ɡ" in report["uncovered"] and sorted(named[0] + named[1]) == sorted(report["uncovered"])

    folder.mkdir()
    (folder / "prompts.tsv").write_text(printed, "utf-8")
    for prompt in report["prompts"]:
        (folder / f"{prompt['id']}.wav").touch()
    read = [(utterance.audio.stem, utterance.text) for utterance in read_corpus(folder).utterances]
    assert read == [(prompt["id"], prompt["text"]) for prompt in report["prompts"]]


def test_only_the_phones_that_a_language_uses_are_counted(italian, tmp_path):
    (tmp_path / "text.txt").write_text("La nonna mangia la mela.\nOggi piove.\n", "utf-8")
    report = asr_factory.prompts(italian, text=tmp_path / "text.txt")
    assert min(report["phones"].values()) >= 1
    assert 10 < len(report["phones"]) < len(asr_factory.inspect(italian)["model"]["phones"]) / 2


def test_a_language_with_no_pool_reads_its_commands_or_asks_for_a_text(italian, tmp_path):
    assert [prompt["text"] for prompt in asr_factory.prompts(italian)["prompts"]] == ["Aiuto", "Chiama mia figlia"]
    bundle = load_bundle(italian)
    save_bundle(replace(bundle, task=replace(bundle.task, meanings=None)), tmp_path / "bare.bundle")
    with pytest.raises(asr_factory.InputError, match="--text"):
        asr_factory.prompts(tmp_path / "bare.bundle")


@pytest.mark.parametrize("content", ["", "Привет.\n", "très " * 100])
def test_a_text_with_nothing_to_read_is_refused(french, tmp_path, content):
    (tmp_path / "text.txt").write_text(content, "utf-8")
    with pytest.raises(asr_factory.InputError, match=r"text\.txt: has no sentence"):
        asr_factory.prompts(french, text=tmp_path / "text.txt")


def test_a_new_language_gets_sentences_with_its_weakest_phones(tmp_path):
    asr_factory.new("de", tmp_path / "de.yaml")
    (tmp_path / "own.txt").write_text("hilfe\n", "utf-8")
    asr_factory.build(tmp_path / "de.yaml", tmp_path / "de.bundle", seed="mfcc", grammar=tmp_path / "own.txt")
    first, second = (asr_factory.prompts(tmp_path / "de.bundle", count=20, speaker=number) for number in (1, 2))
    assert "ç" in first["weakest"] and not set(first["weakest"]) & set(first["uncovered"])
    assert len(first["uncovered"]) <= 4 and first["prompts"] != second["prompts"]
    with pytest.raises(asr_factory.InputError, match="numbered from 1"):
        asr_factory.prompts(tmp_path / "de.bundle", speaker=0)
