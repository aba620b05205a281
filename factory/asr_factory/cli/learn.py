"""The `learn` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import asr_factory
from asr_factory.cli.options import AsJson, BundleOutput, BundlePath
from asr_factory.cli.summaries import dropped_lines, learned_lines, memory_lines
from asr_factory.cli.terminal import show, show_json

METHODS = (
    "For words: auto, pronunciation, hmm, dtw, knn, ayllon, ayllon-floor, ayllon-msa, ayllon-rlm or ayllon-cbs."
    " By default the bundle's last, or auto. To store transcribed speech as phones: phone-templates or phone-knn."
)


def learn(
    bundle: BundlePath,
    output: BundleOutput,
    corpus: Annotated[Path | None, Argument(metavar="CORPUS", help="Examples, with their labels as text.")] = None,
    method: Annotated[str | None, Option(metavar="NAME", help=METHODS)] = None,
    forget: Annotated[list[str] | None, Option(metavar="WORD", help="A learned word to drop. May be repeated.")] = None,
    as_json: AsJson = False,
) -> None:
    """Teach a bundle words or phrases from a few examples of each."""
    report = asr_factory.learn(bundle, corpus, output, method=method, forget=forget or ())
    left_out = (f"Left out {line}" for line in dropped_lines(report["left_out"]))
    memory = memory_lines(report["memory"])
    show_json(report) if as_json else show(*left_out, *learned_lines(report), *memory, f"Wrote {output}.")
