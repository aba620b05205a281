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
    """Teach a bundle words or phrases from a few examples of each.

    Each distinct transcript is a label, and one that is already learned gets more examples. The input is never changed.
    A bundle learns up to 200 words, each from up to 50 examples of up to 10 s.

    Every method finds up to three pronunciations by decoding the examples jointly. The search listens for those, and
    the method then decides which learned word was said:

    \b
    - auto: hmm and dtw together.
    - pronunciation: the search alone.
    - hmm: the bundle's states along the pronunciations, adapted by MAP.
    - dtw: time warping against each example.
    - knn: the nearest short traces of the examples.
    - ayllon: whole-word models on RASTA-PLP, which owe nothing to the seed.
    - ayllon-floor: with the adaptive variance floor and three Gaussians a state.
    - ayllon-msa: that, started by multiple sequence alignment.
    - ayllon-rlm: that, with large-margin training of each new word's means.
    - ayllon-cbs: large-margin training of means and variances instead, for the
      last word and up to six confusable ones.

    A bundle has one method for all its words. The ayllon methods can only be chosen from the first word on.

    With phone-templates or phone-knn, CORPUS is ordinary transcribed speech, and is added to a phone memory of up to
    90,000 frames (30 minutes on the default seed). The search matches against that in place of the acoustic model. The
    model still does spotting, confidence, partial results and alignment, and scores any phone with under three stored
    tokens.
    """
    report = asr_factory.learn(bundle, corpus, output, method=method, forget=forget or ())
    left_out = (f"Left out {line}" for line in dropped_lines(report["left_out"]))
    memory = memory_lines(report["memory"])
    show_json(report) if as_json else show(*left_out, *learned_lines(report), *memory, f"Wrote {output}.")
