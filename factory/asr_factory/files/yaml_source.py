"""YAML in which every scalar stays a word and every value knows its file and line."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from asr_factory.errors import InputError
from asr_factory.files.decoding import CONTROL, read_text

MAX_BYTES = 16 << 20
MAX_DEPTH = 64
MAX_VALUES = 1_000_000  # with aliases expanded, as is the next
MAX_CHARACTERS = 2 * MAX_BYTES
_NULLS = ("", "~", "null")
_SURROGATE = re.compile("[\ud800-\udfff]")
_PLAIN_TAGS = {None, "!"} | {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "map", "seq")}
_SYNTAX_REMEDY = "Indent with spaces, and quote text that holds ': ' or starts with one of [ { * & ! % @ ' \"."


@dataclass(frozen=True, slots=True)
class Node:
    """A value and where it stands. In a mapping, that is the line of its key."""

    value: "dict[str, Node] | list[Node] | str | None"
    path: Path
    line: int
    size: int = 1
    depth: int = 0
    characters: int = 0
    blank: bool = False  # nothing is written, not even `null`

    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: node.plain() for key, node in self.value.items()}
        if isinstance(self.value, list):
            return [node.plain() for node in self.value]
        return self.value

    def child(self, key: str | int) -> "Node | None":
        if isinstance(self.value, dict) and isinstance(key, str):
            return self.value.get(key)
        if isinstance(self.value, list) and isinstance(key, int) and 0 <= key < len(self.value):
            return self.value[key]
        return None


@dataclass(frozen=True)
class YamlSource:
    path: Path
    root: Node

    @cached_property
    def data(self) -> Any:
        """Dicts, lists and strings. Only an empty value, `~` or `null` is None."""
        return self.root.plain()

    def node_at(self, keys: Sequence[str | int]) -> Node:
        """The node that `keys` lead to. A key that is not there is skipped, so the nearest enclosing node answers."""
        node = self.root
        for key in keys:
            node = node.child(key) or node
        return node

    def line_of(self, keys: Sequence[str | int]) -> int:
        return self.node_at(keys).line

    def error(self, keys: Sequence[str | int], cause: str, remedy: str = "") -> InputError:
        node = self.node_at(keys)
        return InputError(node.path, cause, remedy, node.line)


def load_yaml(path: Path) -> YamlSource:
    text = read_text(path, MAX_BYTES)
    # Building from events, not with PyYAML's composer, bounds the nesting before it can exhaust the stack.
    events = yaml.parse(text, Loader=getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    try:
        return YamlSource(path, _Builder(path, events).document())
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        start = f", {error.context} from line {error.context_mark.line + 1}" if error.context_mark else ""
        raise InputError(path, f"is not valid YAML: {error.problem}{start}", _remedy(text, line), line) from error
    except yaml.YAMLError as error:
        raise InputError(path, f"is not valid YAML: {str(error).splitlines()[0]}", _SYNTAX_REMEDY) from error


def _remedy(text: str, line: int | None) -> str:
    """Names what cannot be seen in an editor."""
    nearby = text.split("\n")[max(0, line - 2) : line] if line else []
    if any(re.match(r" *\t", written) for written in nearby):
        return "Indent with spaces, not with tabs."
    if any(re.search(r"(^[ -]*|:)\xa0", written) for written in nearby):
        return "Replace the no-break spaces on this line, or the one above, with plain ones."
    if any(re.search(r'"[^"]*\\', written) for written in nearby[-1:]):
        return "Inside double quotes a backslash starts an escape. Write a path with slashes, or without the quotes."
    return _SYNTAX_REMEDY


class _Builder:
    def __init__(self, path: Path, events: Iterator[Any]) -> None:
        self.path, self.events = path, events
        self.anchors: dict[str, Node] = {}

    def document(self) -> Node:
        root = Node(None, self.path, 1)
        for event in self.events:
            if isinstance(event, yaml.DocumentStartEvent):
                node = self.node(next(self.events), 0)
                if node.value is not None and root.value is not None:
                    raise InputError(self.path, "holds a second YAML document", "Remove the `---`.", node.line)
                root = root if node.value is None else node
        return root

    def node(self, event: Any, level: int) -> Node:
        line = event.start_mark.line + 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                cause = f"the alias *{event.anchor} has no finished anchor before it"
                raise InputError(self.path, cause, "Define it first, or quote the text.", line)
            return self.anchors[event.anchor]
        if event.tag not in _PLAIN_TAGS:
            raise InputError(self.path, f"the tag {event.tag} is not supported", "Remove it, or quote the text.", line)
        is_scalar = isinstance(event, yaml.ScalarEvent)
        node = self.scalar(event, line) if is_scalar else self.collection(event, level, line)
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def scalar(self, event: Any, line: int) -> Node:
        text = event.value
        if not event.style and event.tag is None and text in _NULLS:
            return Node(None, self.path, line, blank=not text)
        if CONTROL.search(text) or _SURROGATE.search(text):  # only an escape gets these past the decoding
            remedy = "Remove the escape. Write a path with slashes, or without the quotes."
            raise InputError(self.path, "a backslash in quotes stands for something that is not text", remedy, line)
        return Node(text, self.path, line, characters=len(text))

    def collection(self, start: Any, level: int, line: int) -> Node:
        too_deep = InputError(self.path, f"is nested more than {MAX_DEPTH} deep", "Flatten it.", line)
        if level >= MAX_DEPTH:
            raise too_deep
        is_mapping = isinstance(start, yaml.MappingStartEvent)
        children: list[Node] = []
        size, characters = 1, 0
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            child = self.node(event, level + 1)
            if is_mapping and len(children) % 2 == 0 and isinstance(event, yaml.ScalarEvent):
                child = replace(child, value=event.value)  # as a key, `null` is a word too
            children.append(child)
            size, characters = size + child.size, characters + child.characters
            if size > MAX_VALUES:
                raise InputError(self.path, f"expands to more than {MAX_VALUES:,} values", "Make it smaller.", line)
            if characters > MAX_CHARACTERS:
                cause = f"expands to more than {MAX_CHARACTERS:,} characters"
                raise InputError(self.path, cause, "Make it smaller.", line)
        depth = 1 + max((child.depth for child in children), default=0)
        if depth > MAX_DEPTH:
            raise too_deep
        return Node(self.mapping(children) if is_mapping else children, self.path, line, size, depth, characters)

    def mapping(self, children: list[Node]) -> dict[str, Node]:
        entries: dict[str, Node] = {}
        for key, node in zip(children[::2], children[1::2], strict=True):
            if not isinstance(key.value, str):
                raise InputError(self.path, "a key is a list or a mapping, not a word", _SYNTAX_REMEDY, key.line)
            if key.value in entries:
                cause = f"the key '{key.value}' is already on line {entries[key.value].line}"
                raise InputError(self.path, cause, "Remove one, or join the two.", key.line)
            entries[key.value] = replace(node, line=key.line)
        if not (merged := entries.pop("<<", None)):
            return entries
        inherited: dict[str, Node] = {}
        for other in reversed(merged.value) if isinstance(merged.value, list) else [merged]:  # the first one wins
            if not isinstance(other.value, dict):
                raise InputError(self.path, "`<<` can only merge mappings", "Point it at a mapping.", merged.line)
            inherited |= other.value
        return inherited | entries
