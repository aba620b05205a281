"""Finding a spec or a recipe, and following its `extends:`."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.files.shipped import shipped
from asr_factory.files.yaml_source import Node, YamlSource, load_yaml
from asr_factory.spec.model import LANGUAGE_MODEL_KEYS, Spec
from asr_factory.spec.validation import M, did_you_mean, is_path, path_from, validate

MAX_CHAIN = 32


def load_spec(language_or_path: str | Path) -> Spec:
    """A shipped language by its code, or a user's file."""
    return load_extending(language_or_path, Spec, "languages", alternatives=LANGUAGE_MODEL_KEYS)


def load_extending(
    name_or_path: str | Path, model: type[M], shipped_folder: str | Path, alternatives: tuple[str, ...] = ()
) -> M:
    """Loads a file, or a name from a shipped folder, on top of whatever it extends.

    Mappings merge deeply; lists and scalars replace. A file that sets one of the top-level `alternatives` drops
    those that it inherits.
    """
    folder = shipped_folder if isinstance(shipped_folder, Path) else shipped(shipped_folder)
    chain = extension_chain(load_yaml(_find(name_or_path, folder)), lambda source: _parent(source, folder))
    root = chain[-1].root
    for source in reversed(chain[:-1]):
        if any((node := source.root.child(key)) and node.value for key in alternatives):
            root = _without(root, *alternatives)
        root = _merged(root, source.root)
    return validate(model, YamlSource(chain[0].path, _without(root, "extends")))


def shipped_names(folder: Path) -> list[str]:
    return sorted(path.stem for path in folder.glob("*.yaml"))


def _find(name_or_path: str | Path, folder: Path) -> Path:
    name, names = str(name_or_path), shipped_names(folder)
    if name in names:
        return folder / f"{name}.yaml"
    if is_path(name) or os.path.isfile(name):  # noqa: PTH113 (Path's raises on a name that is too long)
        return Path(name)
    raise InputError(name, f"is neither a file nor one of the shipped {folder.name}", _suggest(name, folder))


def _suggest(name: str, folder: Path) -> str:
    return f"{did_you_mean(name, shipped_names(folder), 'The shipped ones')} A file of your own is named by its path."


def extension_chain(first: YamlSource, parent_of: Callable[[YamlSource], Path]) -> list[YamlSource]:
    """The file, then the one that it extends, and so on."""
    chain = [first]
    while True:
        source = chain[-1]
        if not isinstance(source.root.value, dict):
            cause = "is empty" if source.root.value is None else "does not hold `key: value` lines"
            raise source.error([], cause, "Start with a line such as `extends: NAME`, then the keys to change.")
        if source.root.child("extends") is None:
            return chain
        parent = parent_of(source)
        if any(parent.samefile(earlier.path) for earlier in chain):
            circle = " -> ".join([*(earlier.path.name for earlier in chain), parent.name])
            raise source.error(["extends"], f"`extends` goes in a circle: {circle}", "Remove one of the links.")
        if len(chain) >= MAX_CHAIN:
            raise source.error(["extends"], f"`extends` chains more than {MAX_CHAIN} files", "Join some of them.")
        chain.append(load_yaml(parent))


def _parent(source: YamlSource, folder: Path) -> Path:
    name = source.data["extends"]
    if not isinstance(name, str):
        raise source.error(["extends"], "`extends` takes one name or one path", _suggest("", folder))
    if name in shipped_names(folder):
        return folder / f"{name}.yaml"
    path = path_from(source.path, name)
    if not os.path.isfile(path):  # noqa: PTH113
        cause = f"extends '{name}', which is neither a file nor one of the shipped {folder.name}"
        raise source.error(["extends"], cause, _suggest(Path(name).stem, folder))
    return path


def _merged(base: Node, own: Node) -> Node:
    if not isinstance(base.value, dict):
        return own
    if own.blank:  # a section whose lines are all commented out changes nothing
        return base
    if not isinstance(own.value, dict):
        return own
    changed = {key: _merged(base.value[key], node) if key in base.value else node for key, node in own.value.items()}
    return replace(own, value=base.value | changed)


def _without(root: Node, *keys: str) -> Node:
    assert isinstance(root.value, dict)
    return replace(root, value={key: node for key, node in root.value.items() if key not in keys})
