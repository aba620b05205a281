"""What programs may rely on, as lines of text."""

import dataclasses
import inspect
import typing

import typer
from pydantic import BaseModel

import asr_factory
from asr_factory.cli.main import app

# Objects whose keys are data, or are listed elsewhere.
OPAQUE = {"slots", "slot_confidences", "homophones", "spec", "recipe", "strength", "alternatives"}
KEYED_BY_DATA = {"kinds", "corpora", "dropped", "phones", "covered_by"}


def _signature(function):
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values() if p.name != "self"]
    return inspect.Signature(bare)


def _signatures(name, function, pinned):
    """With the pinned ones that it still serves, since it only added optional keywords at their end."""
    parameters = list(_signature(function).parameters.values())
    yield f"{name}{inspect.Signature(parameters)}"
    while parameters and (last := parameters.pop()).kind == last.KEYWORD_ONLY and last.default is not last.empty:
        yield from {f"{name}{inspect.Signature(parameters)}"} & pinned


def python_names(pinned):
    for name in asr_factory.__all__:
        thing = getattr(asr_factory, name)
        if not inspect.isclass(thing):
            yield from _signatures(name, thing, pinned)
        elif dataclasses.is_dataclass(thing):
            yield from (f"{name}.{field.name}" for field in dataclasses.fields(thing))
        else:
            yield name
            members = {key: member for key, member in vars(thing).items() if not key.startswith("_")}
            yield from (f"{name}.{key}{_signature(member)}" for key, member in members.items())


def commands():
    program = typer.main.get_command(app)
    for name, command in {"asr-factory": program, **program.commands}.items():
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        shown = [(p.name.upper() + "..." * (p.nargs < 0), p.required) for p in arguments]
        yield " ".join([name, *(text if required else f"[{text}]" for text, required in shown)])
        for flag in (p for p in command.params if p.param_type_name == "option"):
            for repeated in {False, flag.multiple}:  # a flag that may be repeated may also be given once
                kind = " VALUE" * (not flag.is_flag) + "..." * repeated + " (required)" * flag.required
                yield from (f"{name} {spelling}{kind}" for spelling in flag.opts)


def model_keys(model, prefix):
    for name, field in model.model_fields.items():
        yield (path := f"{prefix}{field.alias or name}")
        for inner in _models_in(field.annotation):
            yield from model_keys(inner, f"{path}.")


def _models_in(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _models_in(argument)


def json_keys(value, prefix, parent=None):
    """Lists are looked through, and `*` stands for keys that are data."""
    if isinstance(value, list | tuple):
        for item in value:
            yield from json_keys(item, prefix, parent if parent in OPAQUE else None)
    elif isinstance(value, dict) and parent not in OPAQUE:
        for key, inner in value.items():
            path = prefix + ("*" if parent in KEYED_BY_DATA else key)
            yield path
            yield from json_keys(inner, f"{path}.", None if parent in KEYED_BY_DATA else key)
