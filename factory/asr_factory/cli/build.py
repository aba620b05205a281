"""The `build` command."""

from pathlib import Path
from typing import Annotated

from typer import Option

import asr_factory
from asr_factory.cli import summaries
from asr_factory.cli.options import Arpa, BundleOutput, Corpora, Grammar, SpecName
from asr_factory.cli.terminal import show

SEED_HELP = (
    "What to port from; by default the seed that is tuned for a home. `untuned` suits clean dictation; `mfcc` needs no "
    "download; `none` trains from nothing."
)
DIALOGUE_HELP = "The alarm dialogue to keep in the bundle. Default: the language's, if the grammar has calls for help."
TRIAL_HELP = "Also try up to 100 of the grammar's phrases in synthetic voices and rooms. Takes about 40 s."


def build(
    spec: SpecName,
    output: BundleOutput,
    corpus: Corpora = None,
    recipe: Annotated[str | None, Option(metavar="NAME|FILE", help="The training recipe.")] = None,
    seed: Annotated[str | None, Option(metavar="BUNDLE|untuned|mfcc|none", help=SEED_HELP)] = None,
    lexicon: Annotated[Path | None, Option(help="A word and its phones a line.")] = None,
    grammar: Grammar = None,
    lm: Arpa = None,
    porting: Annotated[str | None, Option(metavar="METHOD", help="auto, knowledge, data-driven or bootstrap.")] = None,
    encoder: Annotated[
        Path | None, Option(metavar="FOLDER", help="The encoder's weights, if not from the hub.")
    ] = None,
    jobs: Annotated[int | None, Option(min=1, help="Threads. By default, one for each core.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Train on this Dask cluster.")] = None,
    dialogue: Annotated[str | None, Option(metavar="FILE|none", help=DIALOGUE_HELP)] = None,
    trial: Annotated[bool, Option("--trial", help=TRIAL_HELP)] = False,
) -> None:
    """Make a bundle, from a seed, a corpus or both."""
    report = asr_factory.build(
        spec,
        output,
        corpus=corpus or (),
        recipe=recipe,
        seed=seed,
        lexicon=lexicon,
        grammar=grammar,
        lm=lm,
        porting=porting,
        encoder=encoder,
        jobs=jobs,
        scheduler=scheduler,
        dialogue=dialogue,
        trial=trial,
    )
    show(*summaries.origin_lines(report), *summaries.readiness_lines(report["readiness"]))
    show(f"Wrote {output}. Its report is {output}.report.html, and {output}.report.json.")
