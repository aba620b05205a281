"""What all receivers share: an address that keeps its secrets, and the two ways in which sending fails."""

import os
import ssl
from abc import ABC, abstractmethod
from functools import cache
from typing import ClassVar, NamedTuple
from urllib.parse import unquote, urlsplit

from asr_factory.errors import InputError
from asr_factory.events.event import Event, Kind
from asr_factory.files.cache import content_key

TIMEOUT = 10.0  # seconds to connect, and again for the answer


class Unreachable(Exception):
    """No event can get through now."""


class Refused(Exception):
    """This event was not acknowledged. Another one may be."""


class Probe(NamedTuple):
    name: str
    ok: bool
    advice: str  # what failed and what to do; or what the test could not show


class Receiver(ABC):
    """A token may stand anywhere in a URL, so only `name` is ever shown, and only `name` and `key` are stored."""

    kind: ClassVar[str]
    ports: ClassVar[dict[str, int]]  # by scheme
    longest_wait: ClassVar[float] = 5.0  # seconds before a refused alarm is tried again
    advice: ClassVar[str] = "Check the URL and its password, and that the receiver is running."

    def __init__(self, url: str) -> None:
        self.flag, url = resolved(f"--{self.kind}", url)
        forms = " or ".join(f"{scheme}://HOST[:PORT]/..." for scheme in self.ports)
        remedy = f"Give {forms}. In a password or a path, write @ as %40, # as %23, / as %2F and ? as %3F."
        try:
            parts = urlsplit(url.strip())
            self.host = (parts.hostname or "").encode("idna").decode()
            self.port = self.ports[parts.scheme] if parts.port is None else parts.port
            usable = parts.scheme in self.ports and self.host and self.port and url.strip().isprintable()
        except (ValueError, KeyError):
            usable = False
        # After a bare / or ? in a password, its first part would be taken for the address, and be shown.
        if not usable or "#" in url or " " in self.host or ("@" in url and "@" not in parts.netloc):
            raise InputError(self.flag, "is not a URL that can be used", remedy)
        self.path, self.query, self.secure = parts.path, parts.query, parts.scheme.endswith("s")
        self.user, self.password = (part and unquote(part) for part in (parts.username, parts.password))
        self.name = f"{self.kind} {f'[{self.host}]' if ':' in self.host else self.host}:{self.port}"
        # Without the credentials, so that waiting events survive a change of password.
        self.key = content_key(self.name, self.path or "/", self.query)

    @abstractmethod
    def send(self, event: Event) -> None:
        """Returns once the event is acknowledged."""

    @abstractmethod
    def check(self) -> str:
        """Raises as `send` does, but sets nothing off. Returns what a success leaves unknown."""

    def takes(self, kind: Kind) -> bool:
        return True

    def probe(self) -> Probe:
        try:
            return Probe(self.name, True, self.check())
        except Exception as error:
            cause = error if isinstance(error, Refused | Unreachable) else reason(error)
            return Probe(self.name, False, f"The test failed ({cause}). {self.advice}")


def resolved(flag: str, url: str) -> tuple[str, str]:
    """The flag as errors name it, and the URL, which `env:NAME` takes from that variable."""
    if url.startswith("env:"):
        flag, url = f"{flag} {url}", os.environ.get(url.removeprefix("env:"), "")
        if not url:
            raise InputError(flag, "that variable is not set", "Set it to the receiver's URL.")
    return flag, url


@cache
def tls_context() -> ssl.SSLContext:
    return ssl.create_default_context()


def reason(error: Exception) -> str:
    """The system's own words only. An exception's text may quote the request or the answer, secrets and all."""
    if isinstance(error, TimeoutError):
        return "no answer in time"
    return getattr(error, "verify_message", None) or getattr(error, "strerror", None) or type(error).__name__
