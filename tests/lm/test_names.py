"""How a grammar's names are pronounced, and the notes on those that cannot be told apart."""

import pytest

from asr_factory.errors import InputError
from asr_factory.lm.sources import from_grammar
from asr_factory.lm.tasks import grammar_notes


@pytest.fixture
def pronounced(compiled, language):
    def find(values, template="call {v}", code="en"):
        model = compiled(code, template, values)
        found = language(code).pronounce(model.graph.words, model.spellings)
        said = {word: {" ".join(phones) for phones in variants} for word, variants in found.lexicon.items()}
        return said, " ".join(grammar_notes(model, language(code), found))

    return find


def test_initials_may_be_spelled_or_said_as_a_word(pronounced):
    said, notes = pronounced("[UPS, LED, AC, ups and downs]")
    assert (said["ups"], said["ac"], notes) == ({"ʌ p s", "j uː p iː ɛ s"}, {"eɪ s iː"}, "")
    assert "ɛ l iː d iː" in said["led"]
    assert "y p e ɛ s" in pronounced("[UPS]", code="fr")[0]["ups"]


def test_a_grammar_in_capitals_has_no_initials(pronounced):
    assert pronounced("[THE LED]", "CALL {v}")[0]["led"] == {"l ɛ d"}


def test_a_name_is_no_roman_numeral_but_capitals_are(pronounced):
    said, notes = pronounced("[Vi, Henry VIII]")
    assert said["vi"] == {"v iː", "v aɪ"}
    assert "eɪ t" in said["viii"]
    assert "vi (like a Roman numeral: v aɪ, or v iː)" in notes
    assert "k a t ɔ ʁ z" in pronounced("[Louis XIV]", code="fr")[0]["xiv"]
    assert pronounced("[Xi]", code="es")[0]["xi"] == {"s i"}


def test_only_doubtful_names_get_a_note(pronounced):
    assert pronounced("[Mary, Max, Bea, Chris, Cira]")[1] == ""
    assert "mbeki (read by the name of a letter" in pronounced("[Mbeki]")[1]
    assert "(read as a word of another language" in pronounced("[Wendy, Shirley, Bradley]", code="fr")[1]


@pytest.mark.parametrize("phones", ["n iː v", "/ˈniːv/", "N IY1 V"])
def test_stated_phones_replace_those_of_g2p(pronounced, phones):
    assert pronounced(f"[{{in: Niamh, phones: {phones}}}]")[0]["niamh"] == {"n iː v"}


def test_stated_phones_leave_the_same_word_elsewhere_its_own(pronounced):
    said, _ = pronounced('[{in: Aunt Call, phones: "ɑː n t | k æ l"}]')
    assert (said["aunt"], said["call"]) == ({"ɑː n t"}, {"k æ l", "k ɔː l"})


def test_a_spoken_form_keeps_the_written_value(compiled):
    meanings = compiled("en", "call {v}", '[{in: "R2/D2", say: [artoo, "are two [dee two]"]}]').meanings
    assert {meanings.resolve(said.split()).slots["v"] for said in ("call artoo", "call are two")} == {"R2/D2"}


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("{in: Aunt May, phones: m eɪ}", "has 2 word.s., and its phones have 1"),
        ("{in: May, phones: m € ¥}", "'€' is no IPA phone"),
        ('{in: May, phones: ""}', "there is no phone"),
        ('{in: "(May|Mae)", phones: m eɪ}', "is a template"),
        ("{in: May, phones: m eɪ, say: may}", "both `say` and `phones`"),
        ('{in: May, say: ""}', "`say` is empty"),
        ('{in: May, say: "?"}', "`say` has no word"),
    ],
)
def test_a_mistake_names_its_line(compiled, value, cause):
    with pytest.raises(InputError, match=rf"g\.yaml:5: .*{cause}"):
        compiled("en", "call {v}", f"[{value}]")


def test_values_with_the_same_words_are_noted(pronounced):
    notes = pronounced("[{in: humidity, out: cellar}, {in: Humidity, out: attic}, rain]", "read [the] {v}")[1]
    assert notes == 'Values have the same words, and the first one wins: "read humidity" (v="cellar" or v="attic").'


def test_homophones_are_noted_unless_they_mean_the_same(pronounced):
    assert '"call an" and "call ann" and "call anne"' in pronounced("[Ann, Anne, An, Mary]")[1]
    assert '"call night rate" and "call nitrate"' in pronounced("[night rate, nitrate]")[1]
    assert pronounced('[{in: "(Ann|Anne)", out: ann}, Mary]')[1] == ""
    assert pronounced("[I can go, I can't go]")[1] == ""


def test_homophones_in_a_phrase_list_are_noted(tmp_path, language):
    (tmp_path / "g.txt").write_text("write it\nright it\nstop\n")
    model, english = from_grammar(tmp_path / "g.txt", language("en")), language("en")
    assert '"right it" and "write it"' in grammar_notes(model, english, english.pronounce(model.graph.words))[0]


@pytest.mark.parametrize("code", ["en", "fr", "nl", "es"])
def test_the_shipped_grammars_have_nothing_to_note(tmp_path, language, code):
    model = from_grammar(tmp_path / "home-care", language(code))
    pronounced = language(code).pronounce(model.graph.words, model.spellings)
    assert [*model.notes, *grammar_notes(model, language(code), pronounced), *pronounced.missing] == []
