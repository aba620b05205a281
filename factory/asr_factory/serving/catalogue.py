"""The bundles that are served, and which of them a client means."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from asr_factory.bundle.bundle import checking, load_bundle
from asr_factory.bundle.task import Task
from asr_factory.errors import InputError
from asr_factory.runtime.recognizer import Recognizer
from asr_factory.runtime.warming import warm_up
from asr_factory.serving.refusal import Code, Refusal, quoted

_REGIONAL = re.compile(r"[a-z]{2,3}([-_][a-z]{2})?", re.IGNORECASE)  # not a mistyped name such as `xx-kitchn`


@dataclass(frozen=True)
class Served:
    name: str
    language: str
    modified: int  # Unix time
    recognizer: Recognizer
    task: Task | None = None


class Catalogue:
    def __init__(self, bundles: Sequence[Served]) -> None:
        self.bundles = tuple(bundles)

    def __str__(self) -> str:
        return ", ".join(f"{bundle.name} ({bundle.language})" for bundle in self.bundles)

    def choose(self, name: object = None, language: object = None) -> Served:
        """A name wins over a language, and may itself be a language. Among equals, the first bundle wins."""
        wanted = name or language
        if not wanted:
            return self.bundles[0]
        if isinstance(wanted, str):
            tag = _subtags(wanted)
            is_language = not name or _REGIONAL.fullmatch(wanted)
            fitting = [
                *(bundle for bundle in self.bundles if bundle.name == name),
                *(bundle for bundle in self.bundles if _subtags(bundle.language) == tag),
                *(bundle for bundle in self.bundles if _subtags(bundle.language)[0] == tag[0] and is_language),
            ]
            if fitting:
                return fitting[0]
        raise Refusal(Code.not_found, f"No bundle has the name or language {quoted(wanted)}. There are: {self}.")


def _subtags(code: str) -> list[str]:
    return code.lower().replace("_", "-").split("-")


def open_catalogue(paths: Sequence[Path], threshold: float | None = None) -> Catalogue:
    named: dict[str, Path] = {}
    for path in paths:
        name = path.stem.encode(errors="backslashreplace").decode()  # no protocol carries undecodable bytes
        if name in named:
            raise InputError(path, f"has the same name as {named[name]}", "Clients choose by it: rename one.")
        named[name] = path
    return Catalogue([_opened(name, path, threshold) for name, path in named.items()])


def _opened(name: str, path: Path, threshold: float | None) -> Served:
    bundle = load_bundle(path)
    with checking(path):
        language = bundle.language["code"].replace("_", "-")
    recognizer = Recognizer(bundle, threshold)
    warm_up(recognizer)
    return Served(name, language, int(path.stat().st_mtime), recognizer, bundle.task)
