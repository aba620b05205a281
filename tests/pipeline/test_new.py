from functools import partial

import pytest

from asr_factory.api.new import new
from asr_factory.cli import new as command
from asr_factory.errors import InputError
from asr_factory.spec.loading import load_spec
from asr_factory.text.inventory import find_inventory
from asr_factory.text.language import Language


@pytest.fixture
def quickly(monkeypatch):
    monkeypatch.setattr("asr_factory.api.new.find_inventory", partial(find_inventory, count=800))


def language_of(code, folder):
    new(code, folder / "spec.yaml")
    return Language.from_spec(load_spec(folder / "spec.yaml"))


@pytest.mark.parametrize(
    ("code", "written", "words"),
    [
        ("no", "Ring 113", "ring hundre og tretten"),
        ("pt_BR", "Canal 16", "canal dezesseis"),
        ("pt", "Canal 16", "canal dezasseis"),
        ("tr", "IŞIK İYİ 2", "ışık iyi iki"),
        ("RU", "Включи свет 2", "включи свет два"),
        ("fa", "می\u200cروم", "می\u200cروم"),
        ("he", "שָׁלוֹם", "שלום"),
        ("hy", "Ինչպե՞ս", "ինչպես"),
        ("hi", "ज़रा रुको ५", "ज़रा रुको पाँच"),
        ("zh", "打开灯 0", "打开灯 零"),
        ("ja", "テレビ 23", "テレビ にじゅうさん"),
        ("vi", "Mở đèn", "mở đèn"),
        ("fr-BE", "J'ai 70", "j' ai septante"),
    ],
)
def test_the_spec_reads_its_language(tmp_path, quickly, code, written, words):
    language = language_of(code, tmp_path)
    assert language.normalize(written) == tuple(words.split())
    pronounced = language.pronounce(words.split())
    assert not pronounced.missing
    assert {phone for variants in pronounced.lexicon.values() for phone in variants[0]} <= set(language.inventory)


def test_the_inventory_holds_native_phones_and_later_ones_are_reported(tmp_path):
    language = language_of("de", tmp_path)
    native = language.normalize("Fünf schöne Äpfel liegen auch heute noch zwischen den Büchern")
    assert not language.pronounce(native).folded
    assert len(language.inventory) < 55
    loan = language.pronounce(["thriller", "restaurant", "software"])
    assert loan.folded
    assert not loan.missing


def test_a_shipped_language_is_extended_and_an_accent_keeps_its_own_sounds(tmp_path, quickly):
    new("nl", tmp_path / "nl.yaml")
    assert load_spec(tmp_path / "nl.yaml") == load_spec("nl")
    assert language_of("en-GB", tmp_path).pronounce(["cat"]).lexicon["cat"][0] == ("k", "a", "t")


def test_a_tonal_language_gets_a_warning(quickly, caplog):
    assert "tones are dropped" in new("th")
    assert "tones are dropped" in caplog.text
    assert "tones" not in new("sv")


def test_a_users_file_is_never_replaced(tmp_path):
    path = tmp_path / "es.yaml"
    assert new("es", path) == new("es", path) == path.read_text(encoding="utf-8")
    path.write_text("mine")
    with pytest.raises(InputError, match="exists already"):
        new("es", path)
    assert path.read_text() == "mine"
    with pytest.raises(InputError, match="is a folder"):
        new("es", tmp_path)


def test_the_command_prints_the_spec_when_it_has_no_output(capsys):
    command.new("es")
    assert capsys.readouterr().out == new("es")
