"""A task's rival words and homophones."""

from pathlib import Path

import pytest

import asr_factory
from asr_factory.bundle.bundle import load_bundle, save_bundle
from asr_factory.bundle.container import read_parts, write_parts
from asr_factory.errors import InputError
from asr_factory.files.shipped import shipped
from asr_factory.files.yaml_source import load_yaml
from asr_factory.runtime.loading import open_bundle
from asr_factory.spec.loading import load_spec
from asr_factory.spec.rivals import RivalWords
from asr_factory.text.language import Language

OLDER = Path(__file__).parent.parent / "formats" / "1" / "cepstra.bundle"
PHRASES = "call ann\ncall anne\nnight rate\nnitrate\ni can go\ni can't go\n"


@pytest.fixture(scope="module")
def bundle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("rivals")
    (folder / "g.txt").write_text(PHRASES)
    save_bundle(open_bundle(OLDER, folder / "g.txt"), folder / "b")
    return folder / "b"


def test_an_older_bundle_has_rivals_only_with_a_new_grammar(bundle):
    task = load_bundle(bundle).task
    assert load_bundle(OLDER).task.rivals == {}
    assert ("don't",) in task.rivals["negators"]
    assert ("did", "you") in task.rivals["questions"]
    assert {("seventy",), ("million",), ("point",), ("half",)} <= set(task.rivals["numbers"])
    assert task.vocabulary["never"]
    assert "never" not in task.graph_vocabulary


@pytest.mark.parametrize("rivals", [{"negators": [["unheard"]]}, {"negators": [[]]}, {"negators": "no"}, {"x": []}, []])
def test_damaged_rivals_are_refused(bundle, tmp_path, rivals):
    parts = read_parts(bundle)
    write_parts(tmp_path / "b", parts | {"task": parts["task"] | {"rivals": rivals}})
    with pytest.raises(InputError, match="is damaged"):
        load_bundle(tmp_path / "b")


def test_homophones_cross_word_boundaries_but_never_a_negation(bundle):
    task = load_bundle(bundle).task
    found = [task.homophones(said.split()) for said in ("call ann", "nitrate", "i can go", "i can't go", "unknown")]
    assert found == [[("call", "anne")], [("night", "rate")], [], [], []]


def test_inspect_shows_how_the_grammars_words_are_heard(bundle):
    rows = asr_factory.inspect(bundle)["language_model"]["pronunciations"]
    assert {"word": "call", "phones": ["k ɔː l"]} in rows
    assert len(rows) == len(set(PHRASES.split()))


@pytest.mark.parametrize("code", ["en", "fr", "nl", "es"])
def test_every_shipped_rival_can_be_pronounced(language, code):
    for kind, texts in load_spec(code).rivals:
        assert {language(code).normalize(text) for text in texts or ()} <= set(language(code).rivals.get(kind, ()))


def test_every_default_has_negators_and_questions():
    for lists in load_yaml(shipped("mappings") / "rivals.yaml").data.values():
        assert (rivals := RivalWords.model_validate(lists)).negators
        assert rivals.questions


def test_a_spec_takes_the_defaults_for_what_it_leaves_out(tmp_path):
    (tmp_path / "s.yaml").write_text("language: pt-BR\nvoice: pt-br\nrivals: {questions: [quem]}")
    rivals = Language.from_spec(load_spec(tmp_path / "s.yaml")).rivals
    assert rivals["questions"] == (("quem",),)
    assert ("não",) in rivals["negators"]


def test_check_says_when_a_language_has_no_negators(tmp_path):
    (tmp_path / "g.txt").write_text("saluton")
    (tmp_path / "s.yaml").write_text("language: eo\nvoice: eo\ngrammar: g.txt")
    assert "has no negators" in asr_factory.check(tmp_path / "s.yaml")["notes"][0]
