"""The `align` command."""

from enum import StrEnum
from typing import Annotated

from typer import Option

import asr_factory
from asr_factory.cli import summaries
from asr_factory.cli.options import BundlePath, CorpusPath, FolderOutput
from asr_factory.cli.terminal import show


class AlignmentFormat(StrEnum):
    textgrid = "textgrid"
    ctm = "ctm"


def align(
    bundle: BundlePath,
    corpus: CorpusPath,
    output: FolderOutput,
    format: Annotated[
        AlignmentFormat, Option(case_sensitive=False, help="The format to write.")
    ] = AlignmentFormat.textgrid,
) -> None:
    """Find the times of a corpus's words and phones.

    It writes a TextGrid for each recording, with the tiers `words` and `phones` (a pair for each speaker, where there
    are several), or `words.ctm` and `phones.ctm`. Times count from the start of the recording.
    """
    report = asr_factory.align(bundle, corpus, output, format=format.value)
    for line in summaries.dropped_lines(report["skipped"]):
        show(f"Skipped {line}")
    show(f"Aligned {report['aligned']} utterances into {output}.")
