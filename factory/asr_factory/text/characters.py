"""What each character is, and one spelling for characters that have several."""

import unicodedata
from functools import lru_cache

from asr_factory.files.decoding import compose

_APOSTROPHES = "’‘ʼ‛`´′＇"
_HYPHENS = "‐‑‒−﹣"
_JOINERS = "\u200c\u200d"  # Part of the spelling in Persian and in Indic scripts.
_SPOKEN_PUNCTUATION = "%‰&@#*§\\"  # A backslash is what is left of an escape, so the letters after it are no word.
_ORDINAL_SIGNS = "ºª"  # Unicode counts them as letters.
_FIRST_PICTOGRAPH = 0x2500  # From here on, "other symbols" are drawings, notes and emoji: nobody says them.


def clean(text: str) -> str:
    """Composed text with plain apostrophes, hyphens, spaces and digits, and without invisible characters."""
    return compose("".join(map(_plain, text)))


@lru_cache(maxsize=8192)
def _plain(character: str) -> str:
    category, code = unicodedata.category(character), ord(character)
    if character in _APOSTROPHES:
        return "'"
    if character in _HYPHENS:
        return "-"
    if character.isspace() or character == "\u200b" or category == "Cc":
        return " "
    if (category == "Cf" and character not in _JOINERS) or 0xFE00 <= code <= 0xFE0F:
        return ""
    if category == "Nd":
        return str(unicodedata.digit(character))
    is_ligature = character in "ĳĲ" or 0xFB00 <= code <= 0xFDFF or 0xFE70 <= code <= 0xFEFC
    is_full_width = 0xFF01 <= code <= 0xFFEE
    return unicodedata.normalize("NFKC", character) if is_ligature or is_full_width else character


@lru_cache(maxsize=8192)
def kind(character: str) -> str:
    """`a` letter or mark, `9` digit, `$` symbol that is spoken, `.` punctuation; `'` and `-` are themselves."""
    category = unicodedata.category(character)
    if character in "'-":
        return character
    if character in _ORDINAL_SIGNS:
        return "$"
    if category[0] in "LM" or character in _JOINERS:
        return "a"
    if category == "Nd":
        return "9"
    if character in _SPOKEN_PUNCTUATION or character == "\ufffd":
        return "$"
    if category[0] in "PZ" or character in "|~^¨¯" or (category == "So" and ord(character) >= _FIRST_PICTOGRAPH):
        return "."
    return "$"


def shape(text: str) -> str:
    """The kind of each character, so that one pattern finds words in any script."""
    return "".join(map(kind, text))


def trim(token: str) -> str:
    """Without the punctuation around it. Apostrophes stay, since they may belong to the word."""
    kinds = shape(token)
    return token[len(kinds) - len(kinds.lstrip(".-")) : len(kinds.rstrip(".-"))]


def foreign_letter(word: str, scripts: tuple[str, ...]) -> str | None:
    """The first letter that belongs to none of the scripts. No script at all stands for any."""
    prefixes = tuple(script.upper() for script in scripts)
    letters = (letter for letter in word if prefixes and unicodedata.category(letter) in ("Ll", "Lu", "Lo"))
    return next((letter for letter in letters if not unicodedata.name(letter, "").startswith(prefixes)), None)
