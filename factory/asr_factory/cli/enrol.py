"""The `enrol` command."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from asr_factory.cli.options import BundlePath
from asr_factory.cli.prompts import Text
from asr_factory.cli.terminal import show

INTERRUPTED = 130


def enrol(
    bundle: BundlePath,
    output: Annotated[Path, Option("--output", "-o", metavar="BUNDLE", help="The adapted bundle to write.")],
    recordings: Annotated[
        Path | None, Option(metavar="FOLDER", help="Where takes are kept. By default, OUTPUT.recordings.")
    ] = None,
    host: Annotated[str, Option(metavar="ADDRESS", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, Option(min=0, max=65535, help="0 takes any free port.")] = 8377,
    text: Text = None,
) -> None:
    """Record a person on a web page, and adapt a bundle to them."""
    import asyncio

    from asr_factory.enrolment.app import run
    from asr_factory.enrolment.sitting import Sitting

    sitting = Sitting(bundle, output, recordings, text)
    folder = sitting.recordings.folder

    def ready(address: str) -> None:
        show(f"Open {address} in a browser. Ctrl-C stops.")
        show(f"{len(sitting.recorded)} of {len(sitting.prompts)} takes are in {folder}.")

    def adapted(report: dict[str, Any]) -> None:
        show(f"Method: {report['method']}. {report['reason']}")
        if errors := report["phone_errors"]:
            show(f"Phone errors: {errors['before']:.1f}% before, {errors['after']:.1f}% after.")
        show(f"Wrote {output}.")

    try:
        asyncio.run(run(sitting, host, port, ready, adapted))
    except KeyboardInterrupt:
        if sitting.report is None:
            show(f"Stopped with {len(sitting.recorded)} takes in {folder}. The same command goes on from there.")
            raise typer.Exit(INTERRUPTED) from None
