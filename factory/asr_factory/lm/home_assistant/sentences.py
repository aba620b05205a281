"""The two sets of sentences in a home's grammar, as the data of intents files."""

import re
from collections.abc import Collection, Iterable
from pathlib import Path
from typing import Any

from asr_factory.errors import InputError, install_remedy
from asr_factory.lm.extending import find_grammar, load_intents

Intents = dict[str, Any]  # as in intent_schema.IntentsFile

_CALLS = ("CallForHelp", "ReportFall", "ReportPain", "CancelAlarm")
_BLOCK_KEYS = ("sentences", "slots", "requires_context", "excludes_context", "lists", "expansion_rules")
_REFERENCE = re.compile(r"<\s*([^<>]*?)\s*>|\{\s*@?([^{}:]*?)\s*[:}]")
_PREFIX = "care_"  # keeps our rules and lists apart from Home Assistant's


def assist_sentences(code: str) -> Intents:
    """The set that Home Assistant keeps for recognizers with a grammar. A wildcard cannot be heard by one."""
    try:
        import home_assistant_intents as package
    except ImportError:
        raise InputError("home-grammar", "needs home-assistant-intents", install_remedy("home-assistant")) from None
    if not hasattr(package, "get_speech_to_phrase_intents"):
        raise InputError("home-assistant-intents", "is too old to have sentences for a grammar", "Upgrade it.")
    known = {language.lower(): language for language in package.get_speech_to_phrase_languages()}
    tag = code.lower().replace("_", "-")
    if not (language := known.get(tag) or known.get(tag.partition("-")[0])):
        cause = f"has no sentences for a grammar in {code[:40]!r}"
        raise InputError("home-assistant-intents", cause, f"It has them in {', '.join(known.values())}.")
    file: Any = package.get_speech_to_phrase_intents(language)
    wildcards = {name for name, stated in file["lists"].items() if stated.get("wildcard")}
    for intent in file["intents"].values():
        intent["data"] = [{key: block[key] for key in _BLOCK_KEYS if key in block} for block in intent["data"]]
        for block in intent["data"]:
            block["sentences"] = [text for text in block["sentences"] if not references([text], file)[1] & wildcards]
    return file


def calls_for_help(code: str, skip_words: Collection[str]) -> Intents | None:
    """Those of the home-care intents, or None if they are not shipped in this language.

    Their skip words that are not among `skip_words` go into their own sentences, since Home Assistant would not
    understand its commands with them.
    """
    try:
        path = find_grammar(Path("home-care"), code)
    except InputError:
        return None
    file = load_intents(path, code).data
    rules = {_PREFIX + name: _prefixed(rule) for name, rule in file["expansion_rules"].items()}
    lists = {_PREFIX + name: _prefixed(stated) for name, stated in file["lists"].items()}
    intents = {name: _prefixed(file["intents"][name]) for name in _CALLS}
    if own := [word for word in file["skip_words"] if word not in skip_words]:
        rules[skip := f"{_PREFIX}skip_words"] = f"({'|'.join(own)})"
        for block in (block for intent in intents.values() for block in intent["data"]):
            block["sentences"] = [f"[<{skip}>] ({text}) [<{skip}>]" for text in block["sentences"]]
    return {"intents": intents, "lists": lists, "expansion_rules": rules}


def _prefixed(data: Any) -> Any:
    """With every reference renamed. A slot keeps its name."""
    if isinstance(data, dict):
        return {key: _prefixed(value) for key, value in data.items()}
    if isinstance(data, list):
        return list(map(_prefixed, data))
    if not isinstance(data, str):
        return data
    text = re.sub(r"\{([^\W\d]\w*)(:\w+)?\}", lambda it: f"{{{_PREFIX}{it[1]}{it[2] or f':{it[1]}'}}}", data)
    return re.sub(r"<(\w+)>", rf"<{_PREFIX}\1>", text)


def references(templates: Iterable[str], file: Intents) -> tuple[set[str], set[str]]:
    """The rules and the lists that the templates need, also through each other."""
    rules, lists, pending = set[str](), set[str](), list(templates)
    while pending:
        for rule, name in _REFERENCE.findall(pending.pop()):
            if rule and rule not in rules:
                rules.add(rule)
                pending.append(file["expansion_rules"].get(rule, ""))
            elif name and name not in lists:
                lists.add(name)
                values = file["lists"].get(name, {}).get("values", [])
                pending += [str(value["in"] if isinstance(value, dict) else value) for value in values]
    return rules, lists
