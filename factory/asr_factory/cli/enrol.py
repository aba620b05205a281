"""The `enrol` command."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

from asr_factory.cli.options import BundlePath
from asr_factory.cli.prompts import Text
from asr_factory.cli.terminal import show
from asr_factory.errors import InputError

INTERRUPTED = 130
RECORDINGS_HELP = "Where takes are kept. Use one folder for each person. Default: OUTPUT.recordings."
HTTPS_HELP = (
    "Serve a tablet on the home network, and print a QR code, drawn for a dark terminal. The token in the address and "
    "the self-signed certificate are new at each start. It needs the extra `https`."
)


def enrol(
    bundle: BundlePath,
    output: Annotated[
        Path,
        Option(
            "--output", "-o", metavar="BUNDLE", help="The adapted bundle to write; with --collect, the corpus's folder."
        ),
    ],
    recordings: Annotated[Path | None, Option(metavar="FOLDER", help=RECORDINGS_HELP)] = None,
    host: Annotated[
        str | None,
        Option(
            metavar="ADDRESS", help="The address to listen on. Default: 127.0.0.1, or the home network's for --https."
        ),
    ] = None,
    port: Annotated[int, Option(min=0, max=65535, help="The port to listen on. 0 takes any free one.")] = 8377,
    text: Text = None,
    https: Annotated[bool, Option("--https", help=HTTPS_HELP)] = False,
    collect: Annotated[
        bool, Option("--collect", help="Record several people in turn as a corpus for `build`, and adapt to nobody.")
    ] = False,
) -> None:
    """Record a person on a web page, and adapt a bundle to them.

    A take that is too quiet, clipped or not that sentence is refused with advice, and never replaces a saved one. A
    take stops after 45 s. Any sentence can be heard, recorded again or skipped, and the sitting can end after three
    takes.

    Each good take is saved at once, as a 16 kHz WAV file beside its text, in a folder that only its owner can read.
    After any interruption, run the same command and open the address that it prints: it asks only for what is missing.

    The last step runs `adapt`. The page compares the phone errors before and after, says if the gain may be chance, and
    offers to record again what was left out. Its Close button ends the command.

    With --collect, people take turns. Each reads up to 40 sentences and the commands, into a folder such as speaker-01,
    and a restart goes on with the last speaker. All read ten sentences that cover the phones. The others are dealt out
    in turn, those with rare and weak phones first, so a long --text has fewer read twice.
    """
    if collect and recordings:
        raise InputError("--recordings", "cannot be used with --collect", "Name the corpus's folder with -o.")
    import asyncio

    from asr_factory.enrolment.app import run
    from asr_factory.enrolment.collection import Collection
    from asr_factory.enrolment.sitting import Sitting
    from asr_factory.web.https import prepare_https

    secure = prepare_https(host, "--host") if https else None
    host = secure.host if secure else "127.0.0.1" if host is None else host
    sitting = Collection(bundle, output, text) if collect else Sitting(bundle, output, recordings, text)

    def ready(address: str) -> None:
        show(f"Open {address} in a browser. Ctrl-C stops.")
        if secure:
            show(*secure.invitation(address))
        show(f"{len(sitting.recorded)} of {len(sitting.prompts)} takes are in {sitting.recordings.folder}.")

    def adapted(report: dict[str, Any]) -> None:
        show(f"Method: {report['method']}. {report['reason']}")
        if report["method"] != "none" and (errors := report["phone_errors"]):
            show(f"Phone errors: {errors['before']:.1f}% before, {errors['after']:.1f}% after.")
        show(*(f"Left out {row['id']}: {row['reason']}" for row in report["left_out"]))
        show(f"Wrote {output}.")

    try:
        asyncio.run(run(sitting, host, port, secure, ready, adapted))
    except KeyboardInterrupt:
        if sitting.report is None:
            show(f"Stopped with {len(sitting.recorded)} takes in {sitting.recordings.folder}.")
            show("To go on from there, run the same command and open the address that it then prints.")
            raise typer.Exit(INTERRUPTED) from None
    if isinstance(sitting, Collection):
        totals = sitting.totals()
        show(f"{output} holds {totals['minutes']} minutes. Speakers: {totals['speakers']}.")
        show("Give it to `asr-factory build` with --corpus.")
