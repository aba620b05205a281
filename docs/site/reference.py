"""Writes the generated pages of docs/reference from the code's help texts, models and docstrings."""

import dataclasses
import inspect
import json
import re
import typing
from pathlib import Path

import typer
from pydantic import BaseModel

import asr_factory
from asr_factory.cli.main import app
from asr_factory.dialogue.file import DialogueFile
from asr_factory.files.atomic import write_text
from asr_factory.lm.intent_schema import IntentsFile
from asr_factory.spec.model import Spec
from asr_factory.training.recipe import Recipe, load_recipe

FOLDER = Path(__file__).resolve().parent.parent / "reference"
NOTICE = "<!-- Generated from the code by `make reference`. Edit the code, not this page. -->"
BOUNDS = {"minimum": "≥", "exclusiveMinimum": ">", "maximum": "≤", "exclusiveMaximum": "<"}
TYPES = {"string": "text", "integer": "whole number", "boolean": "true or false", "object": "mapping", "array": "list"}


def prose(docstring):
    """Without click's mark for a paragraph that must not be wrapped."""
    return inspect.cleandoc(docstring or "").replace("\b\n", "")


def table(header, rows):
    cells = [[" ".join(cell.split()).replace("|", "\\|") for cell in row] for row in rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *cells]) if cells else ""


def without_types(spelling):
    """Typer shows Python's type where a flag names no value, and after each argument."""
    value = " PATH" if "path" in spelling.partition("<")[2].lower() else " VALUE"
    return re.sub(r" <.*>", value if spelling.startswith("-") else "", spelling)


def command_section(name, command):
    context = typer.Context(command, info_name=f"asr-factory {name}")
    records = (parameter.get_help_record(context) for parameter in command.params)
    rows = [(f"`{without_types(spelling)}`", meaning) for spelling, meaning in filter(None, records)]
    usage = re.sub("[{}]", "", " ".join([context.info_name, *command.collect_usage_pieces(context)]))
    return [f"## {name}", f"    {usage}", prose(command.help), table(("Argument", "Meaning"), rows)]


def commands_page():
    program = typer.main.get_command(app)
    sections = (part for name, command in program.commands.items() for part in command_section(name, command))
    return ["# Commands", prose(program.help), *sections]


def models_in(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from models_in(argument)


def kind(schema):
    """What a key takes, from its JSON Schema."""
    if "anyOf" in schema:
        return " or ".join(dict.fromkeys(kind(one) for one in schema["anyOf"] if one.get("type") != "null"))
    if "enum" in schema:
        return ", ".join(f"`{value}`" for value in schema["enum"])
    if "enum" in schema.get("items", {}):
        return f"list of {kind(schema['items'])}"
    name = "mapping" if "$ref" in schema else schema.get("format") or schema.get("type", "anything")
    bounds = ", ".join(f"{sign} {schema[key]:g}" for key, sign in BOUNDS.items() if key in schema)
    return f"{TYPES.get(name, name)} {bounds}"


def default(field, value):
    if value is None and field.is_required():
        return "required"
    value = field.default if value is None else value
    if isinstance(value, bool | int | float | str | list | tuple) and value not in ("", [], ()):
        return f"`{value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)}`"
    return ""


def key_sections(model, title, path, told, values=None):
    """One table for each model. `told` has the place of those that already have one; `values` replace the defaults."""
    told[model], rows, inner = path, [], []
    schema = model.model_json_schema(ref_template="{model}")["properties"]
    for name, field in model.model_fields.items():
        key, value = field.alias or name, getattr(values, name, None)
        meaning = field.description or ""
        for own in models_in(field.annotation):
            if own in told and value is None:
                meaning += f" Its keys are those of `{told[own]}`."
            else:
                inner += key_sections(own, title, f"{path}.{key}".lstrip("."), told, value)
        rows.append((f"`{key}`", kind(schema[key]), default(field, value), meaning))
    heading = f"### {title}: `{path}`" if path else f"## {title}"
    return [heading, prose(vars(model).get("__doc__")), table(("Key", "Takes", "Default", "Meaning"), rows), *inner]


def keys_page():
    files = {"Spec": Spec, "Recipe": Recipe, "Intents": IntentsFile, "Dialogue": DialogueFile}
    values = {Recipe: load_recipe("default")}
    sections = (part for title, own in files.items() for part in key_sections(own, title, "", {}, values.get(own)))
    return ["# Keys of the YAML files", "A recipe's defaults are those of `recipes/default.yaml`.", *sections]


def signature(name, function):
    own = inspect.signature(function)
    own = own.replace(parameters=[p for p in own.parameters.values() if p.name != "self"])
    text = re.sub(r"\b[a-z_]+(?:\.[a-z_]+)*\.(?=[A-Z]|ndarray)", "", str(own)).replace("PathLike[str]", "PathLike")
    return f"```python\n{name}{text}\n```"


def python_section(name):
    thing = getattr(asr_factory, name)
    if not inspect.isclass(thing):
        return [f"## {name}", signature(name, thing), prose(thing.__doc__)]
    parts = [f"## {name}", "" if thing.__doc__.startswith(f"{name}(") else prose(thing.__doc__)]
    if dataclasses.is_dataclass(thing):
        fields = re.findall(r"^    (\w+: .*)", inspect.getsource(thing).rpartition('"""\n\n')[2], re.MULTILINE)
        return [*parts, "\n".join(["```python", *fields, "```"])]
    for key, member in vars(thing).items():
        if not key.startswith("_"):
            parts += [signature(f"{name}.{key}", member), prose(member.__doc__)]
    return parts


def python_page():
    sections = (part for name in asr_factory.__all__ for part in python_section(name))
    return ["# Python", prose(asr_factory.__doc__), *sections]


def pages():
    parts = {"commands.md": commands_page(), "keys.md": keys_page(), "python.md": python_page()}
    return {FOLDER / name: "\n\n".join(filter(None, [NOTICE, *own])) + "\n" for name, own in parts.items()}


if __name__ == "__main__":
    for path, text in pages().items():
        write_text(path, text)
