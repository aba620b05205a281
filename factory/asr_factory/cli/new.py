"""The `new` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from asr_factory.cli.terminal import show


def new(
    code: Annotated[str, Argument(metavar="CODE", help="A language code, such as it, pt-BR or zh.")],
    output: Annotated[
        Path | None, Option("--output", "-o", metavar="SPEC", help="The spec to write. By default it is printed.")
    ] = None,
) -> None:
    """Write a spec for a new language, with home-care intents or a sheet to translate them in."""
    from asr_factory.api.new import new as write_spec

    text = write_spec(code, output)
    show(*text.rstrip("\n").split("\n")) if output is None else show(f"Wrote {output}")
