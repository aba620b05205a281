import csv
import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest

from asr_factory.errors import InputError
from asr_factory.spec.loading import load_spec
from asr_factory.spec.text_rules import PhoneRules, VariantRule
from asr_factory.text import espeak
from asr_factory.text.language import Language
from asr_factory.text.variants import with_variants


@pytest.mark.parametrize(
    ("code", "word", "variants"),
    [
        ("fr", "les", ["l e", "l e z"]),
        ("fr", "on", ["ɔ̃", "ɔ̃ n"]),
        ("fr", "l'", ["l"]),
        ("fr", "petit", ["p ə t i", "p ə t i t", "p t i", "p t i t"]),
        ("fr", "chambre", ["ʃ ɑ̃ b ʁ", "ʃ ɑ̃ b ʁ ə"]),
        ("fr", "vendredi", ["v ɑ̃ d ʁ ə d i"]),
        ("fr", "dos", ["d o"]),
        ("nl", "'s", ["s", "ə s"]),
        ("nl", "gevallen", ["ɣ ə v ɑ l ə n", "ɣ ə v ɑ l ə"]),
        ("nl", "w", ["ʋ eː"]),
        ("en", "a", ["ə", "eɪ"]),
        ("en", "water", ["w ɔː t ɚ"]),
        ("en", "don't", ["d oʊ n t", "d oʊ n"]),
        ("es", "luz", ["l u θ", "l u s"]),
        ("es", "ascensor", ["a s θ e n s o ɾ", "a s e n s o ɾ", "a s s e n s o ɾ"]),
        ("es", "llamar", ["ʝ a m a ɾ"]),
    ],
)
def test_pronunciations(shipped, say, code, word, variants):
    assert say(shipped(code), word) == variants


def test_a_language_switch_leaves_no_flag_and_lists_the_foreign_phones(shipped):
    result = shipped("fr").pronounce(["camping", "bluetooth", "maison"])
    assert result.lexicon["bluetooth"] == (("b", "l", "u", "t", "u", "s"),)
    assert result.folded["θ"] == ("bluetooth",)
    assert result.folded["ŋ"] == ("camping",)
    assert not any("maison" in words for words in result.folded.values())


def test_words_that_cannot_be_pronounced_are_missing_with_a_reason(shipped):
    result = shipped("fr").pronounce(["привет", "中文", "", "'", "r2d2", "deux mots", "a" * 400, "eau"])
    assert list(result.lexicon) == ["eau"]
    assert "another script" in result.missing["привет"]
    assert "too long" in result.missing["a" * 400]
    assert len(result.missing) == 7


def test_order_and_threads_change_nothing():
    jobs = [(word, voice) for word in ("camping", "maison", "de", "la", "patch", "ɔ") for voice in ("fr-fr", "nl")]
    alone = {job: espeak.transcribe(*job) for job in jobs}
    mixed = jobs[::-1] * 20
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda job: espeak.transcribe(*job), mixed)) == [alone[job] for job in mixed]


def test_a_spec_without_inventory_keeps_the_phones_of_g2p(from_yaml, say):
    language = from_yaml("""language: it\nname: Italian\nvoice: it\ntext: {elisions: ["l'", "c'"]}\n""")
    assert language.inventory == ()
    assert say(language, "cena") == ["tʃ e n a"]
    assert (say(language, "l'"), say(language, "c'")) == (["l"], ["tʃ"])


def test_an_unknown_voice_gets_the_nearest_ones(from_yaml):
    with pytest.raises(InputError, match=r"no such voice.*fr-fr"):
        from_yaml("extends: fr\nvoice: fr\n").pronounce(["maison"])


def test_rules_read_their_left_context_from_the_output_and_are_capped():
    classes = {"V": ("a", "ə"), "C": ("t", "n")}
    drop = VariantRule(replace="ə", after="V C", before="C")
    rules = PhoneRules(classes=classes, variants=(drop,))
    assert with_variants("w", tuple("atənəta"), rules) == [tuple("atənəta"), tuple("atnəta")]
    assert with_variants("w", ("ə",), PhoneRules(variants=(VariantRule(replace="ə"),))) == [("ə",)]
    many = PhoneRules(variants=tuple(VariantRule(by=phone, after="#") for phone in "ptk"), max_variants=3)
    assert with_variants("w", ("a",), many) == [("a",), ("p", "a"), ("t", "a")]


@pytest.mark.parametrize("code", ["fr", "nl", "es", "en"])
def test_shipped_lexicons_and_tables_fit_their_inventory(shipped, code):
    language, stored = shipped(code), shipped(code).to_json()
    result = language.pronounce(stored["overrides"])
    assert (result.missing, result.folded) == ({}, {})
    assert max(map(len, result.lexicon.values())) <= 4
    table = stored["folding"]["native"] | stored["folding"]["foreign"]
    assert set(" ".join(table.values()).split()) <= set(language.inventory)
    assert not table.keys() & set(language.inventory)


@pytest.mark.parametrize(
    ("code", "manifest"),
    [("fr", "french/all.tsv"), ("es", "spanish/all.tsv"), ("nl", "dutch/train.tsv"), ("en", "libri/train.tsv")],
)
def test_real_transcripts_are_pronounced_and_use_every_phone(speech, shipped, code, manifest):
    language = shipped(code)
    with (speech / manifest).open(encoding="utf-8") as table:
        rows = csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE)
        words = Counter(word for row in rows for word in language.normalize(row["text"]))
    result = language.pronounce(words)
    counts = Counter(phone for word in words.elements() for phone in result.lexicon[word][0])
    assert counts.keys() == set(language.inventory)
    assert min(counts.values()) >= 30


def test_listed_words_load_neither_g2p_nor_panphon():
    script = (
        "import sys; from asr_factory.spec.loading import load_spec; from asr_factory.text.language import Language;"
        "language = Language.from_spec(load_spec('en'));"
        "assert len(language.pronounce(language.normalize('The 0')).lexicon) == 2;"
        "assert not {'phonemizer', 'panphon', 'espeakng_loader'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


def test_a_word_reaches_g2p_once(monkeypatch):
    calls = []
    monkeypatch.setattr(espeak, "transcribe", lambda word, voice: calls.append(word) or ("m", "i"))
    language = Language.from_spec(load_spec("es"))
    language.pronounce(["mi", "mi"])
    language.pronounce(["mi"])
    assert calls == ["mi"]
