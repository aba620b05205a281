import re
import sys
from functools import partial

import pytest

import asr_factory
from asr_factory.api.new import new
from asr_factory.cli import check as check_command
from asr_factory.cli import new as command
from asr_factory.errors import InputError
from asr_factory.files.shipped import shipped
from asr_factory.lm.sources import from_grammar
from asr_factory.lm.tasks import spec_language_model
from asr_factory.spec.loading import load_spec
from asr_factory.text.inventory import find_inventory
from asr_factory.text.language import Language
from synthetic_speech import write_corpus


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


def test_a_synthetic_call_for_help_is_heard_with_no_file_edited(tmp_path, quickly):
    new("de", tmp_path / "de.yaml")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["de.yaml", "everyday.de.yaml"]
    ready = asr_factory.build(tmp_path / "de.yaml", tmp_path / "de.bundle", seed="mfcc")["readiness"]
    assert ready["calls_for_help"] and ready["dialogue"] and ready["model_written"]
    write_corpus(tmp_path, ["Hilfe, ich bin gestürzt"], "de")
    result = asr_factory.load(tmp_path / "de.bundle").recognize(min(tmp_path.rglob("*.wav")))
    assert (result.intent, result.urgent) == ("ReportFall", True)


@pytest.mark.parametrize(("code", "word", "phones"), [("cs", "v", "f"), ("pl", "z", "s"), ("pt-br", "é", "ɛ")])
def test_a_word_of_one_letter_is_not_only_spelled(tmp_path, quickly, code, word, phones):
    assert (phones,) in language_of(code, tmp_path).pronounce([word]).lexicon[word]


@pytest.fixture
def sheet(tmp_path, quickly, monkeypatch):
    monkeypatch.setitem(sys.modules, "home_assistant_intents", None)  # as without the extra
    new("sv", tmp_path / "sv.yaml")
    return tmp_path / "home-care.sv.yaml"


def translate(sheet, translations):
    lines = sheet.read_text("utf-8").split("\n")
    filled = (line.replace('""', f'"{translations.get(line.partition("  # ")[2], "")}"') for line in lines)
    sheet.write_text("\n".join(filled), "utf-8")


def test_a_blank_sheet_is_listed_and_cannot_be_built(sheet, capsys):
    spec = sheet.with_name("sv.yaml")
    check_command.check(str(spec))
    line = next(n for n, text in enumerate(sheet.read_text("utf-8").split("\n"), 1) if text.endswith("# help [me]"))
    assert f"{sheet}:{line}: untranslated, in CallForHelp: help [me]" in capsys.readouterr().out
    assert len(asr_factory.check(spec)["untranslated"]) == sheet.read_text("utf-8").count('""')
    with pytest.raises(InputError, match=r"home-care\.sv\.yaml: has no translated sentence"):
        asr_factory.build(spec, sheet.with_name("b"), seed="mfcc")
    with_corpus = load_spec(spec).model_copy(update={"corpora": ["speech.tsv"]})
    assert spec_language_model(with_corpus, Language.from_spec(with_corpus)) is None


def test_a_half_translated_sheet_listens_only_for_what_was_translated(sheet):
    spec = sheet.with_name("sv.yaml")
    before = len(asr_factory.check(spec)["untranslated"])
    translations = {
        "help [me]": "hjälp [mig]",
        "my {body_part} (hurts|aches|is hurting|is sore)": "ont i {body_part}",
        "chest": "bröstet",
        "light[s] on": "tänd {room}",  # no room is translated
        "cancel": "  ",
    }
    translate(sheet, translations)
    new("sv", spec)  # leaves the work as it is
    model = spec_language_model(load_spec(spec), Language.from_spec(load_spec(spec)))
    assert set(model.graph.words) == {"hjälp", "mig", "ont", "i", "bröstet"}
    assert model.meanings.resolve(["ont", "i", "bröstet"]).urgent and model.meanings.resolve(["hjälp"]).urgent
    assert model.meanings.resolve(["ont", "i"]) is None and model.meanings.resolve([]) is None
    report = asr_factory.check(spec)
    assert len(report["untranslated"]) == before - 4
    assert f"has {before - 4} untranslated" in report["notes"][0] and "ReportFall" in report["notes"][1]


def test_a_sheet_that_is_filled_with_its_comments_is_the_original(sheet):
    sheet.write_text(re.sub(r'""(.*)  # (.*)', r'"\2"\1', sheet.read_text("utf-8")), "utf-8")
    normalize = Language.from_spec(load_spec("en")).normalize
    ours, original = (from_grammar(path, normalize) for path in (sheet, shipped("recipes") / "home-care" / "en.yaml"))
    assert (ours.notes, ours.graph.words) == ((), original.graph.words)
    assert len(ours.graph.arc_word) == len(original.graph.arc_word)
    assert (ours.meanings.urgent, ours.meanings.risky) == (original.meanings.urgent, original.meanings.risky)
    assert set(ours.meanings.slot_values) == set(original.meanings.slot_values)


def test_check_takes_other_grammars_and_a_blank_sheet_does_not_stop_them(sheet):
    spec, phrases = sheet.with_name("sv.yaml"), sheet.with_name("own.txt")
    phrases.write_text("gärna\nhjärna\n", "utf-8")
    alone, both = (asr_factory.check(spec, grammar=grammar) for grammar in (phrases, [sheet, phrases]))
    assert not alone["untranslated"] and both["untranslated"]
    assert all("sound the same" in " ".join(report["notes"]) for report in (alone, both))


def test_everyday_commands_come_from_home_assistant_and_do_not_hide_a_blank_sheet(tmp_path, quickly):
    language = language_of("sv", tmp_path)
    model = spec_language_model(load_spec(tmp_path / "spec.yaml"), language)
    timer = model.meanings.resolve(language.normalize("starta en timer på 5 minuter"))
    assert (timer.intent, timer.slots) == ("HassStartTimer", {"minutes": 5})
    ready = asr_factory.build(tmp_path / "spec.yaml", tmp_path / "b", seed="mfcc")["readiness"]
    assert (ready["verdict"], ready["calls_for_help"], ready["dialogue"]) == ("not-yet", False, False)
    assert "no sentence: CallForHelp" in ready["warnings"][0]["text"]
    (tmp_path / "everyday.sv.yaml").write_text("mine")
    new("sv", tmp_path / "spec.yaml")
    assert (tmp_path / "everyday.sv.yaml").read_text() == "mine"


def test_a_spec_cannot_take_the_name_of_its_sheet(tmp_path, quickly):
    with pytest.raises(InputError, match="name of a grammar"):
        new("sv", tmp_path / "home-care.sv.yaml")
    assert not list(tmp_path.iterdir())
