"""Home Assistant's everyday commands that name no device and no room, as an intents file for a new language."""

from typing import Any

import yaml

from asr_factory.lm.home_assistant.sentences import Intents, references

# The home-care intents have the lights. Changing a timer takes most of the sentences, and is seldom asked for.
_INTENTS = (
    *("HassGetCurrentTime", "HassGetCurrentDate", "HassGetWeather", "HassClimateGetTemperature"),
    *("HassStartTimer", "HassCancelTimer", "HassTimerStatus"),
    *("HassMediaPause", "HassMediaUnpause", "HassMediaNext"),
)
_HEADER = """\
# Everyday commands from the home-assistant-intents package (Apache-2.0). Delete those that you do not need.
# `asr-factory home-grammar` writes the others, with the names of a home's devices and rooms.
"""


def everyday_commands(code: str) -> str | None:
    """None without the optional package, or if it has no such command in the language."""
    if not (file := _sentences_in(code)):
        return None
    # No recognizer with a grammar can hear a wildcard, and a list that the file lacks holds a home's names.
    closed = {name: _spoken(stated) for name, stated in file["lists"].items() if not stated.get("wildcard")}

    def usable(block: dict[str, Any]) -> dict[str, Any] | None:
        sentences = [text for text in block["sentences"] if references([text], file)[1] <= closed.keys()]
        if not sentences or block.get("lists") or block.get("expansion_rules"):
            return None
        return {"sentences": sentences} | ({"slots": block["slots"]} if block.get("slots") else {})

    blocks = {name: list(filter(None, map(usable, file["intents"].get(name, {}).get("data", ())))) for name in _INTENTS}
    if not any(blocks.values()):
        return None
    rules, lists = references((text for own in blocks.values() for block in own for text in block["sentences"]), file)
    kept = {
        "language": code,
        "intents": {name: {"data": own} for name, own in blocks.items() if own},
        "lists": {name: closed[name] for name in sorted(lists)},
        "expansion_rules": {name: file["expansion_rules"][name] for name in sorted(rules)},
    }
    return _HEADER + yaml.safe_dump(kept, allow_unicode=True, sort_keys=False, width=1000)


def _spoken(stated: dict[str, Any]) -> dict[str, Any]:
    """Without a value such as `1/2`, which is only ever typed."""
    values = [value for value in stated.get("values", ()) if not (isinstance(value, dict) and "/" in str(value["in"]))]
    return stated | {"values": values} if values else stated


def _sentences_in(code: str) -> Intents | None:
    """The short set for recognizers with a grammar, or else the set for typed text."""
    try:
        import home_assistant_intents as package

        sets = (
            (package.get_speech_to_phrase_languages(), package.get_speech_to_phrase_intents),
            (package.get_languages(), package.get_intents),
        )
    except (ImportError, AttributeError):  # not installed, or too old
        return None
    for tag in (code.lower(), code.lower().partition("-")[0]):
        for languages, read in sets:
            if language := {language.lower(): language for language in languages}.get(tag):
                file: Any = read(language)
                return {"expansion_rules": {}, "lists": {}} | file
    return None
