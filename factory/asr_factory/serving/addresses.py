"""Where the server listens."""

import re
from typing import NamedTuple

from asr_factory.errors import InputError

LOOPBACK = "127.0.0.1"
_ADDRESS = re.compile(r"(?:(?:\[(?P<six>[0-9a-f:.]+(?:%\w+)?)\]|(?P<name>[\w.-]*)):)?(?P<port>[0-9]{1,5})/?", re.I)


class Address(NamedTuple):
    scheme: str
    host: str
    port: int

    def __str__(self) -> str:
        return f"{self.scheme}://{f'[{self.host}]' if ':' in self.host else self.host}:{self.port}"


HTTP, WYOMING = Address("http", LOOPBACK, 2700), Address("tcp", LOOPBACK, 10300)  # Vosk's and Wyoming's usual ports
HTTPS = Address("https", "", HTTP.port)  # with no host, until the home network's address is found


def addresses(http: str | None, wyoming: str | None, https: bool = False) -> list[Address]:
    """From the flags, the web's first. With none, both protocols are served on loopback."""
    http = str(HTTPS.port) if https and http is None else http
    given = (("--http", http, HTTPS if https else HTTP), ("--wyoming", wyoming, WYOMING))
    return [_parsed(flag, text, usual) for flag, text, usual in given if text is not None] or [HTTP, WYOMING]


def _parsed(flag: str, text: str, usual: Address) -> Address:
    found = _ADDRESS.fullmatch(text.strip().removeprefix(f"{usual.scheme}://"))
    if not found or int(found["port"]) > 65535:
        raise InputError(flag, f"cannot be {text!r}", f"Give a host and a port, as in {usual._replace(host=LOOPBACK)}.")
    return Address(usual.scheme, found["six"] or found["name"] or usual.host, int(found["port"]))
