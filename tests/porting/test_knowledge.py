import pytest

from asr_factory.api.new import new
from asr_factory.errors import InputError
from asr_factory.porting.knowledge import map_phones
from asr_factory.spec.loading import load_spec
from asr_factory.text import espeak, ipa
from asr_factory.text.inventory import find_inventory
from asr_factory.text.language import Language
from asr_factory.text.voices import find_voice

CODES = ("en", "es", "fr", "nl")
SEED = {phone for code in CODES for phone in load_spec(code).phones.inventory} | {"ts", "ɨ"}


@pytest.fixture(scope="module")
def table():
    return Language.from_spec(load_spec("es")).folding


@pytest.mark.parametrize(
    ("phone", "source", "method"),
    [
        ("ʃ", "ʃ", "same"),
        ("sː", "s", "nearest"),
        ("tʃː", "tʃ", "nearest"),
        ("tɕʰ", "tʃ", "nearest"),
        ("kʼ", "k", "nearest"),
        ("nʲ", "ɲ", "nearest"),
        ("ɖː", "d", "nearest"),
        ("ɻ", "ɹ", "nearest"),
        ("õː", "ɔ̃", "nearest"),
        ("r̩", "r", "nearest"),
        ("ʔ", "h", "nearest"),
        ("ǀ", "ts", "nearest"),
        ("ai", "aɪ", "nearest"),
        ("r̝", "ɾ ʒ", "sequence"),
        ("pf", "p f", "sequence"),
        ("uə", "u ə", "sequence"),
    ],
)
def test_a_phone_takes_a_sensible_source(table, phone, source, method):
    found = map_phones([phone], SEED, table)[phone]
    assert (found.phones, found.method) == (tuple(source.split()), method)
    assert found.distance is not None


def overriding(tmp_path, porting):
    (tmp_path / "table.yaml").write_text("porting: {θ: t, x: k}", encoding="utf-8")
    spec = tmp_path / "spec.yaml"
    spec.write_text(f"extends: es\nphones: {{folding: table.yaml, porting: {porting}}}", encoding="utf-8")
    return Language.from_json(Language.from_spec(load_spec(spec)).to_json()).folding


def test_overrides_come_from_the_spec_and_then_its_table(tmp_path):
    sources = map_phones(["θ", "x", "ɡ", "a"], SEED, overriding(tmp_path, "{θ: t s, g: g h}"))
    assert [source.phones for source in sources.values()] == [("t", "s"), ("k",), ("ɡ", "h"), ("a",)]
    assert [source.method for source in sources.values()] == ["override"] * 3 + ["same"]


@pytest.mark.parametrize(("porting", "cause"), [("{θ: t ʘ}", "has no phone 'ʘ'"), ('{θ: ""}', "names no phone")])
def test_an_override_must_name_phones_of_the_seed(tmp_path, porting, cause):
    with pytest.raises(InputError, match=cause):
        map_phones(["θ"], SEED, overriding(tmp_path, porting))


def test_an_override_of_a_phone_that_the_language_lacks_is_an_error(tmp_path):
    with pytest.raises(InputError, match="`porting` names ʘ"):
        overriding(tmp_path, "{ʘ: p}")


def test_every_voice_gives_clean_phones_that_all_have_a_source(table):
    refused, phones = set(), set()
    for code in espeak.voices():
        try:
            inventory = find_inventory(find_voice(code), count=150)
        except InputError:
            inventory = ()
        if not inventory:
            refused.add(code)
            with pytest.raises(InputError, match=f"voice {code}"):
                new(code)
        assert not inventory or len(inventory) >= 15, code
        phones.update(inventory)
    assert refused == {"cmn-latn-pinyin", "fo", "kaa", "xex"}
    assert all(ipa.is_ipa(phone) and len(ipa.segments(phone)) <= 3 for phone in phones)
    sources = map_phones(phones, SEED, table)
    assert sources.keys() == phones
    assert all(SEED.issuperset(source.phones) and source.phones for source in sources.values())
