"""Shipped grammars by name, and an intents file on top of the one that it `extends:`."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.files.json_source import load_yaml_or_json
from asr_factory.files.shipped import shipped
from asr_factory.files.yaml_source import Node, YamlSource
from asr_factory.spec.loading import extension_chain, shipped_names
from asr_factory.spec.validation import path_from

SUFFIXES = (".yaml", ".yml", ".json")  # of intents
_SHIPPED = ("home-care",)  # folders of recipes/, with a file for each language

_Merge = Callable[[Node, Node], Node]  # of what is inherited, and what the file states


def find_grammar(path: Path, code: str | None) -> Path:
    """The shipped grammar that a path names, in the language of `code`. Any other path is returned as it is."""
    if path.name not in _SHIPPED or os.path.isfile(path):  # noqa: PTH113 (Path's may raise)
        return path
    folder, language = shipped("recipes") / path.name, (code or "").lower().replace("_", "-").split("-")[0]
    if language not in (languages := shipped_names(folder)):
        remedy = f"It is shipped in {', '.join(languages)}. `asr-factory new CODE -o SPEC` writes a sheet to translate."
        raise InputError(path.name, f"is not shipped in the language {code}", remedy)
    return folder / f"{language}.yaml"


def load_intents(path: Path, code: str | None) -> YamlSource:
    """Each node keeps its own file and line, for messages."""
    source = load_yaml_or_json(path)
    if source.root.child("extends") is None:
        return source
    *extending, base = extension_chain(source, lambda child: _parent(child, code))
    root = base.root
    for own in reversed(extending):
        root = _file(root, own.root)
    assert isinstance(root.value, dict)
    return YamlSource(path, replace(root, value={key: node for key, node in root.value.items() if key != "extends"}))


def _parent(source: YamlSource, code: str | None) -> Path:
    name, remedy = source.data["extends"], f"Name a shipped grammar ({', '.join(_SHIPPED)}), or an intents file."
    if not isinstance(name, str):
        raise source.error(["extends"], "`extends` takes one name or one path", remedy)
    try:
        path = find_grammar(path_from(source.path, name), code)
    except InputError as error:
        raise source.error(["extends"], f"extends {name}, which {error.cause}", error.remedy) from error
    if not os.path.isfile(path):  # noqa: PTH113
        raise source.error(["extends"], f"extends '{name}', which is neither a file nor a shipped grammar", remedy)
    if path.suffix.lower() not in SUFFIXES:
        raise source.error(["extends"], f"extends '{name}', which holds no intents", "Give both with --grammar.")
    return path


def _mapping(by_key: dict[str, _Merge], others: _Merge = lambda _, own: own) -> _Merge:
    def merge(base: Node, own: Node) -> Node:
        if not isinstance(base.value, dict) or not isinstance(own.value, dict):
            return base if own.blank else own
        shared = {
            key: by_key.get(key, others)(base.value[key], own.value[key]) for key in base.value.keys() & own.value
        }
        return replace(own, value=base.value | own.value | shared)

    return merge


def _own_first(base: Node, own: Node) -> Node:
    """Earlier sentences and values win. A value replaces an inherited one that is written alike."""
    if not isinstance(base.value, list) or not isinstance(own.value, list):
        return base if own.blank else own
    replaced = set(map(_written, own.value)) - {None}
    return replace(own, value=[*own.value, *(node for node in base.value if _written(node) not in replaced)])


def _written(node: Node) -> str | None:
    text = (node.child("in") or node).value
    return text.lower() if isinstance(text, str) else None


_file = _mapping(
    {
        "intents": _mapping({}, _mapping({"data": _own_first})),
        "lists": _mapping({}, _mapping({"values": _own_first})),
        "expansion_rules": _mapping({}),
        "skip_words": _own_first,
    }
)
