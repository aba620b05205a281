"""Pronouncing a word of a grammar by how it is written there, and telling which names G2P may have wrong."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice, product

from asr_factory.phones.lexicon import Pronunciation
from asr_factory.text import espeak
from asr_factory.text.espeak_names import switches_language
from asr_factory.text.normalizer import Normalizer
from asr_factory.text.pronouncer import Outcome, Pronouncer
from asr_factory.text.spellings import Phones, is_initials, is_name_like_numeral, numeral_value
from asr_factory.text.unspeakable import UnspeakableError

_MOST_JOINED = 4  # variants of a row of letters or words
_MOST_VARIANTS = 12
_VOWEL_LETTERS = frozenset("aeiouy")
_SCHWA = "ə"


class NamePronouncer:
    def __init__(self, pronouncer: Pronouncer, normalizer: Normalizer, voice: str) -> None:
        self._pronouncer, self._normalizer, self._voice = pronouncer, normalizer, voice

    def pronounce(self, word: str, spellings: Sequence[str | Phones]) -> Outcome:
        """The variants of all its spellings. It fails only if each of them does."""
        outcomes = [outcome for spelling in spellings for outcome in self._outcomes(word, spelling)]
        variants = tuple(dict.fromkeys(variant for outcome in outcomes for variant in outcome.variants))
        if not variants:
            return outcomes[0]
        folded = frozenset().union(*(outcome.folded for outcome in outcomes))
        return Outcome(variants[:_MOST_VARIANTS], folded, doubt=max(outcome.doubt for outcome in outcomes))

    def _outcomes(self, word: str, spelling: str | Phones) -> Iterator[Outcome]:
        if isinstance(spelling, Phones):
            yield self._pronouncer.from_ipa(spelling.sounds)
            return
        usual = self._pronouncer.pronounce(word)
        if usual.variants and is_name_like_numeral(spelling) and (name := self._as_name(word, spelling, usual)):
            yield name
        elif is_initials(spelling):
            yield usual
            yield self._joined(word if len(word) == len(spelling) else spelling.lower())
            if (value := numeral_value(spelling)) is not None:
                with suppress(UnspeakableError):
                    yield self._joined(self._normalizer.normalize(str(value)))
        else:
            yield replace(usual, doubt=self._doubt(word, usual)) if spelling.istitle() else usual

    def _as_name(self, word: str, name: str, usual: Outcome) -> Outcome | None:
        """None unless the word is otherwise read as a numeral. With a capital, espeak takes it for a name."""
        as_numeral, as_name = (espeak.transcribe(text, self._voice) for text in (word, name))
        heard = self._pronouncer.from_ipa(as_numeral).variants
        is_numeral = any(phones[-len(own) :] == own for own in usual.variants for phones in heard)
        if as_numeral == as_name or not is_numeral:
            return None
        # A final i has its value in the Latin alphabet in many names, whatever the language's own rule.
        guesses = [as_name, (*as_name[:-1], "i")] if word.endswith("i") else [as_name]
        variants = [variant for guess in guesses for variant in self._pronouncer.from_ipa(guess).variants]
        return Outcome(tuple(dict.fromkeys(variants)), doubt="like a Roman numeral") if variants else None

    def _joined(self, words: Iterable[str]) -> Outcome:
        """Letters or words in a row. A letter is stressed, so it has no weak form."""
        choices: list[Sequence[Pronunciation]] = []
        for variants in (self._pronouncer.pronounce(word).variants for word in words):
            choices.append([v for v in variants if [*map(self._pronouncer.ipa_of, v)] != [_SCHWA]] or variants)
        return Outcome(tuple(tuple(chain(*parts)) for parts in islice(product(*choices), _MOST_JOINED)))

    def _doubt(self, word: str, usual: Outcome) -> str:
        if not usual.variants or not self._pronouncer.is_guessed(word):
            return ""
        if switches_language(espeak.printed(word, self._voice)):
            return "read as a word of another language"
        # Where no word can begin so, G2P names the first letter, which gives more phones than there are letters.
        phones, letter = usual.variants[0], self._pronouncer.pronounce(word[0]).variants
        is_cluster = not set(unicodedata.normalize("NFD", word[:2])) & _VOWEL_LETTERS
        if is_cluster and len(phones) > len(word) > 1 and any(phones[: len(name)] == name for name in letter):
            return "read by the name of a letter"
        return ""
