"""Reading a JSGF grammar with the grammars that it imports. Each public rule of the first file is an intent."""

import re
from collections.abc import Container
from difflib import get_close_matches
from itertools import product
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.lm import limits
from asr_factory.lm.expressions import Expression, Grammar, Place, Reference
from asr_factory.lm.jsgf.encoding import read_jsgf_text
from asr_factory.lm.jsgf.syntax import JsgfFile, parse_jsgf

SUFFIXES = (".gram", ".jsgf")
_GRAMMAR_NAME = re.compile(r"[\w$-]{1,100}(\.[\w$-]{1,100})*")

_Imported = dict[JsgfFile, Container[str]]  # the rules that are taken from each file


def read_jsgf(path: Path) -> Grammar:
    library = _Library(path)
    main = library.files[0]
    if not main.public:
        raise InputError(path, "has no public rule", "Write `public` before each rule that may be spoken on its own.")
    rules: dict[tuple[Path, str], Expression] = {}
    for file in library.files:  # grows while imports are followed
        imported = library.imported(file)
        for reference in file.references:
            if reference.key not in rules:
                rules[reference.key] = library.resolve(file, imported, reference)
    rules |= {(path, name): body for name, body in main.public.items()}
    return Grammar(path, {name: Reference((path, name), f"<{name}>", Place(path, None)) for name in main.public}, rules)


class _Library:
    def __init__(self, main: Path) -> None:
        self.spend = limits.parts_budget(main)
        self.files = [parse_jsgf(main, read_jsgf_text(main), self.spend)]
        self.found: dict[tuple[Path, str], JsgfFile] = {}

    def _load(self, path: Path, place: Place) -> JsgfFile:
        for file in self.files:
            if file.path.samefile(path):
                return file
        if len(self.files) >= limits.MAX_JSGF_FILES:
            raise place.error(f"the grammar has more than the limit of {limits.MAX_JSGF_FILES} files", "Join some.")
        self.files.append(parse_jsgf(path, read_jsgf_text(path), self.spend))
        return self.files[-1]

    def _grammar(self, name: str, asking: JsgfFile, place: Place) -> JsgfFile:
        if _is_named(asking, name):
            return asking
        if (asking.path, name) not in self.found:
            self.found[asking.path, name] = self._find(name, asking, place)
        return self.found[asking.path, name]

    def _find(self, name: str, asking: JsgfFile, place: Place) -> JsgfFile:
        """Grammar `a.b` is the file `a/b`, `a.b` or `b`, beside the file that asks for it or beside the first."""
        if len(name) > 200 or not _GRAMMAR_NAME.fullmatch(name):
            raise place.error(f"{name!r} is not a grammar's name", "Write <grammar.rule>, or import <grammar.*>.")
        simple, folders = name.rpartition(".")[2], (asking.path.parent, self.files[0].path.parent)
        for folder, stem, suffix in product(folders, (name.replace(".", "/"), name, simple), SUFFIXES):
            if _is_file(path := folder / f"{stem}{suffix}"):
                found = self._load(path, place)
                if "." in name and "." in found.name and found.name != name:
                    cause = f"{path.name} is the grammar {found.name}, not {name}"
                    raise place.error(cause, f"Correct the name, or put {name}.gram beside this file.")
                return found
        raise place.error(f"the grammar {name} was not found", f"Put {simple}.gram or {simple}.jsgf beside this file.")

    def imported(self, file: JsgfFile) -> _Imported:
        named: dict[JsgfFile, set[str]] = {}
        for name, place in file.imports:
            grammar, _, rule = name.rpartition(".")
            other = self._grammar(grammar, file, place)
            if rule != "*":
                _public_rule(other, rule, place)
            named.setdefault(other, set()).add(rule)
        return {other: other.public if "*" in rules else rules for other, rules in named.items()}

    def resolve(self, file: JsgfFile, imported: _Imported, reference: Reference) -> Expression:
        """A local rule comes before an imported one, and a qualified name needs no import."""
        name, place = reference.key[1], reference.place
        if name in file.rules:
            return file.rules[name]
        grammar, _, rule = name.rpartition(".")
        if grammar and _is_named(file, grammar) and rule in file.rules:
            return file.rules[rule]
        owners = [o for o, rules in imported.items() if rule in rules and (not grammar or _is_named(o, grammar))]
        if len(owners) > 1:
            cause = f"<{name}> is imported from both {' and '.join(owner.path.name for owner in owners)}"
            raise place.error(cause, "Write its grammar's full name before it.")
        if owners:
            return owners[0].rules[rule]
        if grammar:
            return _public_rule(self._grammar(grammar, file, place), rule, place)
        close = get_close_matches(name, list(file.rules), 1)
        raise place.error(
            f"there is no rule <{name}>", f"Did you mean <{close[0]}>?" if close else "Define or import it."
        )


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # a name that is too long for the file system, or a folder that cannot be entered
        return False


def _is_named(file: JsgfFile, name: str) -> bool:
    return bool(name) and name in (file.name, file.name.rpartition(".")[2])


def _public_rule(file: JsgfFile, rule: str, place: Place) -> Expression:
    if rule not in file.public:
        raise place.error(f"{file.path.name} has no public rule <{rule}>", "Define it there, with `public` before it.")
    return file.public[rule]
