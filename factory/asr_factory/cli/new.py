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
    """Write a spec for a new language, with home-care intents or a sheet to translate them in.

    The spec holds the espeak voice, the scripts, the phone inventory, and any text rules and rivals. For a shipped
    language it only `extends:` that one, with a region's voice and any phones that it adds. A file that exists with
    other content is left alone, and the exit code is 2.

    Case, underscores and an encoding do not matter, so `pt_BR.UTF-8` is `pt-br`. A code with no voice of its own gets
    the one that serves it: `sv` for `sv-SE`, `nb` for `no`, `cmn` for `zh`, `es-419` for `es-MX`. An unknown code is an
    error that gives the nearest ones.

    With the extra `home-assistant`, `-o` also writes `everyday.CODE.yaml` for a language that is not shipped and that
    home-assistant-intents has: the time, the weather, timers and music.
    """
    from asr_factory.api.new import new as write_spec

    text = write_spec(code, output)
    show(*text.rstrip("\n").split("\n")) if output is None else show(f"Wrote {output}")
