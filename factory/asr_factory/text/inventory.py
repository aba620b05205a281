"""Finding a voice's phones with no corpus: espeak reads numbers, and made-up words in the voice's script.

The inventory errs on the large side, since a spare phone costs nothing when the model comes from a seed.
"""

import random
import unicodedata
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from asr_factory.phones.lexicon import Pronunciation
from asr_factory.text import espeak, espeak_names, ipa
from asr_factory.text.voices import Script, Voice

_WORDS = 15_000  # Enough for each pair of letters to come up several times.
_MOST_LETTERS = 4000  # Of a script with a letter for each syllable, a sample serves.
_FEWEST_TOKENS = 2  # A phone that comes only once is a slip of the rules, or from the name of a letter.
_MOST_PHONES_OF_A_LETTER = 4  # More, and espeak is saying the letter's name.
_BASIC_WEIGHT = 10
_DOUBLED = 0.05  # The share of letters that are written twice, for long vowels and geminates.
_VIRAMA = 9  # The combining class of the mark that joins two consonants.
_NUMBERS = (*range(101), 200, 300, 400, 500, 600, 700, 800, 900, 1000, 2000, 1_000_000)
_SYLLABLES = ("CV", "CV", "CV", "CVC", "CVC", "CCV", "CCV", "CVV", "VC", "V")


def find_inventory(voice: Voice, count: int = _WORDS) -> tuple[str, ...]:
    """From `count` words in each script, the same on every run. Empty if the voice reads nothing."""
    counts = Counter(phone for word in made_up_words(voice, count) for phone in _native(word, voice.code))
    found = {phone for phone, count in counts.items() if count >= _FEWEST_TOKENS}
    if found:
        found.update(phone for number in _NUMBERS for phone in _native(str(number), voice.code))
    return tuple(sorted(found, key=lambda phone: (not ipa.is_vowel(phone), unicodedata.normalize("NFD", phone))))


def made_up_words(voice: Voice, count: int) -> Iterator[str]:
    """`count` words of one to three syllables in each of the voice's scripts."""
    chance = random.Random(0)
    return chain.from_iterable(_words_in(script, voice.code, count, chance) for script in voice.scripts)


def _native(word: str, voice: str) -> Pronunciation:
    """Nothing for a word that espeak hands to another language."""
    printed = espeak.printed(word, voice)
    return () if espeak_names.switches_language(printed) else espeak_names.to_phones(printed, voice)


def _words_in(script: Script, voice: str, count: int, chance: random.Random) -> Iterator[str]:
    letters = _letters(script, voice, chance)
    vowels = [letter for letter in letters if _is_mark(letter) or _base(letter) in script.vowels]
    consonants = [letter for letter in letters if letter not in vowels]
    if not consonants:
        return
    # Letters past the script's first range are seldom taken, or their number would crowd out the digraphs.
    first, last = script.ranges[0][0], script.ranges[0][1]
    pools = {
        kind: [letter for letter in pool for _ in range(_BASIC_WEIGHT if first <= letter <= last else 1)] or [""]
        for kind, pool in (("C", consonants), ("V", vowels))
    }
    joiner = next((letter for letter in reversed(letters) if unicodedata.combining(letter) == _VIRAMA), "")
    for _ in range(count):
        word = ""
        for kind in "".join(chance.choices(_SYLLABLES, k=chance.randint(1, 3))):
            letter = chance.choice(pools[kind])
            if letter and _is_mark(letter):
                word += letter if word and not _is_mark(word[-1]) else ""
            else:
                word += letter + joiner + letter if letter and chance.random() < _DOUBLED else letter
        yield unicodedata.normalize("NFC", word)


def _letters(script: Script, voice: str, chance: random.Random) -> list[str]:
    """Those that the voice has rules for. It names the others, or reads them without their accent."""
    every = [chr(code) for first, last in map(tuple, script.ranges) for code in range(ord(first), ord(last) + 1)]
    every = [letter for letter in every if unicodedata.category(letter) in ("Ll", "Lo", "Mn", "Mc")]
    if len(every) > _MOST_LETTERS:
        every = chance.sample(every, _MOST_LETTERS)

    return [
        letter
        for letter in every
        if letter.isascii() or any(_is_read(letter, carrier, voice) for carrier in script.carriers)
    ]


def _is_read(letter: str, carrier: str, voice: str) -> bool:
    def tried(filling: str) -> Pronunciation:
        return _native(unicodedata.normalize("NFC", carrier.replace("_", filling)), voice)

    phones = tried(letter)
    is_named = len(phones) > max(len(tried("")), len(carrier)) + _MOST_PHONES_OF_A_LETTER
    return bool(phones) and not is_named and (_base(letter) == letter or phones != tried(_base(letter)))


def _base(letter: str) -> str:
    first, *rest = list(unicodedata.normalize("NFD", letter))
    return first if all(map(_is_mark, rest)) else letter


def _is_mark(letter: str) -> bool:
    return unicodedata.category(letter).startswith("M")
