"""Telling the user how long work is going, through the `asr_factory` logger."""

import logging

log = logging.getLogger("asr_factory")
log.addHandler(logging.NullHandler())


def advance(label: str, done: int, total: int) -> None:
    """A step of a counted task. The command shows these as one line that is rewritten."""
    log.info("%s: %d/%d", label, done, total, extra={"counted": True, "finished": done >= total})
