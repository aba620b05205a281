"""What a grammar's way of writing a word says about its sound: initials, names like numerals, and stated phones."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from asr_factory.phones.lexicon import Pronunciation
from asr_factory.text import alphabets, ipa

_LONGEST_INITIALS = 6
_NUMERAL = re.compile(r"(XL|L?X{0,3})(IX|IV|V?I{0,3})")
_NUMERAL_VALUES = {"I": 1, "V": 5, "X": 10, "L": 50}


class Phones(NamedTuple):
    """A pronunciation that the grammar states, in IPA."""

    sounds: Pronunciation


# For each normalized word that is written in some telling way, all the ways in which it is written.
Spellings: TypeAlias = Mapping[str, tuple[str | Phones, ...]]


def is_initials(written: str) -> bool:
    return 2 <= len(written) <= _LONGEST_INITIALS and written.isalpha() and written.isupper()


def is_name_like_numeral(written: str) -> bool:
    return written.istitle() and numeral_value(written.upper()) is not None


def numeral_value(written: str) -> int | None:
    """Of a Roman numeral of several letters, in capitals."""
    if len(written) < 2 or not _NUMERAL.fullmatch(written):
        return None
    values = [_NUMERAL_VALUES[letter] for letter in written]
    return sum(-value if value < after else value for value, after in zip(values, [*values[1:], 0], strict=True))


def parse_phones(written: str) -> Phones:
    """IPA, with or without spaces, or ARPAbet or X-SAMPA. Raises ValueError, which names what is wrong."""
    symbols = written.strip().strip("/[]").replace(".", " ").split()
    if not symbols:
        raise ValueError("there is no phone")
    is_ipa = all(alphabets.to_ipa(symbol, "ipa") is not None for symbol in symbols)
    alphabet = "ipa" if is_ipa else alphabets.detect(Counter(symbols)) or "ipa"
    sounds = [alphabets.to_ipa(symbol, alphabet) for symbol in symbols]
    if unknown := [symbol for symbol, sound in zip(symbols, sounds, strict=True) if sound is None]:
        raise ValueError(f"'{unknown[0][:40]}' is no {alphabets.NAMES[alphabet]} phone")
    if not (kept := tuple(sound for sound in sounds if sound and ipa.segments(sound))):
        raise ValueError("there is no phone")
    return Phones(kept)
