import pytest

from asr_factory.errors import InputError
from asr_factory.text.phone_mapper import FoldingTable, PhoneMapper

TABLE = FoldingTable(
    native={"β": "b"}, foreign={"θ": "f", "h": "", "ʒ": "ʃ"}, neighbours={"θ": ("s",), "ʃ": ("x", "s")}
)
MAPPER = PhoneMapper(["a", "iː", "u", "aɪ", "b", "f", "s", "t", "n"], TABLE)


@pytest.mark.parametrize(
    ("phone", "folded", "foreign"),
    [
        ("a", "a", False),
        ("β", "b", False),
        ("θ", "f", True),  # The language's table comes before the neighbours.
        ("h", "", True),
        ("ʒ", "s", True),  # The table names a phone that is itself missing.
        ("tʰ", "t", True),
        ("ãː", "a", True),
        ("i", "iː", True),
        ("ts", "t s", False),
        ("taɪn", "t aɪ n", False),
        ("ɳ", "n", True),  # From here on, by articulatory distance.
        ("ʊ", "u", True),
        ("ʈʂ", "t s", True),
    ],
)
def test_each_step_of_folding(phone, folded, foreign):
    assert MAPPER.fold(phone) == tuple(folded.split())
    assert MAPPER.is_foreign(phone) == foreign


def test_a_symbol_that_is_no_phone_folds_to_nothing_known():
    assert MAPPER.fold("§") is None


def test_a_users_table_is_used_and_checked(tmp_path, from_yaml, say):
    spec = "extends: fr\nphones: {folding: mine.yaml}\n"
    (tmp_path / "mine.yaml").write_text("foreign:\n  θ: f\n", encoding="utf-8")
    assert say(from_yaml(spec), "bluetooth") == ["b l u t u f"]
    (tmp_path / "mine.yaml").write_text("foreing:\n  θ: f\n", encoding="utf-8")
    with pytest.raises(InputError, match=r"mine.yaml:1: .*foreign"):
        from_yaml(spec)


def test_a_restricted_language_uses_only_the_trained_phones(shipped, say):
    full = shipped("en")
    language = full.restricted_to(["sil", *(phone for phone in full.inventory if phone not in ("ʒ", "ð"))])
    assert len(language.inventory) == len(full.inventory) - 2
    assert say(language, "measure") == ["m ɛ ʃ ɚ"]
    assert language.pronounce(["measure", "the", "cat"]).folded == {"ð": ("the",), "ʒ": ("measure",)}
    assert say(full, "measure") == ["m ɛ ʒ ɚ"]


def test_an_own_phone_set_is_restricted_through_ipa(with_lexicon, say):
    language = with_lexicon("en", "she SH IY1\nbeige B EY1 ZH\nbe B IY0\n", own_phones=True)
    restricted = language.restricted_to(["SH", "IY0", "B", "EY1"])
    assert (say(restricted, "beige"), say(restricted, "she")) == (["B EY1 SH"], ["SH IY0"])
    unknown = with_lexicon("en", "one P01 P02\ntwo P02 P02\n", own_phones=True).restricted_to(["P02"])
    assert "lacks its phone 'P01'" in unknown.pronounce(["one", "two"]).missing["one"]
