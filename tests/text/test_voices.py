import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.errors import InputError
from asr_factory.text import articulation, espeak, ipa
from asr_factory.text.espeak_names import to_phones
from asr_factory.text.voices import find_voice


@pytest.mark.parametrize(
    ("voice", "printed", "phones"),
    [
        ("cmn", "ts.h_ˈi.5_ ts._ˈonɡɜ", "ʈʂʰ ɨ ʈʂ o ŋ"),
        ("vi", "k_ˈaːɜ_c", "k aː k"),
        ("en-us", "b_ˈɜː_d ˈɜ", "b ɜː d ɜ"),  # A vowel, not tone 3.
        ("ky", "tS_ˈoe:_t[_N", "tʃ øː t ŋ"),
        ("et", "t^ː_s^", "tʲː sʲ"),
        ("am", "k`_tʃ`", "kʼ tʃʼ"),
        ("it", "ss_tʃː", "sː tʃː"),
        ("lv", "t͡s_ˈaːː_z-", "ts aː z"),
        ("fa", "q_1_a", "q a"),
        ("ta", "ʲ_ˈe_l", "j e l"),
        ("hi", "r._ˈʊʰχ_cʰcʰ", "ɽ ʊ h tʃʰː"),
        ("cs", "r̝̊_r̩_c", "r̝̊ r̩ c"),
        ("ru", 'y_u"_(en)_ʌ_(ru)_ʌ', "ɨ ʉ ʌ ɐ"),  # A voice's own table stops at a flag.
        ("de", "d_??_ç", "d ç"),
    ],
)
def test_what_espeak_prints_becomes_ipa(voice, printed, phones):
    assert to_phones(printed, voice) == tuple(phones.split())


@given(st.text('atsSʃɜəˈːʲʰ̩̃_ .^"`#[-+?:15()'))
def test_any_output_gives_only_ipa(printed):
    for phone in to_phones(printed, "xx"):
        assert ipa.is_ipa(phone)
        assert "".join(ipa.segments(phone)) == phone
        assert not any(map(str.isdigit, phone))


def test_letters_that_espeak_only_describes_get_no_phones():
    assert espeak.transcribe("日本", "ja") == ()
    assert espeak.transcribe("にほん", "ja")


def test_a_letter_that_crashes_a_voice_never_reaches_it():
    assert espeak.transcribe("på", "kl") == ()


@pytest.mark.parametrize(
    ("code", "voice"),
    [("IT", "it"), ("pt_BR.UTF-8", "pt-br"), ("pt-PT", "pt"), ("sv-SE", "sv"), ("no", "nb"), ("zh-Hans-CN", "cmn")],
)
def test_codes_as_people_write_them(code, voice):
    assert find_voice(code).code == voice


@pytest.mark.parametrize(("code", "near"), [("ita", "it"), ("Swedish", "sv"), ("polsih", "pl"), ("cz", "cs")])
def test_an_unknown_code_gets_the_nearest(code, near):
    with pytest.raises(InputError, match=rf"nearest codes are:.* {near} \("):
        find_voice(code)


@pytest.mark.parametrize("code", ["", "-", "../..", "语", "x" * 100_000])
def test_what_is_no_code_gets_a_short_message(code):
    with pytest.raises(InputError, match="codes are") as caught:
        find_voice(code)
    assert len(str(caught.value)) < 1500


def test_features_come_by_name_for_each_segment():
    stop, fricative = articulation.feature_values("dʒ")
    assert (stop["cont"], fricative["cont"], fricative["voi"]) == (-1, 1, 1)
    assert articulation.feature_values("§") == ()
