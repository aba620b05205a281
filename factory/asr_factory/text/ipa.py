"""The anatomy of IPA symbols: letters, and the marks that modify them."""

import re
import unicodedata

_LETTER = re.compile("[a-zæçðøħŋœβθχᵻᵿⱱǀǁǂǃ\u0250-\u02af]")
_PROSODY = re.compile("[ˈˌ'.‿|‖/\\[\\]\u035c\u0361]")  # Stress, syllable breaks, slashes and tie bars.
_VOWELS = "aeiouyæøœɐɑɒɔɘəɚɛɜɝɞɤɨɪɯɵɶʉʊʌʏᵻᵿ"
_TONES = "˥˦˧˨˩˞0123456789"


def tidy(symbol: str) -> str:
    """One spelling for a phone as people type it. Empty for a stress mark or a syllable break."""
    return unicodedata.normalize("NFC", _PROSODY.sub("", symbol).replace("g", "ɡ").replace(":", "ː"))


def segments(phone: str) -> list[str]:
    """Each letter with its marks: `ɔːɹ` gives `ɔː` and `ɹ`. Marks before the first letter are left out."""
    found: list[str] = []
    for character in _decompose(phone):
        if _LETTER.match(character):
            found.append(character)
        elif found:
            found[-1] += character
    return [unicodedata.normalize("NFC", segment) for segment in found]


def plainer(segment: str) -> list[str]:
    """The segment with ever fewer marks, down to its letter."""
    characters = _decompose(segment)
    return [unicodedata.normalize("NFC", characters[:length]) for length in range(len(characters) - 1, 0, -1)]


def unmarked(phone: str) -> list[str]:
    """The phone with ever fewer marks, the last going first, and with all its letters: `tʃʰː` gives `tʃʰ` and `tʃ`."""
    characters, forms = _decompose(phone), []
    for position in reversed(range(len(characters))):
        if not _LETTER.match(characters[position]):
            characters = characters[:position] + characters[position + 1 :]
            forms.append(unicodedata.normalize("NFC", characters))
    return forms


def without_strays(phone: str) -> str:
    """Only its letters and the marks that follow them. Empty if it has no letter."""
    kept = (c for c in _decompose(phone) if _LETTER.match(c) or unicodedata.category(c) in ("Mn", "Lm") or c == "˞")
    return "".join(segments("".join(kept)))


def is_vowel(phone: str) -> bool:
    """By its first letter, so without loading panphon."""
    return _decompose(phone).startswith(tuple(_VOWELS))


def is_ipa(phone: str) -> bool:
    characters = _decompose(phone)
    marks = _LETTER.sub("", characters)
    return marks != characters and all(mark in _TONES or unicodedata.category(mark) in ("Mn", "Lm") for mark in marks)


def _decompose(phone: str) -> str:
    return unicodedata.normalize("NFD", phone).replace("c\u0327", "ç")  # A letter of its own, not c with a mark.
