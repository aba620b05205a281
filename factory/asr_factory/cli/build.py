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
    "download; `none` trains from a flat start, and needs a corpus. Any bundle whose phones are in a known alphabet "
    "serves too, and its credits and licences go on to the new card."
)
DIALOGUE_HELP = "The alarm dialogue to keep in the bundle. Default: the language's, if the grammar has calls for help."
RECIPE_HELP = "The training recipe: fast, default, best, julius, elderly, or a file."
LEXICON_HELP = "A word and its phones a line. With `--seed none`, it brings its own phone set."
PORTING_HELP = "How to take the seed to the language: knowledge, data-driven or bootstrap. Default: auto, by the audio."
TRIAL_HELP = "Also try up to 100 of the grammar's phrases in synthetic voices and rooms. Takes about 40 s."


def build(
    spec: SpecName,
    output: BundleOutput,
    corpus: Corpora = None,
    recipe: Annotated[str | None, Option(metavar="NAME|FILE", help=RECIPE_HELP)] = None,
    seed: Annotated[str | None, Option(metavar="BUNDLE|untuned|mfcc|none", help=SEED_HELP)] = None,
    lexicon: Annotated[Path | None, Option(help=LEXICON_HELP)] = None,
    grammar: Grammar = None,
    lm: Arpa = None,
    porting: Annotated[str | None, Option(metavar="METHOD", help=PORTING_HELP)] = None,
    encoder: Annotated[
        Path | None, Option(metavar="FOLDER", help="The encoder's weights, if not from the hub.")
    ] = None,
    jobs: Annotated[int | None, Option(min=1, help="How many threads to use. Default: one for each core.")] = None,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="Train on this trusted Dask cluster.")] = None,
    dialogue: Annotated[str | None, Option(metavar="FILE|none", help=DIALOGUE_HELP)] = None,
    trial: Annotated[bool, Option("--trial", help=TRIAL_HELP)] = False,
) -> None:
    """Make a bundle, from a seed, a corpus or both.

    A flag overrides the spec. With no grammar and no n-gram in either, an n-gram is estimated from the transcripts. A
    file at `-o` is replaced only once the new bundle is whole, and never if it is not a bundle.

    `BUNDLE.report.html` and `BUNDLE.report.json` are written beside it. They say whether it can ship, and hold the
    card, the notes, the accuracy and commonest confusions, each phone's source, each stage's training curve, and the
    dropped utterances with their reasons. The page lists the first 300 of those.

    `--seed` with a person's bundle keeps its learned words, and the card still says that it is adapted. To change the
    grammar or the seed of such a bundle, `update` keeps more.
    """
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
