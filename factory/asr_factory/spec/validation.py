"""From YAML to a checked model, with errors that give the file, the line and a suggestion."""

import difflib
import os
import re
import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from asr_factory.errors import InputError
from asr_factory.files.yaml_source import YamlSource

M = TypeVar("M", bound=BaseModel)
Keys = tuple[str | int, ...]

# Put in a `str` field's Annotated metadata: its value is a name, or a path if it has a slash or a suffix.
NAME_OR_PATH = object()

_EXPECTED = {
    "list_type": "a list, such as [a, b]",
    "tuple_type": "a list, such as [a, b]",
    "dict_type": "indented `key: value` lines",
    "model_type": "indented `key: value` lines",
    "string_type": "a word or a text; quote text that starts with [ or { or holds ': '",
    "string_pattern_mismatch": "one word, with no space in it",
    "path_type": "a path",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "float_parsing": "a number without a unit, such as 1.5",
    "float_type": "a number without a unit, such as 1.5",
}


class StrictModel(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _empty_is_default(cls, data: Any) -> Any:
        """A section whose lines are all commented out is None in YAML."""
        if not isinstance(data, dict):
            return data
        fields = cls.model_fields
        return {
            key: value
            for key, value in data.items()
            if value is not None or key not in fields or type(None) in get_args(fields[key].annotation)
        }


def validate(model: type[M], source: YamlSource) -> M:
    """The checked model. Each path in it is made absolute against the file that states it."""
    try:
        checked = model.model_validate({} if source.data is None else source.data)
    except ValidationError as error:
        # A misspelt key is also a missing one, and of a union's branches the deepest is the one that was meant.
        problem = min(error.errors(), key=lambda e: (e["type"] != "extra_forbidden", -len(_written(source, e["loc"]))))
        raise _explain(problem, model, source) from None
    return _anchored(checked, (), source)


def did_you_mean(word: str, choices: Iterable[str], what: str = "The choices") -> str:
    by_lower = {choice.lower(): choice for choice in choices}
    if close := difflib.get_close_matches(word.lower(), by_lower, n=1):
        return f"Did you mean '{by_lower[close[0]]}'?"
    return f"{what} are: {', '.join(by_lower.values())}."


def is_path(name_or_path: str) -> bool:
    return any(mark in name_or_path for mark in "./\\")


def path_from(file: Path, written: str | Path) -> Path:
    """The absolute path that `written` means in `file`, on whichever system that was written."""
    path = Path(os.path.expanduser(str(written).replace("\\", "/")))  # noqa: PTH111 (Path's raises on ~unknown)
    return Path(os.path.normpath(Path(os.path.realpath(file.parent)) / path))


def _anchored(value: Any, keys: Keys, source: YamlSource) -> Any:
    if isinstance(value, Path):
        return path_from(source.node_at(keys).path, value)
    if isinstance(value, BaseModel):
        changes = {}
        for name, field in type(value).model_fields.items():
            if name in value.model_fields_set:
                item, place = getattr(value, name), (*keys, field.alias or name)
                if NAME_OR_PATH in field.metadata and item and is_path(item):
                    changes[name] = str(_anchored(Path(item), place, source))
                else:
                    changes[name] = _anchored(item, place, source)
        return value.model_copy(update=changes)
    if type(value) in (list, tuple):
        return type(value)(_anchored(item, (*keys, index), source) for index, item in enumerate(value))
    if type(value) is dict:
        return {key: _anchored(item, (*keys, key), source) for key, item in value.items()}
    return value


def _written(source: YamlSource, location: Sequence[str | int]) -> Keys:
    """The parts of pydantic's location that stand in the file; the others name a union's branch."""
    keys, node = [], source.root
    for key in location:
        if child := node.child(key):
            keys.append(key)
            node = child
    return tuple(keys)


def _explain(problem: Mapping[str, Any], model: type[BaseModel], source: YamlSource) -> InputError:
    kind, location, given = problem["type"], problem["loc"], problem["input"]
    keys = _written(source, location)
    name = _dotted(keys)
    if kind == "extra_forbidden":
        inside = f" in {_dotted(keys[:-1])}" if keys[:-1] else ""
        return source.error(keys, f"unknown key '{location[-1]}'{inside}", _suggest_key(model, location))
    if kind == "missing":
        lacking = f"the key '{location[-1]}'" if isinstance(location[-1], str) else "an item"
        return source.error(keys, f"{lacking} is missing or empty", f"Add it to {_dotted(location[:-1])}.")
    if kind in ("value_error", "assertion_error"):
        cause, _, remedy = str(problem["ctx"]["error"]).partition(". ")
        return source.error(keys, f"{name}: {cause}" if keys else cause, remedy)
    shown = "empty" if given is None else reprlib.repr(given)
    if kind in ("literal_error", "enum"):
        remedy = did_you_mean(str(given), re.findall(r"'([^']*)'", problem["ctx"]["expected"]))
    elif kind in _EXPECTED:
        remedy = f"Write {_EXPECTED[kind]}."
    else:
        remedy = re.sub(r"^(Input|String|Value) ", "It ", problem["msg"]) + "."
    return source.error(keys, f"{name} cannot be {shown}", remedy)


def _dotted(keys: Sequence[str | int]) -> str:
    return "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys).lstrip(".") or "the file"


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and not get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)


def _fields(models: Iterable[type[BaseModel]]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for model in models for name, field in model.model_fields.items()}


def _suggest_key(model: type[BaseModel], location: Sequence[str | int]) -> str:
    fields = _fields([model])
    for key in location[:-1]:
        if key in fields:
            fields = _fields(_models_in(fields[str(key)])) or fields
    unknown = str(location[-1])
    for section, annotation in fields.items():
        if unknown in _fields(_models_in(annotation)):
            return f"Indent it under '{section}'."
    if location[:-1] and unknown in _fields([model]):
        return "It belongs at the top level: remove its indentation."
    return did_you_mean(unknown, [*fields, *([] if location[:-1] else getattr(model, "LOADER_KEYS", ()))], "The keys")
