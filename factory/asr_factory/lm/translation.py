"""A shipped grammar as a sheet to translate, and finding what is still blank in one.

A sheet is an intents file whose texts are empty. The originals stand in comments, so that they are never listened for.
"""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from asr_factory.errors import InputError
from asr_factory.files.decoding import read_text
from asr_factory.files.yaml_source import MAX_BYTES, Node, YamlSource, load_yaml
from asr_factory.lm.extending import SUFFIXES, find_grammar, load_intents
from asr_factory.lm.model import listed

_SHEET_KEY = "translated_from"
_HEAD = """\
# A sheet to translate. Write between each pair of quotes what people would say in your language.
# The comment beside it is the original. A line that stays empty is left out, and `asr-factory check` lists it.
# (a|b) is a choice, [a] is optional, and {name} is one of the `lists` below: keep such a name as it is.
# Add lines for each gender, for polite forms and for dialects. Delete the lines that you do not need.
"""


class BlankSheetError(InputError):
    """No sentence of a sheet can be said yet."""


@dataclass(frozen=True)
class Untranslated:
    file: str
    line: int
    part: str  # the intent's name, {list} or skip_words
    original: str


def translation_sheet(original: Path, code: str) -> str:
    """Expansion rules are written out, since they follow the syntax of the original's language."""
    file = load_yaml(original).data

    def comment(template: str) -> str:
        while "<" in template:
            template = re.sub(r"<(\w+)>", lambda rule: file["expansion_rules"][rule[1]], template)
        return f"  # {template}"

    lines = [f"language: {json.dumps(code)}", f"{_SHEET_KEY}: {file['language']}", "", "intents:"]
    for name, intent in file["intents"].items():
        lines += [f"  {name}:", *(f"    {mark}: {intent[mark]}" for mark in intent if mark != "data"), "    data:"]
        for block in intent["data"]:
            lines.append("      - sentences:")
            for text in block["sentences"]:
                has_no_words = re.fullmatch(r"\{[\w:]+\}", text)
                lines.append(f'          - "{text}"' if has_no_words else f'          - ""{comment(text)}')
            lines += [f"        slots: {_flow(block['slots'])}"] if "slots" in block else []
    lines += ["", "lists:"]
    for name, stated in file["lists"].items():
        lines += [f"  {name}:", f"    range: {_flow(stated['range'])}" if "range" in stated else "    values:"]
        lines += ["      - " + _flow(value | {"in": '""'}) + comment(value["in"]) for value in stated.get("values", ())]
    lines += ["", "skip_words:", *(f'  - ""{comment(text)}' for text in file["skip_words"]), ""]
    return _HEAD + "\n".join(lines)


def _flow(mapping: dict[str, Any]) -> str:
    return "{" + ", ".join(f"{key}: {value}" for key, value in mapping.items()) + "}"


def is_sheet(source: YamlSource) -> bool:
    return source.root.child(_SHEET_KEY) is not None


def untranslated(grammars: Sequence[Path], code: str | None) -> list[Untranslated]:
    """The blank lines of those grammars that are sheets, or extend one."""
    paths = dict.fromkeys(find_grammar(path, code) for path in grammars)
    sources = (load_intents(path, code) for path in paths if path.suffix.lower() in SUFFIXES)
    return [blank for source in sources for blank in blanks(source)]


def blanks(source: YamlSource) -> list[Untranslated]:
    found = [(part, node) for part, node in _texts(source.root) if _is_blank(node)] if is_sheet(source) else []
    lines = {path: read_text(path, MAX_BYTES).splitlines() for path in {node.path for _, node in found}}
    return [
        Untranslated(str(node.path), node.line, part, _comment(lines[node.path], node.line)) for part, node in found
    ]


def blanks_note(found: Sequence[Untranslated]) -> str:
    parts = listed(list(dict.fromkeys(blank.part for blank in found)))
    return f"{Path(found[0].file).name} has {len(found)} untranslated line(s), which are left out: in {parts}."


def _comment(lines: Sequence[str], number: int) -> str:
    return "".join(lines[number - 1 : number]).partition("#")[2].strip()


def _is_blank(node: Node) -> bool:
    return isinstance(node.value, str) and not node.value.strip()


def _texts(root: Node) -> Iterator[tuple[str, Node]]:
    for name, intent in _members(root.child("intents")).items():
        for block in _items(intent.child("data")):
            yield from ((name, sentence) for sentence in _items(block.child("sentences")))
    for name, stated in _members(root.child("lists")).items():
        yield from ((f"{{{name}}}", value.child("in") or value) for value in _items(stated.child("values")))
    yield from (("skip_words", word) for word in _items(root.child("skip_words")))


def _members(node: Node | None) -> dict[str, Node]:
    return node.value if node and isinstance(node.value, dict) else {}


def _items(node: Node | None) -> list[Node]:
    return node.value if node and isinstance(node.value, list) else []
