"""The `home-grammar` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from asr_factory.cli.terminal import show


def home_grammar(
    code: Annotated[str, Argument(metavar="CODE", help="The language of the sentences, such as fr.")],
    source: Annotated[
        str, Argument(metavar="SOURCE", help="Home Assistant's http:// or https:// address, or an export of its names.")
    ],
    output: Annotated[Path, Option("--output", "-o", metavar="GRAMMAR", help="The .yaml file to write.")],
    token: Annotated[
        str | None,
        Option(
            "--token",
            metavar="TOKEN",
            envvar="HASS_TOKEN",
            show_envvar=True,
            help="A long-lived access token of a Home Assistant administrator.",
        ),
    ] = None,
) -> None:
    """Write a grammar with Home Assistant's sentences, a home's own names, and the calls for help."""
    from asr_factory.lm.home_assistant.writing import write_home_grammar

    counts = write_home_grammar(code, source, output, token)
    show(
        f"Wrote {output}. Names: {counts['name']} of entities, {counts['area']} of areas, {counts['floor']} of floors."
    )
