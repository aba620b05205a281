"""From a word to its phones: lexicons, else G2P; then folding and variant rules."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

from asr_factory.phones.lexicon import SILENCE, Pronunciation
from asr_factory.text import espeak, ipa
from asr_factory.text.characters import foreign_letter, shape
from asr_factory.text.language_data import LanguageData
from asr_factory.text.phone_mapper import PhoneMapper
from asr_factory.text.variants import with_variants

# Tables may turn each phone into many, and may come from a stranger's bundle.
_MOST_PHONES, _MOST_VARIANTS = 1000, 1000


@dataclass(frozen=True)
class Outcome:
    variants: tuple[Pronunciation, ...] = ()
    folded: frozenset[str] = frozenset()
    failure: str = ""
    doubt: str = ""  # why G2P may have it wrong


class _UnpronounceableError(Exception):
    pass


class Pronouncer:
    def __init__(self, data: LanguageData, bound_words: frozenset[str]) -> None:
        self._data, self._bound_words = data, bound_words
        self._mapper = PhoneMapper(data.from_ipa if data.own_phones else data.phones.inventory, data.folding)
        # Each sound that the trained model has, and the model's name for it.
        self._trained = {sound: phone for phone in data.restriction or () if (sound := self.ipa_of(phone))}
        self._trained |= {sound: phone for sound, phone in data.from_ipa.items() if phone in (data.restriction or ())}
        self._restrictor = PhoneMapper(self._trained, data.folding)
        self._cache: dict[str, Outcome] = {}

    def ipa_of(self, phone: str) -> str | None:
        if self._data.own_phones:
            return self._data.own_phones.get(phone)
        return phone if phone != SILENCE and ipa.is_ipa(phone) else None

    def pronounce(self, word: str) -> Outcome:
        if word not in self._cache:
            self._cache[word] = self._outcome(lambda folded: self._variants(word, folded))
        return self._cache[word]

    def from_ipa(self, sounds: Pronunciation) -> Outcome:
        """In the phones of the inventory, or of the model."""

        def variants(folded: set[str]) -> list[Pronunciation]:
            if self._data.own_phones and not self._data.from_ipa:
                raise _UnpronounceableError("the lexicon's phone alphabet is unknown")
            return self._in_own_phones(_usable([sounds], lambda phones: self._fold(phones, folded)))

        return self._outcome(variants)

    def is_guessed(self, word: str) -> bool:
        """Whether its pronunciation is that of G2P."""
        return word not in self._data.own_entries and word not in self._data.overrides

    def _outcome(self, find: Callable[[set[str]], list[Pronunciation]]) -> Outcome:
        folded: set[str] = set()
        try:
            variants = find(folded)
            if self._data.restriction:
                variants = _usable(variants, lambda phones: self._restrict(phones, folded))
        except _UnpronounceableError as error:
            return Outcome(failure=str(error))
        return Outcome(tuple(dict.fromkeys(variants)), frozenset(folded))

    def _variants(self, word: str, folded: set[str]) -> list[Pronunciation]:
        data = self._data
        if word in data.own_entries:
            return _split(data.own_entries[word])
        if data.own_phones and not data.from_ipa:
            raise _UnpronounceableError("it is not in the lexicon, whose phone alphabet is unknown to G2P")
        if word in data.overrides:
            variants = _usable(_split(data.overrides[word]), lambda phones: self._fold(phones, folded))
        else:
            variants = _usable([self._guess(word)], lambda phones: self._fold(phones, folded))
            if not data.own_phones:  # The rules are written in the spec's inventory.
                variants = with_variants(word, variants[0], data.phones)
        if word in data.additions:
            variants += _usable(_split(data.additions[word]), lambda phones: self._fold(phones, folded))
        return self._in_own_phones(variants)

    def _in_own_phones(self, variants: list[Pronunciation]) -> list[Pronunciation]:
        return [tuple(self._data.from_ipa.get(sound, sound) for sound in variant) for variant in variants]

    def _guess(self, word: str) -> Pronunciation:
        kinds = set(shape(word))
        if "a" not in kinds or not kinds <= set("a'-"):
            raise _UnpronounceableError("it is in no lexicon, and G2P reads only letters")
        if letter := foreign_letter(word, self._data.phones.scripts):
            raise _UnpronounceableError(f"it is in no lexicon, and its letter '{letter}' is of another script")
        if len(word.encode()) > espeak.MAX_WORD_BYTES:
            raise _UnpronounceableError("it is in no lexicon, and too long for G2P")
        leaning = espeak.transcribe_bound(word, self._data.voice) if word in self._bound_words else ()
        return leaning or espeak.transcribe(word, self._data.voice)

    def _fold(self, phones: Pronunciation, folded: set[str]) -> Pronunciation:
        result: list[str] = []
        for phone in phones:
            if (found := self._mapper.fold(phone)) is None and ipa.segments(phone):
                raise _UnpronounceableError(f"its phone '{phone}' is like no phone of the inventory")
            if self._mapper.is_foreign(phone):
                folded.add(phone)
            result += found or ()
            _check_length(result)
        return tuple(result)

    def _restrict(self, phones: Pronunciation, folded: set[str]) -> Pronunciation:
        result: list[str] = []
        for phone in (part for whole in phones for part in self._data.sequences.get(whole, (whole,))):
            _check_length(result)
            if phone == SILENCE or phone in (self._data.restriction or ()):
                result.append(phone)
                continue
            sound = self.ipa_of(phone)
            if not sound or not self._trained or (found := self._restrictor.fold(sound)) is None:
                raise _UnpronounceableError(f"the model lacks its phone '{phone}' and has none like it")
            folded.add(phone)
            result += (self._trained[substitute] for substitute in found)
        return tuple(result)


def _check_length(phones: list[str]) -> None:
    if len(phones) > _MOST_PHONES:
        raise _UnpronounceableError(f"it has more than {_MOST_PHONES} phones")


def _split(variants: Iterable[str]) -> list[Pronunciation]:
    return [tuple(variant.split()) for variant in islice(variants, _MOST_VARIANTS)]


def _usable(
    variants: Iterable[Pronunciation], convert: Callable[[Pronunciation], Pronunciation]
) -> list[Pronunciation]:
    """The variants that convert to something. A word fails only when none does."""
    usable, failure = [], _UnpronounceableError("no phone comes out for it")
    for variant in variants:
        try:
            if converted := convert(variant):
                usable.append(converted)
        except _UnpronounceableError as error:
            failure = error
    if not usable:
        raise failure
    return usable
