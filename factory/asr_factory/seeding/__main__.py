"""`python -m asr_factory.seeding SPEECH OUTPUT` trains the seeds. `make seed` runs it."""

import logging
from pathlib import Path
from typing import Annotated

import typer

from asr_factory.errors import InputError
from asr_factory.seeding.train import train_seeds


def main(
    speech: Annotated[Path, typer.Argument(help="The folder of recordings that the recipe's paths are under.")],
    output: Annotated[Path, typer.Argument(help="The folder to write the seeds into.")],
    recipe: str = "seed",
    encoder: Annotated[Path | None, typer.Option(help="A folder with the encoder's weights.")] = None,
) -> None:
    logging.basicConfig(level=logging.WARNING, format="%(message)s")
    logging.getLogger("asr_factory").setLevel(logging.INFO)
    try:
        train_seeds(recipe, speech, output, encoder)
    except InputError as error:
        typer.echo(str(error), err=True)
        raise typer.Exit(2) from error


if __name__ == "__main__":
    typer.run(main)
