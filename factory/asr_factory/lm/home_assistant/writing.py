"""Writing one intents file with our calls for help, Home Assistant's sentences and a home's names."""

from pathlib import Path
from typing import Any

import yaml

from asr_factory.errors import InputError
from asr_factory.files.atomic import check_writable, write_text
from asr_factory.lm.home_assistant.home import Home, read_export
from asr_factory.lm.home_assistant.names import has_words, name_lists
from asr_factory.lm.home_assistant.sentences import Intents, assist_sentences, calls_for_help, references
from asr_factory.lm.model import listed
from asr_factory.support.progress import log

_FIRST_LINE = "# Written by `asr-factory home-grammar`"
_HEADER = f"""{_FIRST_LINE}, which replaces it each time. Put changes in a file that `extends:` it.
# The Hass intents are from the home-assistant-intents package (Apache-2.0).
"""


def write_home_grammar(code: str, source: str, output: Path, token: str | None = None) -> dict[str, int]:
    """`source` is Home Assistant's address, or an export. Returns how many values each list of names has."""
    _check_output(output)
    assist = assist_sentences(code)
    home = _read_home(source, token)
    names = name_lists(home, _named_domains(assist, home))
    if not any(stated["values"] for stated in names.values()):
        remedy = "Expose entities to Assist, under Settings, Voice assistants."
        raise InputError("the home", "has no area, no floor, and no entity that a sentence can name", remedy)
    _tell_what_is_left_out(home, names)
    if (calls := calls_for_help(code, assist["skip_words"])) is None:
        log.warning("No calls for help are shipped in %s. Add your own with a second --grammar.", code)
    grammar = _combined(calls or {"intents": {}, "lists": {}, "expansion_rules": {}}, assist, names)
    write_text(output, _HEADER + yaml.safe_dump(grammar, allow_unicode=True, sort_keys=False, width=1000))
    return {key: len(stated["values"]) for key, stated in names.items()}


def _check_output(output: Path) -> None:
    if output.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(output, "would not be read as YAML intents", "End its name with .yaml.")
    check_writable(output)
    if output.is_file():
        with output.open("rb") as file:
            beginning = file.read(200)
        if beginning and _FIRST_LINE.encode() not in beginning:
            raise InputError(output, "exists, and this command did not write it", "Choose another name, or remove it.")


def _read_home(source: str, token: str | None) -> Home:
    if "://" not in source:
        return read_export(Path(source))
    from asr_factory.lm.home_assistant.websocket_api import fetch_home

    return fetch_home(source, token)


def _blocks(file: Intents) -> list[dict[str, Any]]:
    return [block for intent in file["intents"].values() for block in intent["data"]]


def _required_domains(block: dict[str, Any]) -> set[str]:
    stated = block.get("requires_context", {}).get("domain", ())
    return {stated} if isinstance(stated, str) else set(stated)


def _named_domains(assist: Intents, home: Home) -> set[str]:
    """Those whose entities some sentence can name."""
    every = {entity.domain for entity in home.entities}
    naming = (block for block in _blocks(assist) if "name" in references(block["sentences"], assist)[1])
    return {domain for block in naming for domain in _required_domains(block) or every}


def _tell_what_is_left_out(home: Home, names: dict[str, dict[str, Any]]) -> None:
    kept = {value["context"]["domain"] for value in names["name"]["values"]}
    if domains := sorted({domain for name, domain in home.entities if has_words(name)} - kept):
        log.warning("No sentence names an entity of these domains, so they are left out: %s.", listed(domains))
    every = (*(entity.name for entity in home.entities), *home.areas, *home.floors)
    if silent := [repr(name) for name in every if not has_words(name)]:
        log.warning("Names with no word are left out: %s. Give them aliases.", listed(silent))


def _combined(calls: Intents, assist: Intents, names: dict[str, dict[str, Any]]) -> Intents:
    """The calls come first, and so win a sentence that both have. Only what this home can use is kept."""
    domains = {value["context"]["domain"] for value in names["name"]["values"]}

    def is_usable(block: dict[str, Any]) -> bool:
        required = _required_domains(block) if "name" in references(block["sentences"], assist)[1] else None
        return bool(block["sentences"] and (not required or required & domains))

    intents = dict(calls["intents"])
    for name, intent in assist["intents"].items():
        if blocks := list(filter(is_usable, intent["data"])):
            intents[name] = {"data": blocks}
    file = {key: calls[key] | assist[key] for key in ("lists", "expansion_rules")} | {"intents": intents}
    rules, lists = references((text for block in _blocks(file) for text in block["sentences"]), file)
    return {
        "language": assist["language"],
        "lists": names | {name: stated for name, stated in file["lists"].items() if name in lists - names.keys()},
        "intents": intents,
        "expansion_rules": {name: rule for name, rule in file["expansion_rules"].items() if name in rules},
        "skip_words": assist["skip_words"],
    }
