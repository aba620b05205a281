"""The `listen` command."""

import json
import os
import sys
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import asr_factory
from asr_factory.cli.event_options import Mqtt, Outbox, Soap, Webhook
from asr_factory.cli.options import AsJson, BundlePath, Grammar, NoReject, Threshold
from asr_factory.cli.terminal import show, show_json, tabbed
from asr_factory.errors import InputError

AUDIO_HELP = "A file, or - for raw 16-bit samples or WAV on stdin. By default, the microphone."
PATIENCE_HELP = "Seconds of quiet that end a command; by default 0.7."
RATE_HELP = "Of raw samples or the microphone; by default 16000."
KEEP_HELP = "Keep the audio of commands and near misses in this folder, to confirm with `kept`. Default: keep nothing."
KEEP_SIZE_HELP = "The most that --keep stores, in megabytes. Default: 100."


def listen(
    bundle: BundlePath,
    audio: Annotated[str | None, Argument(metavar="[AUDIO|-]", help=AUDIO_HELP)] = None,
    as_json: AsJson = False,
    grammar: Grammar = None,
    threshold: Threshold = None,
    no_reject: NoReject = False,
    patience: Annotated[float | None, Option(metavar="SECONDS", help=PATIENCE_HELP)] = None,
    rate: Annotated[int | None, Option(metavar="HZ", help=RATE_HELP)] = None,
    device: Annotated[str | None, Option(metavar="NAME|NUMBER", help="The microphone, if not the default.")] = None,
    partial: Annotated[bool, Option("--partial", help="Also print the words so far.")] = False,
    mqtt: Mqtt = None,
    webhook: Webhook = None,
    soap: Soap = None,
    outbox: Outbox = None,
    keep: Annotated[Path | None, Option(metavar="FOLDER", help=KEEP_HELP)] = None,
    keep_size: Annotated[int | None, Option(metavar="MB", min=1, help=KEEP_SIZE_HELP)] = None,
) -> None:
    """Listen for commands, print each as it comes, and send it on as an event."""
    from asr_factory import listening
    from asr_factory.events.keeper import keeping
    from asr_factory.events.notices import log
    from asr_factory.events.publisher import publishing

    # Events come first: those that wait must go out even if the bundle or the microphone fails.
    with publishing(mqtt, webhook, soap, outbox) as publisher, keeping(keep, keep_size) as keeper:
        source = listening.open_source(audio, rate, device)
        recognizer = asr_factory.load(bundle, grammar=grammar, threshold=0 if no_reject else threshold)
        with closing(listening.listen(recognizer, source, publisher, bundle.stem, patience, partial, keeper)) as news:
            for heard in news:
                try:
                    _show(heard, as_json)
                except (InputError, BrokenPipeError):
                    if not (mqtt or webhook or soap):
                        raise
                    _discard_output()
                    log.warning("The output cannot be written. Commands now go out as events only.")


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
