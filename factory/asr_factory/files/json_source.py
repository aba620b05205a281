"""JSON as the same nodes as YAML, so that one schema and one kind of message serve both."""

import json
import re
from pathlib import Path
from typing import Any

from asr_factory.errors import InputError
from asr_factory.files.decoding import CONTROL, read_text
from asr_factory.files.yaml_source import MAX_BYTES, MAX_DEPTH, MAX_VALUES, Node, YamlSource, load_yaml

_NO_LINE = 0
_SURROGATE = re.compile("[\ud800-\udfff]")


def load_yaml_or_json(path: Path) -> YamlSource:
    """YAML's parser reads most JSON, and knows the lines. It fails on some, such as an emoji written as escapes."""
    try:
        return load_yaml(path)
    except InputError as error:
        if path.suffix.lower() != ".json":
            raise
        return YamlSource(path, _node(_parsed(path, error), path, error))


def _parsed(path: Path, yaml_error: InputError) -> Any:
    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(entries := dict(pairs)) < len(pairs):
            raise yaml_error
        return entries

    try:
        text = read_text(path, MAX_BYTES)
        return json.loads(text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=mapping)
    except json.JSONDecodeError as error:
        raise InputError(path, f"is not valid JSON: {error.msg}", "Mend it, or save it again.", error.lineno) from error
    except RecursionError:
        raise yaml_error from None


def _node(value: Any, path: Path, yaml_error: InputError, level: int = 0) -> Node:
    """What is beyond YAML's limits is refused with YAML's own error."""
    if isinstance(value, dict | list):
        if level >= MAX_DEPTH:
            raise yaml_error
        members = value.values() if isinstance(value, dict) else value
        children = [_node(member, path, yaml_error, level + 1) for member in members]
        if (size := 1 + sum(child.size for child in children)) > MAX_VALUES:
            raise yaml_error
        if isinstance(value, list):
            return Node(children, path, _NO_LINE, size)
        return Node(dict(zip(map(_text, value), children, strict=True)), path, _NO_LINE, size)
    return Node(None if value is None else _text(value), path, _NO_LINE)


def _text(value: str | bool) -> str:
    """Control characters and lone surrogates become spaces."""
    return json.dumps(value) if isinstance(value, bool) else _SURROGATE.sub(" ", CONTROL.sub(" ", value))
