"""Everything that a language needs, as plain data with no path in it, and how a spec's files become that."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from asr_factory.errors import InputError
from asr_factory.files.shipped import shipped
from asr_factory.phones.lexicon import SILENCE
from asr_factory.spec.model import Spec
from asr_factory.spec.rivals import RivalWords
from asr_factory.spec.text_rules import PhoneRules, TextRules, Token
from asr_factory.spec.validation import StrictModel
from asr_factory.text import alphabets, ipa
from asr_factory.text.lexicon_file import Entry, read_entries
from asr_factory.text.normalizer import Normalizer
from asr_factory.text.phone_mapper import FoldingTable, read_folding

MAX_PHONES = 1000
_LISTED = 10
_LONGEST_PHONE = 4  # In letters.

# Each word's variants, each with spaces between its phones.
Entries = dict[str, Annotated[tuple[Annotated[str, Field(min_length=1, max_length=10_000)], ...], Field(min_length=1)]]


class LanguageData(StrictModel):
    version: Literal[1] = 1
    code: Token
    voice: Token
    text: TextRules
    phones: PhoneRules
    folding: FoldingTable
    rivals: RivalWords = RivalWords()
    overrides: Entries = Field(default={}, description="In IPA; these words never reach G2P.")
    additions: Entries = Field(default={}, description="In IPA; more variants of these words.")
    own_entries: Entries = Field(default={}, description="A lexicon in its own phone set, as written.")
    own_phones: dict[Token, Token | None] = Field(
        default={}, max_length=MAX_PHONES, description="The IPA of each phone of that set."
    )
    from_ipa: dict[Token, Token] = Field(
        default={}, description="The phone of that set which stands for each IPA phone."
    )
    sequences: dict[Token, Annotated[tuple[Token, ...], Field(max_length=20)]] = Field(
        default={}, max_length=MAX_PHONES, description="Phones that the model has as a sequence of others."
    )
    restriction: tuple[Token, ...] | None = Field(default=None, min_length=1, max_length=MAX_PHONES)

    @model_validator(mode="after")
    def _is_self_contained(self) -> Self:
        if self.phones.lexicon or self.phones.folding:
            raise ValueError("a stored language names no file")
        own = [variant.split() for variants in self.own_entries.values() for variant in variants]
        if not all(own):
            raise ValueError("a pronunciation is empty")
        used = {phone for variant in own for phone in variant}
        if unknown := (used | set(self.from_ipa.values())) - self.own_phones.keys() - {SILENCE}:
            raise ValueError(f"the phone {min(unknown)} is not in the phone set")
        return self


def gather(spec: Spec, lexicon: Path | None, own_phones: bool) -> LanguageData:
    """Reads the files that the spec names. `lexicon` wins over the spec's own."""
    normalizer = Normalizer(spec.text, spec.language)
    entries = _in_ipa(spec.phones.lexicon, _read(spec.phones.lexicon, normalizer), "ipa") if spec.phones.lexicon else []
    own: list[Entry] = []
    phone_set: dict[str, str | None] = {}
    if lexicon:
        given = _read(lexicon, normalizer)
        counts = Counter(phone for entry in given for phone in entry.phones if phone != SILENCE)
        alphabet = alphabets.detect(counts) if spec.phones.alphabet == "auto" else spec.phones.alphabet
        if own_phones:
            _check_phone_set(lexicon, given, counts)
            own = given
            phone_set = {
                phone: (alphabet and alphabets.to_ipa(phone, alphabet)) or None for phone, _ in counts.most_common()
            }
        else:
            _check_first_line(lexicon, given)
            replaced = {entry.word for entry in given if not entry.adds}
            entries = [entry for entry in entries if entry.word not in replaced]
            entries += _in_ipa(lexicon, given, alphabet or "ipa")
    return LanguageData(
        code=spec.language,
        voice=spec.voice,
        text=spec.text,
        phones=spec.phones.model_copy(update={"lexicon": None, "folding": None}),
        folding=_folding(spec.phones),
        rivals=spec.rivals,
        overrides=_by_word(entry for entry in entries if not entry.adds),
        additions=_by_word(entry for entry in entries if entry.adds),
        own_entries=_by_word(own),
        own_phones=dict(sorted(phone_set.items())),
        # Of AA0 and AA1, the more frequent one stands for the sound.
        from_ipa={sound: phone for phone, sound in reversed(phone_set.items()) if sound},
    )


def _folding(rules: PhoneRules) -> FoldingTable:
    general = read_folding(shipped("mappings") / "neighbours.yaml")
    table = read_folding(rules.folding) if rules.folding else FoldingTable()
    merged = {"neighbours": general.neighbours | table.neighbours, "porting": table.porting | rules.porting}
    return table.model_copy(update=merged)


def _read(path: Path, normalizer: Normalizer) -> list[Entry]:
    spoken = (entry for entry in read_entries(path) if not normalizer.is_non_speech(entry.word))
    entries = [replace(entry, word=word) for entry in spoken if (word := normalizer.headword(entry.word))]
    if not entries:
        raise InputError(
            path, "holds no word, only punctuation and non-speech", "Give it a word and its phones a line."
        )
    return entries


def _in_ipa(path: Path, entries: Sequence[Entry], alphabet: str) -> list[Entry]:
    sounds = {phone: alphabets.to_ipa(phone, alphabet) for phone in {p for entry in entries for p in entry.phones}}
    unknown: defaultdict[str, list[Entry]] = defaultdict(list)
    converted = []
    for entry in entries:
        phones = tuple(sound for phone in entry.phones if (sound := sounds[phone]))
        for phone in dict.fromkeys(entry.phones):
            if sounds[phone] is None or not phones:
                unknown[phone].append(entry)
        converted.append(replace(entry, phones=phones))
    if unknown:
        listed = [f"{phone} (in {', '.join(entry.word for entry in found[:3])})" for phone, found in unknown.items()]
        more = f" and {len(listed) - _LISTED} more" if len(listed) > _LISTED else ""
        cause = f"these are not {alphabets.NAMES[alphabet]} phones: {'; '.join(listed[:_LISTED])}{more}"
        remedy = "Correct them, set `phones.alphabet` in the spec, or keep the lexicon's own phones with --seed none."
        raise InputError(path, cause, remedy, next(iter(unknown.values()))[0].line)
    return converted


def _check_phone_set(path: Path, entries: Sequence[Entry], counts: Counter[str]) -> None:
    unspaced = sum(len(entry.phones) == 1 and len(entry.phones[0]) > 3 for entry in entries)
    if len(counts) > MAX_PHONES or 2 * unspaced > len(entries):
        cause = f"its {len(counts)} phones look like whole words, such as '{max(counts, key=len)}'"
        raise InputError(path, cause, f"Put spaces between the phones, and use at most {MAX_PHONES} different ones.")
    for entry in entries:
        for phone in entry.phones:
            if counts[phone] == 1 and len(ipa.segments(phone)) > _LONGEST_PHONE:
                raise _looks_like_a_word(path, entry, phone)


def _check_first_line(path: Path, entries: Sequence[Entry]) -> None:
    """Small letters are valid IPA, so a title, or a header in another language, would pass for an entry."""
    first, are_spaced = entries[0], 2 * sum(len(entry.phones) > 1 for entry in entries) > len(entries)
    longest = _LONGEST_PHONE if are_spaced else len(first.word) + _LONGEST_PHONE
    for phone in first.phones:
        if phone.isascii() and phone.isalpha() and len(phone) > longest:
            raise _looks_like_a_word(path, first, phone)


def _looks_like_a_word(path: Path, entry: Entry, phone: str) -> InputError:
    cause = f"'{phone}', a phone of '{entry.word}' alone, looks like a word"
    return InputError(path, cause, "Put spaces between phones, and # before a title or a remark.", entry.line)


def _by_word(entries: Iterable[Entry]) -> dict[str, tuple[str, ...]]:
    variants: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for entry in sorted(entries, key=lambda entry: (entry.word, -entry.probability)):
        variants[entry.word][" ".join(entry.phones)] = None
    return {word: tuple(found) for word, found in variants.items()}
