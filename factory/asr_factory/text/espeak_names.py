"""From what espeak prints to clean IPA phones, by the tables of mappings/espeak.yaml."""

import re
import unicodedata
from functools import lru_cache

from asr_factory.files.shipped import shipped
from asr_factory.files.yaml_source import load_yaml
from asr_factory.phones.lexicon import Pronunciation
from asr_factory.spec.validation import StrictModel, validate
from asr_factory.text import ipa

_FLAG = re.compile(r"\(([^()]*)\)")  # As in (en): what follows is in the phonemes of that language.
_STRESS_AND_TONE = re.compile(r"[ˈˌ\d]|(?<=[^ˈˌ])ɜ$")  # espeak takes the tone digit 3 for a vowel's name.
_REPEATED_MARK = re.compile(r"([ːʲ])\1+")
_DOUBLED = re.compile(r"^([^ː]+)ː?\1ː?$")


class _Names(StrictModel):
    respell: dict[str, str]
    alone: dict[str, str]
    fatal: dict[str, str]
    voices: dict[str, dict[str, str]]


@lru_cache(maxsize=1)
def _names() -> _Names:
    return validate(_Names, load_yaml(shipped("mappings") / "espeak.yaml"))


def to_phones(printed: str, voice: str) -> Pronunciation:
    """`printed` has underscores between phonemes. Stress, tones and language flags are dropped."""
    pieces = [voice, *_FLAG.split(printed)]
    return tuple(
        phone
        for language, stretch in zip(pieces[::2], pieces[1::2], strict=True)
        for name in stretch.replace("_", " ").split()
        for phone in _phones_of(name, language.lower().split("-")[0])
    )


def is_fatal(text: str, voice: str) -> bool:
    return any(character in text for character in _names().fatal.get(voice, ""))


def switches_language(printed: str) -> bool:
    return bool(_FLAG.search(printed))


@lru_cache(maxsize=8192)
def _phones_of(printed: str, language: str) -> Pronunciation:
    names = _names()
    name = unicodedata.normalize("NFC", _STRESS_AND_TONE.sub("", printed))
    if (listed := names.voices.get(language, {}).get(name, names.alone.get(name))) is not None:
        return tuple(listed.split())
    for old, new in names.respell.items():
        name = name.replace(old, new)
    phones = (ipa.without_strays(ipa.tidy(part)) for part in name.split())
    return tuple(_DOUBLED.sub(r"\1ː", _REPEATED_MARK.sub(r"\1", phone)) for phone in phones if phone)
