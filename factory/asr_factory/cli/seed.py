"""The `seed` command."""

import os
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from asr_factory.cli.terminal import show
from asr_factory.errors import InputError

CORPORA = "A language's code or espeak voice, and a transcribed corpus of it."
KINDS = "What languages share: pooled, not-merged, post-merged, tree or language-tree."
FEATURES = "encoder, on the features of the seed `untuned`; or mfcc, from a flat start."


def seed(
    corpora: Annotated[list[str], Argument(metavar="LANG=CORPUS...", help=CORPORA)],
    output: Annotated[Path, Option("--output", "-o", metavar="SEED", help="The seed to write.")],
    kind: Annotated[str, Option(metavar="NAME", help=KINDS)] = "pooled",
    features: Annotated[str, Option(metavar="NAME", help=FEATURES)] = "encoder",
    encoder: Annotated[Path | None, Option(metavar="FOLDER", help="A folder with the encoder's weights.")] = None,
    jobs: Annotated[int | None, Option(help="Threads. Default: one for each core.")] = None,
) -> None:
    """Train a multilingual seed on your own corpora, for `build --seed`.

    The seed has only the phones of its corpora, and takes the confidence calibration of `untuned` or `mfcc`. A corpus
    with 20 or more speakers has 6% of its audio held out, and the word errors on that are printed.

    With --features encoder, the seed `untuned` gives the features and the first alignment, and its licence applies.
    With mfcc, no shipped model is used. --kind says what languages share:

    \b
    - pooled: one model for each IPA phone.
    - not-merged: nothing. A new language takes the phone with most data.
    - post-merged: the models that are close by Bhattacharyya distance.
    - tree: whatever a tree with articulatory questions does not part.
    - language-tree: the same, and the tree may ask about the language.
    """
    from asr_factory.seeding.from_corpora import seed_from_corpora

    card = seed_from_corpora([_language_and_corpus(text) for text in corpora], output, kind, features, encoder, jobs)
    data = card["data"]
    show(
        f"Trained {card['states']} states on {60 * data['hours']:.1f} minutes from {data['speakers']} speakers.",
        *(f"Word errors on {name}, under a word loop: {rate}%" for name, rate in card["held_out_wer"].items()),
        f"Wrote {output}.",
    )


def _language_and_corpus(text: str) -> tuple[str, Path]:
    code, _, path = text.partition("=")
    if not code or not path:
        raise InputError(text, "does not name both a language and a corpus", "Write it as LANG=CORPUS.")
    return code, Path(os.path.expanduser(path))  # noqa: PTH111 (Path's raises on ~unknown)
