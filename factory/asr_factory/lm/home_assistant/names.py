"""A home's names as the values of the lists {name}, {area} and {floor}."""

import re
import unicodedata
from collections.abc import Collection
from typing import Any

from asr_factory.lm.home_assistant.home import Home
from asr_factory.lm.templates import is_template

_SYNTAX = re.compile(r"[()\[\]{}<>|;\\]")
_SILENT_CATEGORIES = ("So", "Sk", "Pc", "Cf", "Me")  # emoji, their modifiers and joiners, and the underscore
_SAID_SYMBOLS = "°"
_EMOJI_STYLE = "\ufe0f"


def name_lists(home: Home, domains: Collection[str]) -> dict[str, dict[str, Any]]:
    """Only entities of `domains` are listed, in a fixed order, so that two runs can be compared."""
    entities = sorted({(_tidy(name), domain) for name, domain in home.entities if domain in domains})
    lists: dict[str, list[Any]] = {
        "name": [_value(name) | {"context": {"domain": domain}} for name, domain in entities if has_words(name)]
    }
    for key, names in (("area", home.areas), ("floor", home.floors)):
        lists[key] = [_value(name) for name in sorted(set(map(_tidy, names))) if has_words(name)]
    return {key: {"values": values} for key, values in lists.items()}


def has_words(name: str) -> bool:
    """A name without any would let a command be heard with no name in it."""
    return any(map(str.isalnum, name))


def _tidy(name: str) -> str:
    return " ".join("".join(c for c in name if unicodedata.category(c) not in ("Cc", "Cs") or c.isspace()).split())


def _value(name: str) -> dict[str, Any]:
    """A name is text, never a template. What it has in brackets is said, and its pictures are not."""
    value = {"in": _SYNTAX.sub(r"\\\g<0>", name), "out": name} if is_template(name) else {"in": name}
    said = " ".join("".join(" " if _is_silent(character) else character for character in name).split())
    return value if said == name else value | {"say": said}


def _is_silent(character: str) -> bool:
    if character in _SAID_SYMBOLS:
        return False
    is_picture = character == _EMOJI_STYLE or unicodedata.category(character) in _SILENT_CATEGORIES
    return is_picture or bool(_SYNTAX.match(character))
