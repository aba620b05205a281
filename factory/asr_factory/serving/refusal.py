"""What a client is told when it cannot be served. Each protocol words it in its own way."""

from enum import StrEnum

from asr_factory.events.notices import log


class Code(StrEnum):
    bad_request = "bad_request"
    unauthorized = "unauthorized"
    forbidden = "forbidden"
    not_found = "not_found"
    timeout = "timeout"
    too_large = "too_large"
    internal_error = "internal_error"
    unavailable = "unavailable"


class Refusal(Exception):
    def __init__(self, code: Code, text: str) -> None:
        super().__init__(text)
        self.code, self.text = code, text

    def note(self, client: str) -> None:
        log.warning("%s: %s", client, self.text)


def quoted(value: object) -> str:
    """A client's value, short and with no control character, for a message or the log."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."
