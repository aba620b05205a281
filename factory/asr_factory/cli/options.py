"""The arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, BadParameter, Option

BAD_INPUT = 2  # the exit code


def named_path(given: str) -> Path:
    """For a path that may be a folder. An unset shell variable must not stand for the current one."""
    if not given:
        raise BadParameter("it is empty. Give a path, or . for the current folder.")
    return Path(given)


SpecName = Annotated[str, Argument(metavar="LANG|SPEC", help="A shipped language's code, or a spec file.")]
Corpora = Annotated[list[Path] | None, Option("--corpus", help="Replaces the spec's corpora. May be repeated.")]
BundleOutput = Annotated[Path, Option("--output", "-o", metavar="BUNDLE", help="The bundle to write.")]
FolderOutput = Annotated[Path, Option("--output", "-o", metavar="FOLDER", help="The folder to write into.")]
BundlePath = Annotated[Path, Argument(metavar="BUNDLE", help="A bundle file, as `build` writes it.")]
CorpusPath = Annotated[Path, Argument(metavar="CORPUS", help="A manifest or a folder; its format is detected.")]
Grammar = Annotated[
    list[Path] | None,
    Option(help="Intents (.yaml, .json), JSGF (.jsgf, .gram), a phrase a line (.txt), or home-care. Several combine."),
]
Arpa = Annotated[Path | None, Option(help="An n-gram model in ARPA format, in place of a grammar.")]
AsJson = Annotated[bool, Option("--json", help="Print JSON.")]
Threshold = Annotated[float | None, Option(min=0, max=1, help="The least confidence of a command; by default 0.3.")]
NoReject = Annotated[bool, Option("--no-reject", help="Give the best sentence however unsure: a threshold of 0.")]
