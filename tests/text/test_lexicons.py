import unicodedata

import pytest

from asr_factory.errors import InputError

CLEAN = "café\tK AE F EY\nread\tR IY D\nread\tR EH D\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r\n"),
        unicodedata.normalize("NFD", CLEAN),
        ";;; CMU\nCAFÉ  K AE F EY # French\n\nREAD  R IY D\nREAD(2)  R EH D\nREAD(3)  R EH D",
        "café 1 K AE F EY\nread 0.4 R EH D\nread 1.0 R IY D\n",
        "café\t0.99\t0.1\t1.0\t1.0\tK AE F EY\nread\tR\tIY\tD\t\nread\tR EH D\n",
        "<s> SIL\n</s> SIL\n<UNK> SPN\n!SIL sil\n[laugh] L AA\n<eps>\n" + CLEAN,
        "My words\t\nWord\tPronunciation\n" + CLEAN,
        'word,phones\n"café","K AE F EY"\n,\nread,R IY D\nread,R EH D\n',
        CLEAN.replace("\t", ";"),
        '"café"\t"K AE F EY"\n"read"\t"R IY D"\n"read"\t"R EH D"\n',
        ' café , K AE F EY \nread ,R IY D\nread, "R EH D"\n',
        "Phones;Word\nK AE F EY;café\nR IY D;read\nR EH D;read\n",
        "No\tWord\tPronunciation (ARPAbet)\tRemark\n1\tcafé\tK AE F EY\ta loan\n\tread\tR IY D\n3\tread\tR EH D\t\n",
        "word,phones,probability\ncafé,K AE F EY,1\nread,R EH D,0.2\nread,R IY D,0.8\n",
        "word pronunciation\n" + CLEAN.replace("\t", " "),
        "CAFÉ [CAFÉ] K AE F EY\nREAD [] R IY D\nREAD(2) [READ] R EH D\n",
    ],
    ids=range(19),
)
def test_every_way_to_save_a_lexicon_gives_the_same(with_lexicon, content):
    language = with_lexicon("en", content, own_phones=True)
    assert language.to_json()["own_entries"] == {"café": ["K AE F EY"], "read": ["R IY D", "R EH D"]}
    assert language.inventory == ("AE", "D", "EH", "EY", "F", "IY", "K", "R")


@pytest.mark.parametrize(
    ("code", "entry", "phones"),
    [
        ("en", "w AH0 B AW1 T ER0", "ə b aʊ t ɚ"),
        ("en", "w hh eh l ow", "h ɛ l oʊ"),
        ("en", 'w "tS 3: r\\ . { N', "tʃ ɜː ɹ æ ŋ"),
        ("en", "w /ˈt͡ʃ i: g/", "tʃ iː ɡ"),
        ("fr", "w 2 9~ Z u R", "ø œ̃ ʒ u ʁ"),
        ("fr", "w bɔ̃.ʒuʁ", "b ɔ̃ ʒ u ʁ"),
        ("nl", "w h Y+ s G a w @", "h œy s ɣ aː ʋ ə"),
    ],
)
def test_alphabets_are_detected_and_folded(with_lexicon, say, code, entry, phones):
    assert say(with_lexicon(code, entry), "w") == [phones]


def test_the_spec_may_state_the_alphabet(tmp_path, from_yaml, say):
    (tmp_path / "mine.txt").write_text("word S T\n")
    assert say(from_yaml("extends: en\nlexicon: mine.txt\n"), "word") == ["ʃ θ"]
    assert say(from_yaml("extends: en\nlexicon: mine.txt\nphones: {alphabet: arpabet}\n"), "word") == ["s t"]


def test_an_entry_overrides_or_adds(with_lexicon, say):
    language = with_lexicon("en", "the ð ɛ\ntomato + t ə m ɑː t oʊ\na + ɑː\n")
    assert say(language, "the") == ["ð ɛ"]
    assert say(language, "tomato") == ["t ə m eɪ t oʊ", "t ə m ɑː t oʊ"]
    assert say(language, "a") == ["ə", "eɪ", "ɑː"]


def test_unknown_phones_are_listed_with_their_words(with_lexicon):
    with pytest.raises(InputError, match=r"lexicon.txt:2: .*not ARPAbet phones: QQ \(in dog, fog\); XY \(in fog\)"):
        with_lexicon("en", "cat K AE T\ndog D QQ G\nfog F QQ XY\nhats HH AE T S\n")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no pronunciation"),
        ("a AH\nb\n", ":2: the word 'b' has no phones"),
        ("a AH\nb 0.5\n", ":2: the word 'b' has no phones"),
        ("... AH\n", "no word"),
        ("a " + "AH " * 1000, "more than 2000 characters"),
        ("bonjour bɔ̃ʒuʁ\nmerci mɛʁsi\n", "spaces between the phones"),
        ("a b\tab\nb a\tba\n", "first column"),
        ("ab\ta b\tchecked\n", ":1: a further column"),
        ("Spring report\nab a b\nba b a\n", ":1: 'report'.*looks like a word"),
        ("ab\ta b, b a\n", ":1: a comma"),
        ("word,phones\nab,a b\n,b a\n", ":3: the word's cell is empty"),
    ],
    ids=range(11),
)
def test_a_broken_lexicon_is_refused(with_lexicon, content, message):
    with pytest.raises(InputError, match=message):
        with_lexicon("en", content, own_phones=True)


@pytest.mark.parametrize(
    "content",
    ["My lexicon\nchat\tʃ a\nmot\tm o\n", "mot;prononciation\nchat;ʃa\n", "Lexique\tphonetique\nchat ʃ a\nsi s i"],
)
def test_a_title_or_an_unknown_header_is_never_an_entry(with_lexicon, content):
    with pytest.raises(InputError, match=r":1: .*looks like a word.*# before a title"):
        with_lexicon("fr", content)


def test_a_headword_of_two_words_does_not_hide_the_commas(with_lexicon):
    language = with_lexicon("en", "new york,N UW Y AO R K\nno,N OW\nyou,Y UW\n", own_phones=True)
    assert list(language.to_json()["own_entries"]) == ["new_york", "no", "you"]


def test_too_many_lines(with_lexicon):
    with pytest.raises(InputError, match="more than 2,000,000 lines"):
        with_lexicon("en", "\n" * 2_000_001)


def test_own_phones_are_kept_as_written_and_new_words_are_mapped_into_them(with_lexicon, say):
    language = with_lexicon(
        "en", "THE DH AH0\nHELLO HH EH1 L OW0\nUP AH1 P\nPET P EH1 T\nHEP HH EH2 P\n", own_phones=True
    )
    assert say(language, "the") == ["DH AH0"]
    assert say(language, "help") == ["HH EH1 L P"]
    assert [language.ipa_of(phone) for phone in ("AH0", "AH1", "sil", "ZH")] == ["ə", "ʌ", None, None]


def test_new_words_cannot_be_had_in_an_unknown_alphabet(with_lexicon):
    result = with_lexicon("en", "one P01 P02\n", own_phones=True).pronounce(["one", "two"])
    assert result.lexicon == {"one": (("P01", "P02"),)}
    assert "alphabet is unknown" in result.missing["two"]


def test_a_new_grammar_fits_the_phones_of_an4(speech, with_lexicon, say):
    language = with_lexicon("en", (speech / "an4" / "lexicon.txt").read_bytes(), own_phones=True)
    assert say(language, "water") == ["W AO T ER"]
    result = language.pronounce(language.normalize("Should the young boy look at this garage"))
    assert not result.missing
    assert {phone for variants in result.lexicon.values() for variant in variants for phone in variant} <= set(
        language.inventory
    )
    assert result.folded["ʃ"] == ("should",)
