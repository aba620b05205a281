"""The names in a home, and reading them from a file."""

from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from asr_factory.errors import InputError
from asr_factory.files.json_source import load_yaml_or_json
from asr_factory.files.yaml_source import Node

_SHAPE = "Give `entities`, each with a `name` and an `entity_id` or a `domain`, and any `areas` and `floors`."


class Entity(NamedTuple):
    name: str  # or one alias
    domain: str


@dataclass(frozen=True)
class Home:
    entities: tuple[Entity, ...] = ()
    areas: tuple[str, ...] = ()
    floors: tuple[str, ...] = ()


def domain_of(entity_id: str) -> str:
    return entity_id.partition(".")[0]


def read_export(path: Path) -> Home:
    """YAML or JSON with `entities`, `areas` and `floors`, or the list that `/api/states` gives."""
    root = load_yaml_or_json(path).root
    if isinstance(root.value, list):
        return Home(_entities(root))
    entities, areas, floors = (_optional(root, key) for key in ("entities", "areas", "floors"))
    if not (entities or areas or floors):
        raise InputError(path, "has no `entities`, `areas` or `floors`", _SHAPE)
    return Home(_entities(entities), _places(areas), _places(floors))


def _entities(listed: Node | None) -> tuple[Entity, ...]:
    entities = []
    for item in _items(listed):
        if not (domain := _text(item, "domain") or domain_of(_text(item, "entity_id"))):
            raise InputError(item.path, "an entity has no `entity_id` or `domain`", _SHAPE, item.line)
        entities += [Entity(name, domain.strip().lower()) for name in _names(item)]
    return tuple(entities)


def _places(listed: Node | None) -> tuple[str, ...]:
    return tuple(name for item in _items(listed) for name in _names(item))


def _names(item: Node) -> list[str]:
    if isinstance(item.value, str):
        return [item.value]
    name = _text(item, "name")
    if not name and (attributes := item.child("attributes")):  # a state, which is named by its id for want of better
        name = _text(attributes, "friendly_name") or _text(item, "entity_id").partition(".")[2].replace("_", " ")
    if not name:
        raise InputError(item.path, "an entry has no `name`", _SHAPE, item.line)
    aliases = _items(_optional(item, "aliases"))
    if wrong := [alias for alias in aliases if isinstance(alias.value, dict | list)]:
        raise InputError(item.path, "an alias is not a text", "Put it in quotes.", wrong[0].line)
    return [name, *(alias.value for alias in aliases if isinstance(alias.value, str))]


def _optional(parent: Node, key: str) -> Node | None:
    """Other keys are passed over, since Home Assistant writes many. A misspelt one would lose its names unseen."""
    if isinstance(parent.value, dict) and key not in parent.value:
        written = {other.strip().lower(): other for other in parent.value}
        if close := get_close_matches(key, written, n=1, cutoff=0.8):
            other = written[close[0]]
            raise InputError(parent.path, f"unknown key '{other}'", f"Did you mean '{key}'?", parent.value[other].line)
    return parent.child(key)


def _items(node: Node | None) -> list[Node]:
    if node is None or node.value is None:
        return []
    if not isinstance(node.value, list):
        raise InputError(node.path, "a list is expected here", "Write it as [one, two].", node.line)
    return node.value


def _text(item: Node, key: str) -> str:
    child = item.child(key)
    return child.value if child and isinstance(child.value, str) else ""
