import csv
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asr_factory.errors import InputError
from asr_factory.spec.loading import load_spec
from asr_factory.spec.text_rules import TextRules
from asr_factory.text.language import Language
from asr_factory.text.normalizer import Normalizer, UnspeakableError


@pytest.mark.parametrize(
    ("code", "text", "words"),
    [
        ("fr", "l’eau, j'organise « qu'il »", "l' eau j' organise qu' il"),
        ("fr", "Aujourd'hui quelqu'un, c'est-à-dire L' AMI", "aujourd'hui quelqu'un c' est à dire l' ami"),
        ("fr", "Ma SOEUR a-t-elle un œuf…", "ma sœur a t' elle un œuf"),
        ("fr", "M. Dupont et Mme Roux écrivent la lettre M.", "monsieur dupont et madame roux écrivent la lettre m"),
        ("fr", "options:Pour\u202f! ré\u00adessayer", "options pour réessayer"),
        ("nl", "M’n ĳs, ’s Avonds in 's-Hertogenbosch", "m'n ijs 's avonds in 's hertogenbosch"),
        ("nl", "'Stop' a.u.b., zei 't kind", "stop alstublieft zei 't kind"),
        ("es", "¿Qué? ¡¡AÑO!! [tono simple] Sra. Díaz", "qué año señora díaz"),
        ("en", "A worn-out ‘ﬁle’—don’t, Mr. O'Hara", "a worn out file don't mister o'hara"),
        ("en", "the customers’ R&D", "the customers r and d"),
        ("en", "yes<beep>no (10 seconds (or so) of silence) ♪ 👍\ufe0f", "yes no"),
        ("en", "[noise] {laugh}", ""),
        ("fr", "l&apos;eau&nbsp;&amp; l&#39;&eacute;t&#xE9; &lt;bip&gt;", "l' eau et l' été"),
        ("en", "this&nothing; else", "this and nothing else"),
        ("nl", "'S AVONDS M'N ĲS", "'s avonds m'n ijs"),
        ("en", "1) go", "one go"),
    ],
)
def test_words(shipped, code, text, words):
    assert shipped(code).normalize(text) == tuple(words.split())
    assert shipped(code).normalize(unicodedata.normalize("NFD", text)) == tuple(words.split())


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("a [cough", "never closed"),
        ("¥ sign", "yen sign"),
        ("x²", "superscript"),
        ("one\\ntwo", "reverse solidus"),
        ("caf\ufffd", "replacement"),
        ("a" * 2000, "no space"),
    ],
    ids=range(6),
)
def test_text_with_no_reading_is_refused_with_the_reason(shipped, text, reason):
    with pytest.raises(UnspeakableError, match=reason):
        shipped("en").normalize(text)


@pytest.mark.parametrize(
    ("code", "text", "words"),
    [
        ("hi", "नमस्ते, दुनिया। २", "नमस्ते दुनिया दो"),
        ("ru", "Ёлка — кто-то!", "ёлка кто то"),
        ("fa", "می\u200cروم؟", "می\u200cروم"),
        ("ka", "გამარჯობა.", "გამარჯობა"),
    ],
)
def test_any_script_with_the_default_rules(code, text, words):
    assert Normalizer(TextRules(), code).normalize(text) == tuple(words.split())


def test_rules_decide_case_hyphens_and_brackets():
    kept = Normalizer(TextRules(case="keep", hyphens="keep", non_speech=("**",)), "en")
    assert kept.normalize("Worn-out (old) *cough* coat") == ("Worn-out", "old", "coat")
    assert Normalizer(TextRules(replace={"I": "ı", "İ": "i"}), "tr").normalize("IŞIK İyi") == ("ışık", "iyi")


def test_headwords_stay_whole_and_unchanged(with_lexicon):
    language = with_lexicon("en", "WORN-OUT a\nbush' b\nmr c\nf3 d\n7 e\nmg f\nnew_york g\n", own_phones=True)
    assert language.normalize("“Worn-out”, bush' Mr. F3 7 mg New_York") == (
        "worn-out",
        "bush'",
        "mr",
        "f3",
        "7",
        "mg",
        "new_york",
    )
    assert language.normalize("worn-in 8") == ("worn", "in", "eight")


PIECES = [
    *"aeEtlsİßœ'’-.,: %€1207",
    "l'",
    "qu'",
    "'s",
    "mr",
    "dr",
    "oe",
    "u",
    "-t-",
    "h",
    "er",
    "mg",
    "\u0301",
    "(x)",
    "M. ",
]


@pytest.mark.parametrize("code", ["fr", "nl", "es", "en"])
@settings(max_examples=100)
@given(
    text=st.lists(st.sampled_from(PIECES), max_size=12).map("".join)
    | st.lists(st.integers(0, 0x3000).map(chr), max_size=8).map("".join)
)
def test_normalizing_twice_changes_nothing(shipped, code, text):
    try:
        words = shipped(code).normalize(text)
    except UnspeakableError:
        return
    assert shipped(code).normalize(" ".join(words)) == words
    assert all(word.split() == [word] for word in words)


@pytest.mark.parametrize(("name", "code"), [("an4", "en"), ("dutch", "nl"), ("libri", "en")])
def test_benchmark_transcripts_keep_their_tokens(speech, name, code):
    language = Language.from_spec(load_spec(code), speech / name / "lexicon.txt", own_phones=True)
    for part in ("train.tsv", "test.tsv"):
        with (speech / name / part).open(encoding="utf-8") as table:
            texts = [row["text"] for row in csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)]
        assert texts
        assert [language.normalize(text) for text in texts] == [tuple(text.split()) for text in texts]


@pytest.mark.parametrize(
    ("section", "cause"),
    [
        ("text: {elisions: [l]}", "apostrophe"),
        ("text: {abbreviations: {doc: dr}}", "which is one too"),
        ("text: {abbreviations: {St: saint}}", "capital"),
        ("text: {replace: {a: aa}}", "replaced too"),
        ("phones: {variants: [{name: r, replace: q}]}", "names q"),
        ("phones: {inventory: [a, a]}", "twice"),
    ],
)
def test_rules_that_cannot_work_are_refused_with_their_line(from_yaml, section, cause):
    with pytest.raises(InputError, match=rf"spec.yaml:2: .*{cause}"):
        from_yaml(f"extends: en\n{section}\n")
