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
    """Write a bundle in another program's format.

    What the format cannot hold is named on stderr. The files appear only once all are ready, and a hidden file such as
    .kaldi-export lists them. The next export of that format replaces or removes those, edited or not, and refuses to
    replace any other file. The lists that --corpus writes have full paths, so export again after moving the folder.

    For Julius and Kaldi, a character that they would take for syntax is percent-encoded, as in a URL. For ARPA, only a
    word with a space or one that looks like a marker is.
    """
    files = asr_factory.export(bundle, output, to=to, corpus=corpus)
    for name in dict.fromkeys(path.relative_to(output).parts[0] for path in files):
        show(f"Wrote {output / name}.")
