import json
from dataclasses import replace

import pytest

from asr_factory.errors import InputError
from asr_factory.lm.sources import from_grammar
from asr_factory.search.intent_parser import IntentParser
from lm.assist_probe import task_of


def as_in_grammar(model, language, said):
    stored = IntentParser.from_json(json.loads(json.dumps(model.meanings.to_json())))
    task, words = task_of(replace(model, meanings=stored), language), language.normalize(said)
    assert stored.resolve(words)
    return task.as_in_grammar(task.written(words))


@pytest.mark.parametrize(
    ("code", "template", "values", "said", "written"),
    [
        ("fr", "Quel jour sommes-nous ?", "[]", "quel jour sommes nous", "quel jour sommes-nous"),
        ("fr", "allume [le |l']{v}", "[Abat-jour, Lampe 2]", "allume l'abat jour", "allume l'abat-jour"),
        ("fr", "allume [le |l']{v}", "[Abat-jour, Lampe 2]", "allume lampe deux", "allume lampe 2"),
        ("fr", "{v} 75", "[mode d’absence]", "mode d'absence septante cinq", "mode d’absence 75"),
        ("fr", "dans {v} heure [pile]", "['1,5']", "dans une heure et demi pile", "dans 1,5 heure pile"),
        ("nl", "(a|b)-{v} aan", "[kant]", "b kant aan", "b-kant aan"),
        ("en", "set {1..100:n}%", "[]", "set a hundred percent", "set 100%"),
        ("en", "(lamp 2|lamp two on)", "[]", "lamp two on", "lamp two on"),
        ("en", "call {v} now", "[{in: R2/D2, say: 'artoo [detoo]'}]", "call artoo detoo now", "call r2/d2 now"),
        ("en", "call {v}", "[{in: '(a|b)', say: both}]", "call both", "call both"),
        ("en", "Help me!", "[]", "help me", "help me"),
    ],
)
def test_text_is_written_as_on_the_path_that_was_said(compiled, language, code, template, values, said, written):
    assert as_in_grammar(compiled(code, template, values), language(code), said) == written


def test_phrases_loops_and_combined_grammars_keep_their_own_spellings(tmp_path, language):
    (tmp_path / "a.gram").write_text("grammar a; public <dial> = dial (1 | two | 3)+ right-away;")
    (tmp_path / "b.txt").write_text("Wake-up\nwake up call\nroom 101.\nlamp (left) on\n")
    model = from_grammar([tmp_path / "a.gram", tmp_path / "b.txt"], language("en"))
    for said, written in {
        "dial one two one three right away": "dial 1 two 1 3 right-away",
        "wake up": "wake-up",
        "wake up call": "wake up call",
        "room one oh one": "room 101",
    }.items():
        assert as_in_grammar(model, language("en"), said) == written


def test_other_text_and_older_bundles_stay_as_they_are(compiled, language):
    model = compiled("en", "lamp 2")
    assert [task_of(model, language("en")).as_in_grammar(text) for text in ("", "two lamp")] == ["", "two lamp"]
    stored = model.meanings.to_json()
    for damaged in ([0, 1], [0, "1", "a"], [0, 1, "a\ud800"], [0, 1, 2]):
        with pytest.raises(InputError, match="damaged"):
            IntentParser.from_json(stored | {"written_forms": [damaged]})
    del stored["written_forms"]
    older = replace(model, meanings=IntentParser.from_json(stored))
    assert task_of(older, language("en")).as_in_grammar("lamp two") == "lamp two"
