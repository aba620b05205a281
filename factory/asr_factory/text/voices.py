"""From a language code to an espeak voice, and what mappings/voices.yaml knows about it."""

import difflib
import re
from dataclasses import dataclass
from functools import lru_cache

from pydantic import Field

from asr_factory.errors import InputError
from asr_factory.files.shipped import shipped
from asr_factory.files.yaml_source import load_yaml
from asr_factory.spec.validation import StrictModel, validate
from asr_factory.text import espeak

COMMON_SCRIPT = "latin"  # Any voice reads loan words in it.
_LONGEST_CODE = 40
_SUGGESTED = 5


class Script(StrictModel):
    ranges: tuple[str, ...]
    carriers: tuple[str, ...]
    vowels: str = ""


class Facts(StrictModel):
    scripts: tuple[str, ...] = (COMMON_SCRIPT,)
    tonal: bool = False
    unspaced: bool = False
    locale: str | None = None
    replace: dict[str, str] = Field(default={})
    note: str = ""
    refused: str = ""
    instead: str = ""


class _Table(StrictModel):
    aliases: dict[str, str]
    scripts: dict[str, Script]
    voices: dict[str, Facts]


@dataclass(frozen=True)
class Voice:
    language: str  # The code that was asked for, without the parts that no voice tells apart.
    code: str  # espeak's
    name: str
    facts: Facts
    scripts: tuple[Script, ...]


@lru_cache(maxsize=1)
def _table() -> _Table:
    return validate(_Table, load_yaml(shipped("mappings") / "voices.yaml"))


def find_voice(code: str) -> Voice:
    """Case and underscores do not matter. A region with no voice of its own gets its language's."""
    table, names = _table(), espeak.voices()
    known = {voice.lower(): voice for voice in names} | table.aliases
    wanted = re.sub(r"[.@].*", "", code[:_LONGEST_CODE].strip().lower().replace("_", "-"))  # As in pt_BR.UTF-8.
    language = next((prefix for prefix in _prefixes(wanted) if prefix in known), None)
    if language is None:
        raise InputError(f"language '{code[:_LONGEST_CODE]}'", "espeak has no voice for it", _nearest(wanted, known))
    voice = known[language]
    facts = next((table.voices[prefix] for prefix in _prefixes(voice.lower()) if prefix in table.voices), Facts())
    if facts.refused:
        raise InputError(f"voice {voice}", f"cannot be used: {facts.refused}", f"Take `{facts.instead}`.")
    return Voice(language, voice, names[voice], facts, tuple(table.scripts[name] for name in facts.scripts))


def _prefixes(code: str) -> list[str]:
    parts = code.split("-")
    return ["-".join(parts[:length]) for length in range(len(parts), 0, -1)]


def _nearest(wanted: str, known: dict[str, str]) -> str:
    """By the language's name first, since people type names and three-letter codes too."""
    names = {code: espeak.voices()[voice] for code, voice in sorted(known.items(), key=lambda item: len(item[0]))}
    words = {code: re.findall(r"\w+", name.lower()) for code, name in names.items()}
    start = wanted.split("-")[0]
    alike = difflib.get_close_matches(start, {word for found in words.values() for word in found}, cutoff=0.8)
    near = [code for code in names if len(start) > 2 and any(w.startswith(start) or w in alike for w in words[code])]
    near += difflib.get_close_matches(start, names, _SUGGESTED, cutoff=0.5)
    if not near:
        return f"The codes are: {', '.join(espeak.voices())}."
    listed = ", ".join(f"{code} ({names[code]})" for code in list(dict.fromkeys(near))[:_SUGGESTED])
    return f"The nearest codes are: {listed}. Or take the voice of a language that is spelled alike."
