"""A question that is open, as a file beside the outbox. If the process dies, the next start raises the alarm."""

import glob
import json
import uuid
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.events.notices import log
from asr_factory.events.publisher import Publisher
from asr_factory.files.atomic import write_text
from asr_factory.runtime.result import Result, Word

_MARK = ".question-"


class OpenQuestion:
    """With no `outbox` nobody could be told, and no file is touched."""

    def __init__(self, outbox: Path | None) -> None:
        self._path = outbox and outbox.with_name(f"{outbox.name}{_MARK}{uuid.uuid4().hex}")

    def keep(self, call: Result, bundle: str, source: str) -> None:
        if self._path:
            stated = asdict(replace(call, alternatives=(), homophones=()))
            try:
                write_text(self._path, json.dumps({"call": stated, "bundle": bundle, "source": source}))
            except InputError as error:
                log.warning("The open question would be lost if the power failed now. %s", error)

    def close(self) -> None:
        if self._path:
            with suppress(OSError):
                self._path.unlink()


def raise_unanswered(outbox: Path, publisher: Publisher) -> None:
    """Of earlier runs. A file that cannot be read still means that someone called."""
    for path in sorted(outbox.parent.glob(f"{glob.escape(outbox.name)}{_MARK}*")):
        try:
            kept = json.loads(path.read_bytes())
            words = tuple(Word(**word) for word in kept["call"]["words"])
            call = replace(Result(**kept["call"]), words=words, alternatives=(), homophones=(), urgent=True)
            names = str(kept["bundle"]), str(kept["source"])
        except (OSError, ValueError, LookupError, TypeError):
            call, names = Result("?", urgent=True), ("", "")
        log.warning("A question was open when the last run ended, so the alarm is raised now.")
        publisher.publish(call, *names)
        with suppress(OSError):
            path.unlink()
