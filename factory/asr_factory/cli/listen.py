"""The `listen` command."""

import json
import os
import sys
from contextlib import ExitStack, closing
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

import asr_factory
from asr_factory.cli import event_options as events
from asr_factory.cli.options import AsJson, BundlePath, Grammar, NoReject, Threshold, named_path
from asr_factory.cli.terminal import show, show_json, tabbed
from asr_factory.errors import InputError

if TYPE_CHECKING:
    from asr_factory.bundle.bundle import Bundle

AUDIO_HELP = (
    "An audio file, or - for standard input. Default: the microphone. Standard input, a named pipe and a .raw or .pcm "
    "file hold mono 16-bit little-endian samples, or else WAV files, one after another (PCM, float, A-law or µ-law, "
    "with up to 64 channels)."
)
PATIENCE_HELP = (
    "Seconds from a command's last word until it is given, from 0.2 to 10. Raise it for a slow speaker. "
    "A call for help waits 1 s at most. Default: 0.7."
)
PARTIAL_HELP = (
    'Also print the words so far, after `...` and a tab, or as `{"partial": TEXT}`. '
    "They may change, are never rejected, and are never events."
)
DEVICE_HELP = "The microphone, by its number or a part of its name. A wrong one lists those that exist."
RATE_HELP = (
    "Sample rate of raw audio or the microphone, in Hz. Default: 16000. "
    "A microphone that cannot record at 16000 then uses its own rate."
)
KEEP_HELP = "Keep the audio of commands and near misses in this folder, to confirm with `kept`. Default: keep nothing."
KEEP_SIZE_HELP = "The most that --keep stores, in megabytes. Default: 100."
DIALOGUE_HELP = "Ask aloud after a doubtful call for help, and say when an alarm is raised. Silence raises it."
DIALOGUE_FILE_HELP = (
    "Hold this dialogue, in place of the bundle's own. It is compiled at the start, which needs espeak. "
    "--dialogue does the same with the language's dialogue, if the bundle has none."
)
STATUS_HELP = (
    "Serve a page with the alarm and a button to acknowledge it, the microphone, the speaker, each destination, recent "
    "results, and near misses with why each was turned down. It keeps no audio. If the address cannot be used, "
    "listening goes on without the page. Default host: this machine only."
)
SPEAKER_HELP = "The loudspeaker, if not the default."

Rate = Annotated[int | None, Option("--rate", metavar="HZ", help=RATE_HELP)]
Device = Annotated[str | None, Option("--device", metavar="NAME|NUMBER", help=DEVICE_HELP)]
SpeakerName = Annotated[str | None, Option("--speaker", metavar="NAME|NUMBER", help=SPEAKER_HELP)]


def listen(
    bundle: BundlePath,
    audio: Annotated[str | None, Argument(metavar="[AUDIO|-]", help=AUDIO_HELP)] = None,
    as_json: AsJson = False,
    grammar: Grammar = None,
    threshold: Threshold = None,
    no_reject: NoReject = False,
    patience: Annotated[float | None, Option(metavar="SECONDS", help=PATIENCE_HELP)] = None,
    rate: Rate = None,
    device: Device = None,
    partial: Annotated[bool, Option("--partial", help=PARTIAL_HELP)] = False,
    mqtt: events.Mqtt = None,
    webhook: events.Webhook = None,
    soap: events.Soap = None,
    outbox: events.Outbox = None,
    keep: Annotated[Path | None, Option(metavar="FOLDER", parser=named_path, help=KEEP_HELP)] = None,
    keep_size: Annotated[int | None, Option(metavar="MB", min=1, help=KEEP_SIZE_HELP)] = None,
    dialogue: Annotated[bool, Option("--dialogue", help=DIALOGUE_HELP)] = False,
    dialogue_file: Annotated[Path | None, Option(metavar="FILE", help=DIALOGUE_FILE_HELP)] = None,
    speaker: SpeakerName = None,
    status: Annotated[str | None, Option(metavar="[HOST:]PORT", help=STATUS_HELP)] = None,
    notify: events.Notify = None,
    home_assistant: events.HomeAssistant = False,
    box: events.Box = None,
    ack_within: events.AckWithin = None,
    expire: events.Expire = None,
    heartbeat: events.Heartbeat = None,
) -> None:
    """Listen for commands, print each as it comes, and send it on as an event.

    A line has tab-separated fields: the start and the end in seconds since the stream began, the text, the intent, and
    the slots as JSON if there are any. With --json, a line is an object with `start`, `end` and the fields of a
    `Result`, with up to two `alternatives`. Rejected sound prints nothing.

    The exit status is 0 at the end of the audio, 130 after Ctrl-C and 143 after SIGTERM. If the output can no longer be
    written, the command stops, unless it has a destination or a status page.
    """
    from asr_factory import listening
    from asr_factory.dialogue.conversation import Conversation
    from asr_factory.dialogue.open_question import OpenQuestion, raise_unanswered
    from asr_factory.dialogue.speaker import Speaker
    from asr_factory.events.keeper import keeping
    from asr_factory.events.notices import log
    from asr_factory.events.outbox import default_outbox
    from asr_factory.events.publishing import publishing
    from asr_factory.runtime.loading import open_bundle
    from asr_factory.status.journal import Journal

    dialogue, sends = dialogue or dialogue_file is not None, bool(mqtt or webhook or soap or notify)
    if speaker is not None and not dialogue:
        raise InputError("--speaker", "is for the dialogue, which is off", "Give --dialogue too.")
    if dialogue and (no_reject or threshold == 0):
        raise InputError("--dialogue", "needs rejection, or all talk would be a call", "Leave the threshold above 0.")
    if dialogue and not (sends or status):
        log.warning("The box will say that help was called, but no destination is given, so nobody is told.")
    if outbox and not outbox.name:
        raise InputError(outbox, "cannot be the outbox, since it is a folder", "Give --outbox a file.")
    outbox = outbox or (default_outbox() if sends or status is not None else None)

    with ExitStack() as stack:
        address, journal = None, Journal()
        if status is not None and outbox:
            from asr_factory.status.address import open_address

            if address := open_address(status, outbox.with_name(f"{outbox.name}.token")):
                stack.enter_context(address.socket)
        page = address.origin if address else None
        options = events.delivery_options(notify, home_assistant, box, ack_within, expire, heartbeat, page)
        # Events come first: those that wait must go out even if the bundle or the microphone fails.
        publisher = stack.enter_context(publishing(mqtt, webhook, soap, outbox, options))
        if outbox:
            raise_unanswered(outbox, publisher)
        keeper = stack.enter_context(keeping(keep, keep_size))
        source = listening.open_source(audio, rate, device)
        loaded, voice, conversation = open_bundle(bundle, grammar), None, None
        recognizer = asr_factory.Recognizer(loaded, 0 if no_reject else threshold)
        if dialogue:
            loaded = _with_dialogue(loaded, bundle, dialogue_file)
            voice, names = stack.enter_context(closing(Speaker(speaker, log.warning))), (bundle.stem, source.name)
            conversation = Conversation(loaded, voice, publisher, names, OpenQuestion(outbox), journal.add_step)
        if address:
            from asr_factory.status.server import serving_status, status_app

            app = status_app(publisher, journal, source.name, voice, address.path)
            stack.enter_context(serving_status(address, app))
        news = listening.listen(
            recognizer, source, publisher, bundle.stem, patience, partial, keeper, conversation, journal
        )
        del loaded  # the recognizers hold what they need of it
        for heard in stack.enter_context(closing(news)):
            try:
                _show(heard, as_json)
            except (InputError, BrokenPipeError):
                if not (sends or address):
                    raise
                _discard_output()
                log.warning("The output cannot be written. Commands now go out as events only.")


def _with_dialogue(bundle: "Bundle", path: Path, file: Path | None) -> "Bundle":
    """The bundle's own needs nothing more. Any other is compiled, which needs espeak."""
    if not (bundle.task.meanings and bundle.task.meanings.has_urgent):
        raise InputError(path, "listens for no call for help", "Mark an intent `urgent: true`, or drop --dialogue.")
    if bundle.dialogue and not file:
        return bundle
    try:
        from asr_factory.dialogue.compiling import dialogue_for

        return replace(bundle, dialogue=dialogue_for(bundle, path, file))
    except ModuleNotFoundError as error:
        cause = f"{'must be compiled' if file else 'has no alarm dialogue, and one must be compiled'}, which needs"
        remedy = "Where asr-factory is installed in full, `build` puts the dialogue into the bundle."
        raise InputError(file or path, f"{cause} {error.name}", remedy) from error


def _show(heard: "asr_factory.Result | str", as_json: bool) -> None:
    if isinstance(heard, str):
        show_json({"partial": heard}) if as_json else show(tabbed("...", heard))
        return
    start, end = heard.words[0].start, heard.words[-1].end
    if as_json:
        show_json({"start": start, "end": end, **asdict(heard)})
    else:
        meaning = [heard.intent or "", json.dumps(heard.slots, ensure_ascii=False) if heard.slots else ""]
        show(tabbed(f"{start:.2f}", f"{end:.2f}", heard.text, *meaning).rstrip("\t"))


def _discard_output() -> None:
    """What is still buffered would fail again at the exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    sys.stdout = sys.__stdout__
