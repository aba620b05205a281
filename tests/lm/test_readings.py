"""Numbers as people say them. No audio: a sentence is accepted if both the graph and the parser have it."""

import math

import pytest

from asr_factory.lm import limits
from asr_factory.lm.sources import from_grammar
from asr_factory.prompting.phrasings import Phrasings
from asr_factory.spec.loading import load_spec
from asr_factory.text.language import Language

TIMES = '["7:00 am", "8:00 am", "8:00 pm", "12:00 pm", "6:45 pm"]'
CLOCK = '["20:00", "8:00", "7:30", "19:30", "9:45"]'


def heard(model, sentence):
    meaning = model.meanings.resolve(sentence.split())
    assert (meaning is None) == (model.graph.log_probability(sentence.split()) == -math.inf)
    return meaning and meaning.slots["v"]


@pytest.mark.parametrize(
    ("code", "template", "values", "said"),
    [
        ("en", "{0..100:v}[ ]%", "[]", {"a hundred percent": 100, "one hundred percent": 100, "a percent": None}),
        ("en", "{100..200:v}", "[]", {"a hundred and five": 105, "one oh five": 105, "a hundred": 100, "one": None}),
        ("en", "in {1..9:v} hour[s] now", "[]", {"in an hour now": 1, "in an now": None}),
        ("en", "to {1..9:v} [please]", "[]", {"to a": None, "to a please": None}),
        ("en", "at {v}", TIMES, {"at eight p m": "8:00 pm", "at eight in the morning": "8:00 am", "at eight": None}),
        ("en", "at {v}", TIMES, {"at noon": "12:00 pm", "at quarter to seven p m": "6:45 pm", "at seven p m": None}),
        ("en", "at {v}", CLOCK, {"at eight": "8:00", "at eight p m": "20:00", "at half past seven": "7:30"}),
        ("en", "{v} hours", "[0.5, 1.5]", {"half an hours": 0.5, "one and a half hours": 1.5, "point five hours": 0.5}),
        (
            "en",
            "call {v}",
            '[911, "555-0100"]',
            {"call nine one one": 911, "call five five five oh one oh oh": "555-0100"},
        ),
        ("en", "room {v}", '["No. 3", "#4"]', {"room number three": "No. 3", "room number four": "#4"}),
        ("fr", "dans {1..30:v} heure[s]", "[]", {"dans une heure": 1, "dans vingt et une heures": 21}),
        ("fr", "{60..99:v}", "[]", {"septante cinq": 75, "nonante": 90, "quatre vingt dix": 90}),
        ("fr", "{v} degrés", '["20,5", 20]', {"vingt degrés et demi": "20,5", "vingt degrés": 20}),
        ("fr", "spot n°{1..3:v}", "[]", {"spot numéro trois": 3, "spot n degrés trois": None}),
        ("fr", "à {v}", CLOCK, {"à huit heures": "8:00", "à huit heures du soir": "20:00"}),
        ("fr", "{v}", '["0612345678"]', {"zéro six douze trente quatre cinquante six soixante dix huit": "0612345678"}),
        ("nl", "{v} uur", '["1,5", "2,5"]', {"anderhalf uur": "1,5", "twee en een half uur": "2,5"}),
        (
            "nl",
            "om {v}",
            CLOCK,
            {"om half acht": "7:30", "om half acht 's avonds": "19:30", "om kwart voor tien": "9:45"},
        ),
        ("nl", "bel {v}", "[112]", {"bel een een twee": 112, "bel honderdtwaalf": 112}),
        ("es", "{1..30:v} horas", "[]", {"veintiuna horas": 21, "veintiún horas": 21}),
        ("es", "a las {v}", CLOCK, {"a las siete y media": "7:30", "a las ocho de la tarde": "20:00"}),
    ],
)
def test_each_reading_gives_its_value(compiled, code, template, values, said):
    model = compiled(code, template, values)
    assert {sentence: heard(model, sentence) for sentence in said} == said


def test_a_language_with_no_rules_of_its_own_has_digits_and_genders(tmp_path):

    (tmp_path / "de.yaml").write_text("language: de\nvoice: de\n")
    (tmp_path / "g.txt").write_text("ruf 112\nin 1 stunde\n")
    model = from_grammar(tmp_path / "g.txt", Language.from_spec(load_spec(tmp_path / "de.yaml")))
    for sentence in ("ruf eins eins zwei", "ruf einhundertzwölf", "in einer stunde"):
        assert model.graph.log_probability(sentence.split()) > -math.inf, sentence


def test_another_reading_never_takes_the_words_of_a_later_value(compiled):
    model = compiled("en", "{v}", '[112, {in: "one one two", out: digits}]')
    assert [meaning.slots for meaning in model.meanings.resolve_all(["one", "one", "two"])] == [{"v": "digits"}]


def test_prompts_use_the_usual_reading(compiled):
    model = compiled("en", "{v}", "[100]")
    assert list(Phrasings(model.meanings, model.graph.words).of("Do")) == [("one", "hundred")]


def test_a_grammar_with_no_room_for_other_readings_keeps_the_usual_ones(compiled, monkeypatch):
    monkeypatch.setattr(limits, "MAX_STATES", 1000)
    model = compiled("en", "{100..199:v}")
    assert (heard(model, "one hundred five"), heard(model, "one oh five")) == (105, None)
    assert "only the usual one" in model.notes[-1]
