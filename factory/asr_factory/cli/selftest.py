"""The `selftest` command."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from asr_factory.cli.event_options import Box, Mqtt, Notify, Soap, Webhook, delivery_options
from asr_factory.cli.listen import Device, Rate, SpeakerName
from asr_factory.cli.options import AsJson, BundlePath
from asr_factory.cli.terminal import show, show_json, tabbed
from asr_factory.errors import InputError

if TYPE_CHECKING:
    from asr_factory.status.selftest import Check

AUDIO_HELP = "A file, or - for standard input, as for `listen`. Default: the microphone."
SECONDS_HELP = "How long to listen for a command. Default: 6."
FAILED = 1  # the exit status


def selftest(
    bundle: BundlePath,
    audio: Annotated[str | None, Argument(metavar="[AUDIO|-]", help=AUDIO_HELP)] = None,
    as_json: AsJson = False,
    seconds: Annotated[int, Option(min=1, max=60, help=SECONDS_HELP, show_default=False)] = 6,
    rate: Rate = None,
    device: Device = None,
    speaker: SpeakerName = None,
    no_speaker: Annotated[bool, Option("--no-speaker", help="The box has no speaker, so test none.")] = False,
    mqtt: Mqtt = None,
    webhook: Webhook = None,
    soap: Soap = None,
    notify: Notify = None,
    box: Box = None,
) -> None:
    """Check the microphone, its level, the speaker and each destination. No alarm is raised.

    Give the bundle, the source and the destinations as for `listen`, and first stop any service that holds the
    microphone. Each line says `ok`, `warning` or `failed`, and what to do. The exit status is 1 if a part failed.

    \b
    - The bundle loads, and has calls for help and a dialogue.
    - A command that you say is heard, is neither faint nor clipped,
      and stands 10 dB over the room.
    - The microphone hears the speaker's tone.
    - Each destination answers. A --notify contact gets a notice that
      says it is a test.
    """
    import tempfile

    from asr_factory.events.publishing import publishing
    from asr_factory.status.selftest import check_destinations

    def checks() -> Iterator["Check"]:
        yield from _box_checks(bundle, audio, rate, device, speaker, no_speaker, seconds)
        yield from check_destinations(publisher)

    # An outbox of its own, so that it sends nothing that waits for `listen`.
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        publishing(mqtt, webhook, soap, Path(folder, "outbox"), delivery_options(notify, box=box)) as publisher,
    ):
        states = {_show(check, as_json) for check in checks()}
    if "failed" in states:
        raise typer.Exit(FAILED)


def _box_checks(
    path: Path,
    audio: str | None,
    rate: int | None,
    device: str | None,
    speaker_name: str | None,
    no_speaker: bool,
    seconds: int,
) -> Iterator["Check"]:
    """A part that fails does not keep the others from being checked."""
    from asr_factory.dialogue.speaker import Speaker
    from asr_factory.listening import open_source
    from asr_factory.runtime.loading import load_for_audio
    from asr_factory.runtime.recognizer import Recognizer
    from asr_factory.status.selftest import check_bundle, check_sound, check_speaker, failed
    from asr_factory.support.progress import log

    def invite() -> None:
        if audio is None:
            log.info("Say a command or a call for help now, from where the person would be.")

    recognizer, speaker = None, None if no_speaker else Speaker(speaker_name)
    try:
        recognizer = Recognizer(bundle := load_for_audio(path))
        yield check_bundle(bundle)
    except InputError as error:
        yield failed("bundle", error)
    try:
        yield from check_sound(open_source(audio, rate, device), recognizer, speaker, seconds, invite)
    except InputError as error:
        yield failed("microphone", error)
        yield from [check_speaker(speaker, None)] if speaker else []


def _show(check: "Check", as_json: bool) -> str:
    if as_json:
        show_json(check._asdict())
    else:
        show(tabbed(check.state, check.part, f"{check.finding.rstrip('.')}. {check.advice}".rstrip()))
    return check.state
