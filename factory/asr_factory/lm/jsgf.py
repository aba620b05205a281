"""Reading a JSGF grammar with the grammars that it imports. Each public rule of the first file is an intent."""

import codecs
import re
import unicodedata
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.files.decoding import read_text
from asr_factory.lm.expressions import Expression, Grammar, Place, Reference
from asr_factory.lm.jsgf_syntax import JsgfFile, parse_jsgf

SUFFIXES = (".gram", ".jsgf")
MAX_BYTES = 16 << 20
_JAVA_ENCODINGS = {"JIS": "iso2022_jp", "MS1252": "cp1252"}
_DECLARED_ENCODING = re.compile(rb"\s*#JSGF[ \t]+V[\d.]+[ \t]+([\w-]+)", re.IGNORECASE)
_GRAMMAR_NAME = re.compile(r"[\w$-]{1,100}(\.[\w$-]{1,100})*")


def read_jsgf(path: Path) -> Grammar:
    library = _Library()
    main = library.load(path)
    if not main.public:
        raise InputError(path, "has no public rule", "Write `public` before each rule that may be spoken on its own.")
    rules: dict[tuple[Path, str], Expression] = {}
    for file in library.files:  # grows while imports are followed
        imported = [library.imported(file, name, place) for name, place in file.imports]
        for reference in file.references:
            if reference.key not in rules:
                rules[reference.key] = library.resolve(file, imported, reference)
    rules |= {(path, name): main.rules[name] for name in main.public}
    return Grammar(path, {name: Reference((path, name), f"<{name}>", Place(path, None)) for name in main.public}, rules)


class _Library:
    def __init__(self) -> None:
        self.files: list[JsgfFile] = []

    def load(self, path: Path) -> JsgfFile:
        for file in self.files:
            if file.path.samefile(path):
                return file
        self.files.append(parse_jsgf(path, _read_declared(path)))
        return self.files[-1]

    def grammar(self, name: str, beside: JsgfFile, place: Place) -> JsgfFile:
        """Grammar `a.b` is the file `a/b`, `a.b` or `b` in the folder of the file that asks for it."""
        if _is_named(beside, name):
            return beside
        if not _GRAMMAR_NAME.fullmatch(name) or len(name) > 200:
            raise place.error(f"{name!r} is not a grammar's name", "Write <grammar.rule>, or import <grammar.*>.")
        simple = name.rpartition(".")[2]
        for stem in (name.replace(".", "/"), name, simple):
            for suffix in SUFFIXES:
                if (path := beside.path.parent / f"{stem}{suffix}").is_file():
                    found = self.load(path)
                    if "." in name and "." in found.name and found.name != name:
                        cause = f"{path.name} is the grammar {found.name}, not {name}"
                        raise place.error(cause, f"Correct the name, or put {name}.gram beside this file.")
                    return found
        raise place.error(f"the grammar {name} was not found", f"Put {simple}.gram or {simple}.jsgf beside this file.")

    def imported(self, file: JsgfFile, name: str, place: Place) -> tuple[JsgfFile, list[str]]:
        grammar, _, rule = name.rpartition(".")
        other = self.grammar(grammar, file, place)
        if rule != "*":
            _public_rule(other, rule, place)
        return other, other.public if rule == "*" else [rule]

    def resolve(self, file: JsgfFile, imported: list[tuple[JsgfFile, list[str]]], reference: Reference) -> Expression:
        """A local rule comes before an imported one, and a qualified name needs no import."""
        name, place = reference.key[1], reference.place
        if name in file.rules:
            return file.rules[name]
        grammar, _, rule = name.rpartition(".")
        if grammar and _is_named(file, grammar) and rule in file.rules:
            return file.rules[rule]
        owners = {
            other.path: other
            for other, rules in imported
            if rule in rules and (not grammar or _is_named(other, grammar))
        }
        if len(owners) > 1:
            cause = f"<{name}> is imported from both {' and '.join(path.name for path in owners)}"
            raise place.error(cause, "Write its grammar's full name before it.")
        if owners:
            return owners.popitem()[1].rules[rule]
        if grammar:
            return _public_rule(self.grammar(grammar, file, place), rule, place)
        close = get_close_matches(name, list(file.rules), 1)
        raise place.error(
            f"there is no rule <{name}>", f"Did you mean <{close[0]}>?" if close else "Define or import it."
        )


def _is_named(file: JsgfFile, name: str) -> bool:
    return bool(name) and name in (file.name, file.name.rpartition(".")[2])


def _public_rule(file: JsgfFile, rule: str, place: Place) -> Expression:
    if rule not in file.public:
        raise place.error(f"{file.path.name} has no public rule <{rule}>", "Define it there, with `public` before it.")
    return file.rules[rule]


def _read_declared(path: Path) -> str:
    """The header's encoding counts unless the bytes are UTF-8: editors convert a file and leave its header alone."""
    data = b""
    with suppress(OSError):  # read_text explains what is wrong with the file
        if path.is_file() and path.stat().st_size <= MAX_BYTES:
            data = path.read_bytes()
    declared = _DECLARED_ENCODING.match(data)
    if not declared or (b"\x1b" not in data and data.decode("utf-8", "ignore").encode() == data):
        return read_text(path, MAX_BYTES)
    name = declared[1].decode()
    try:
        codec = codecs.lookup(_JAVA_ENCODINGS.get(name.upper(), name)).name
        if codec.startswith("utf") or codec == "ascii":  # The bytes have shown this to be wrong.
            return read_text(path, MAX_BYTES)
        # What calls itself Latin-1 is mostly Windows-1252, which adds œ and curly quotes.
        text = data.decode("cp1252" if codec == "iso8859-1" else codec)
    except (LookupError, UnicodeError) as error:
        raise InputError(path, f"cannot be read as {name}, which its header names", "Save it as UTF-8.", 1) from error
    return unicodedata.normalize("NFC", re.sub(r"\r\n?", "\n", text))
