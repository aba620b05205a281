import pytest

from asr_factory.spec.text_rules import NumberRules, TextRules
from asr_factory.text.normalizer import Normalizer, UnspeakableError


@pytest.mark.parametrize(
    ("code", "text", "words"),
    [
        ("fr", "112", "cent douze"),
        ("fr", "3,5 ou 3,05 ou 28.8", "trois virgule cinq ou trois virgule zéro cinq ou vingt huit point huit"),
        ("fr", "1\u202f000\u202f000 et 2.500", "un million et deux mille cinq cents"),
        ("fr", "21h30", "vingt et une heures trente"),
        ("fr", "à 21 h 30, 1h ou 8:05", "à vingt et une heures trente une heure ou huit heures cinq"),
        ("fr", "1er, 1re, 2ᵉ", "premier première deuxième"),
        ("fr", "F3, PM2.5", "f trois p m deux point cinq"),
        ("fr", "0,50 € ou 3,20€ ou 1 €", "cinquante centimes ou trois euros vingt ou un euro"),
        ("fr", "-5 °C, 50 %", "moins cinq degrés cinquante pour cent"),
        ("fr", "appuyez sur 1. 2 heures", "appuyez sur un deux heures"),
        ("nl", "112, 3,5 en 1.000", "honderdtwaalf drie komma vijf en duizend"),
        ("nl", "de 3de om 8:15 uur, 3x 5 mg", "de derde om acht uur vijftien drie keer vijf milligram"),
        ("nl", "€ 2,50", "twee euro vijftig"),
        ("es", "21 €, 21 y 9º", "veintiún euros veintiuno y noveno"),
        ("es", "la 1.ª a las 21:30", "la primera a las veintiuna y treinta"),
        ("en", "1,234.56", "one thousand two hundred thirty four point five six"),
        ("en", "21st of 1984", "twenty first of nineteen eighty four"),
        ("en", "8:05, 9:00 or 5 PM", "eight oh five nine o'clock or five p m"),
        ("en", "007 or 5551234", "zero zero seven or five five five one two three four"),
        ("en", "$1, $0.01, 1 mg, 2mg", "one dollar one cent one milligram two milligrams"),
        ("en", "covid-19, MP3, 3D, Apollo11, 5 minutes", "covid nineteen m p three three d apollo eleven five minutes"),
        ("en", "１２", "twelve"),
    ],
)
def test_numbers_are_spoken_in_the_language(shipped, code, text, words):
    assert shipped(code).normalize(text) == tuple(words.split())


@pytest.mark.parametrize(
    "text", ["3,5", "1/2", "12/05/2020", "3-5", "1.2.3", "25:61", "1:30:15", "80s", "½", "9º", "9" * 20 + "%"]
)
def test_a_number_with_no_single_reading_is_refused(shipped, text):
    with pytest.raises(UnspeakableError, match=r"number|symbol"):
        shipped("en").normalize(text)


def test_missing_number_words_are_the_reason():
    with pytest.raises(UnspeakableError, match="no number words are known in 'zz'"):
        Normalizer(TextRules(), "zz").normalize("7")
    with pytest.raises(UnspeakableError, match="no rule set 'nope'"):
        Normalizer(TextRules(numbers=NumberRules(cardinal="nope")), "en").normalize("7")
    assert Normalizer(TextRules(), "sv-SE").normalize("7") == ("sju",)
