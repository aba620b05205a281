"""The `export` command."""

from pathlib import Path
from typing import Annotated

from typer import Option

import asr_factory
from asr_factory.cli.options import BundlePath, FolderOutput
from asr_factory.cli.terminal import show


def export(
    bundle: BundlePath,
    to: Annotated[str, Option(metavar="FORMAT", help="julius, kaldi, arpa or jsgf.")],
    output: FolderOutput,
    corpus: Annotated[Path | None, Option(help="Also write this corpus's features and alignments.")] = None,
) -> None:
    """Write a bundle in another program's format."""
    files = asr_factory.export(bundle, output, to=to, corpus=corpus)
    for name in dict.fromkeys(path.relative_to(output).parts[0] for path in files):
        show(f"Wrote {output / name}.")
