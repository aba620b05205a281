"""`python -m asr_factory.seeding SPEECH OUTPUT` trains the seeds. `make seed` runs it."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from asr_factory.errors import InputError
from asr_factory.seeding.recipe import load_seed_recipe
from asr_factory.seeding.train import STAGES, Folders, train_seeds


def main(
    speech: Annotated[Path, typer.Argument(help="The folder of recordings that the recipe's paths are under.")],
    output: Annotated[Path, typer.Argument(help="The folder to write the seeds into.")],
    recipe: str = "seed",
    stage: Annotated[list[str] | None, typer.Option(help=f"Only these, of {', '.join(STAGES)}.")] = None,
    work: Annotated[Path, typer.Option(help="For the labels, and checkpoints to resume from.")] = Path("build/seed"),
    encoder: Annotated[Path | None, typer.Option(help="A folder with the encoder's weights.")] = None,
) -> None:
    logging.basicConfig(level=logging.WARNING, format="%(message)s")
    logging.getLogger("asr_factory").setLevel(logging.INFO)
    try:
        train_seeds(load_seed_recipe(recipe), Folders(speech, output, work, encoder), stage or STAGES)
    except InputError as error:
        typer.echo(str(error), err=True)
        raise typer.Exit(2) from error


if __name__ == "__main__":
    typer.run(main)
