"""The `home-grammar` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from asr_factory.cli.terminal import show

SOURCE_HELP = (
    "Home Assistant's http:// or https:// address, or a YAML or JSON file of its names. "
    "A saved answer of /api/states also serves, but has no areas or floors."
)


def home_grammar(
    code: Annotated[str, Argument(metavar="CODE", help="The language of the sentences, such as fr.")],
    source: Annotated[str, Argument(metavar="SOURCE", help=SOURCE_HELP)],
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
    """Write a grammar with Home Assistant's sentences, a home's own names, and the calls for help.

    The commands are the Speech-to-Phrase set of home-assistant-intents, in 12 languages. It has no free text, such as
    shopping items. CallForHelp, ReportFall, ReportPain and CancelAlarm come from the home-care intents, in the
    languages that have them.

    The lists `name`, `area` and `floor` hold the names and aliases of the entities that are exposed to Assist, of the
    areas and of the floors. A name fits only its domain's sentences, and its brackets and emoji are not spoken. Notes
    list the domains that no sentence names. Only a file that this command wrote is replaced.
    """
    from asr_factory.lm.home_assistant.writing import write_home_grammar

    counts = write_home_grammar(code, source, output, token)
    show(
        f"Wrote {output}. Names: {counts['name']} of entities, {counts['area']} of areas, {counts['floor']} of floors."
    )
