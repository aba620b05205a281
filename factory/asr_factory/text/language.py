"""A language: from text to words, and from words to phones. It holds no path, so a bundle can carry it."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from asr_factory.errors import InputError
from asr_factory.phones.lexicon import SILENCE, Lexicon
from asr_factory.spec.model import Spec
from asr_factory.text.language_data import LanguageData, gather
from asr_factory.text.name_pronouncer import NamePronouncer
from asr_factory.text.normalizer import Normalizer
from asr_factory.text.phone_mapper import FoldingTable
from asr_factory.text.pronouncer import Pronouncer
from asr_factory.text.readings import TextReader
from asr_factory.text.rival_defaults import with_defaults
from asr_factory.text.spellings import Spellings
from asr_factory.text.unspeakable import UnspeakableError


@dataclass(frozen=True)
class Pronounced:
    lexicon: Lexicon
    missing: dict[str, str]  # Each word that has no pronunciation, and why.
    folded: dict[str, tuple[str, ...]]  # Each phone that was replaced by a near one, and the words that had it.
    doubtful: dict[str, str] = field(default_factory=dict)  # Each name that G2P may have wrong, and why.

    def why_not(self, words: Iterable[str]) -> str:
        """Why an utterance of these words cannot be pronounced. Empty if it can."""
        return "; ".join(f"'{word}': {self.missing[word]}" for word in dict.fromkeys(words) if word in self.missing)


class Language:
    """Safe to share between threads."""

    def __init__(self, data: LanguageData) -> None:
        self._data = data
        self._normalizer = Normalizer(data.text, data.code, [*data.overrides, *data.additions, *data.own_entries])
        self._pronouncer = Pronouncer(data, self._normalizer.bound_words)
        self._names = NamePronouncer(self._pronouncer, self._normalizer, data.voice)

    @classmethod
    def from_spec(cls, spec: Spec, lexicon: Path | None = None, own_phones: bool = False) -> "Language":
        """`lexicon` stands in for `spec.lexicon`. With `own_phones`, its phones as written are the inventory."""
        try:
            return cls(gather(spec, lexicon or spec.lexicon, own_phones))
        except UnspeakableError as error:
            raise InputError(f"spec {spec.language}", error.reason, "Simplify `text.replace`.") from error

    @classmethod
    def from_json(cls, stored: Any, source: Path | str = "bundle") -> "Language":
        try:
            return cls(LanguageData.model_validate(stored))
        except ValidationError as error:
            first = error.errors()[0]
            place = ".".join(map(str, first["loc"]))[:200] or "top level"
            cause = f"its language is damaged ({place}: {first['msg']})"
            raise InputError(source, cause, "Build the bundle again.") from error
        except UnspeakableError as error:
            raise InputError(source, f"its language is damaged ({error})", "Build the bundle again.") from error

    def to_json(self) -> dict[str, Any]:
        return self._data.model_dump(mode="json")

    @property
    def data(self) -> LanguageData:
        return self._data

    @property
    def code(self) -> str:
        return self._data.code

    @cached_property
    def reader(self) -> TextReader:
        """For a grammar, which accepts every way to say its text."""
        return TextReader(self._normalizer, self._data.text.numbers)

    @property
    def inventory(self) -> tuple[str, ...]:
        """Without silence. Empty if the spec has none, and the phones of G2P are kept as they come."""
        return self._data.restriction or tuple(self._data.own_phones) or self._data.phones.inventory

    @property
    def folding(self) -> FoldingTable:
        return self._data.folding

    def normalize(self, text: str) -> tuple[str, ...]:
        """The words that are spoken. Raises UnspeakableError."""
        return self._normalizer.normalize(text)

    @property
    def elisions(self) -> frozenset[str]:
        """The words that are written joined to the next one."""
        return self._normalizer.elisions

    @cached_property
    def rivals(self) -> dict[str, tuple[tuple[str, ...], ...]]:
        """The normalized phrases of each kind in the spec's `rivals`, without those that cannot be pronounced."""
        rivals = {}
        for kind, texts in with_defaults(self._data.rivals, self._data.code, self._data.voice):
            derived = self._normalizer.number_words() if kind == "numbers" else ()
            phrases: list[tuple[str, ...]] = [(word,) for word in derived]
            for text in texts or ():
                with suppress(UnspeakableError):
                    phrases.append(self.normalize(text))
            rivals[kind] = tuple(p for p in dict.fromkeys(phrases) if p and not self.pronounce(p).missing)
        return {kind: phrases for kind, phrases in rivals.items() if phrases}

    def pronounce(self, words: Iterable[str], spellings: Spellings | None = None) -> Pronounced:
        """The pronunciations of normalized words, in alphabetical order. `spellings` are those of a grammar."""
        lexicon: Lexicon = {}
        missing: dict[str, str] = {}
        doubtful: dict[str, str] = {}
        folded: defaultdict[str, list[str]] = defaultdict(list)
        for word in sorted(set(words)):
            written = spellings and spellings.get(word)
            outcome = self._names.pronounce(word, written) if written else self._pronouncer.pronounce(word)
            if outcome.doubt:
                doubtful[word] = outcome.doubt
            if outcome.failure:
                missing[word] = outcome.failure
            else:
                lexicon[word] = outcome.variants
            for phone in outcome.folded:
                folded[phone].append(word)
        return Pronounced(lexicon, missing, {phone: tuple(folded[phone]) for phone in sorted(folded)}, doubtful)

    def ipa_of(self, phone: str) -> str | None:
        """None for silence, and for a phone of an unknown alphabet."""
        return self._pronouncer.ipa_of(phone)

    def in_ipa(self, phones: Iterable[str]) -> tuple[str, ...]:
        """Without silence. A phone of an unknown alphabet stays as it is."""
        return tuple(self.ipa_of(phone) or phone for phone in phones if phone != SILENCE)

    def with_sequences(self, sequences: dict[str, tuple[str, ...]]) -> "Language":
        """For a ported model, which has these phones as sequences of others."""
        return Language(self._data.model_copy(update={"sequences": sequences}))

    def restricted_to(self, phones: Iterable[str]) -> "Language":
        """The same language, with every pronunciation folded into the phones that a trained model has."""
        kept = tuple(phone for phone in dict.fromkeys(phones) if phone != SILENCE)
        if not kept:
            raise ValueError("a language needs at least one phone besides silence")
        return Language(self._data.model_copy(update={"restriction": kept}))
