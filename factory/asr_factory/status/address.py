"""Where the status page is served. Links to it go out with alarms, so the address must outlast a restart."""

import re
import socket
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from asr_factory.errors import InputError
from asr_factory.files.atomic import atomic_write
from asr_factory.support.progress import log
from asr_factory.web.home_network import home_address
from asr_factory.web.https import EVERY_INTERFACE
from asr_factory.web.server import has_token, new_token, origin

_ADDRESS = re.compile(r"(?:(?:\[(?P<v6>[\w:.%]+)\]|(?P<host>[^\s:/\[\]]+)):)?(?P<port>[0-9]{1,5})")
_TOKEN = re.compile(r"[\w-]{22,100}", re.ASCII)
_LAST_PORT = 65535


class Address(NamedTuple):
    socket: socket.socket  # it is listening
    host: str
    path: str  # "/", or "/TOKEN/"
    origin: str  # an alarm's link goes through others' services, so it begins with this and holds no token

    @property
    def url(self) -> str:
        return self.origin + self.path


def open_address(given: str, token_file: Path) -> Address | None:
    """None if it cannot be listened on, since a page that fails must not leave the home without a listener."""
    if not (found := _ADDRESS.fullmatch(given)) or int(found["port"]) > _LAST_PORT:
        raise InputError("--status", f"cannot be {given!r}", "Give a port such as 8080, or 192.168.1.20:8080.")
    host = found["v6"] or found["host"] or "127.0.0.1"
    try:
        family = socket.AF_INET6 if found["v6"] else socket.AF_INET
        listener = socket.create_server((host, int(found["port"])), family=family)
    except (OSError, TypeError) as error:
        log.warning("There is no status page: %s cannot be listened on (%s). Give --status another.", given, error)
        return None
    path = "/"
    if has_token(host, None):
        path = f"/{_lasting_token(token_file)}/"
        log.warning("Other machines can reach the status page, unencrypted. Whoever has its whole address can use it.")
    return Address(listener, host, path, origin(_public_name(host), listener.getsockname()[1], None))


def _public_name(host: str) -> str:
    if host not in EVERY_INTERFACE:
        return host
    try:
        return home_address("--status ADDRESS:PORT chooses the one in links.")
    except (ImportError, InputError):
        log.warning("Links to the status page work on this machine only. Give --status this machine's own address.")
        return host


def _lasting_token(path: Path) -> str:
    with suppress(OSError, ValueError):
        if _TOKEN.fullmatch(token := path.read_text("ascii").strip()):
            return token
    token = new_token()
    try:
        with atomic_write(path) as stream:
            Path(stream.name).chmod(0o600)
            stream.write(f"{token}\n".encode())
    except InputError as error:
        log.warning("The status page will have another address after a restart. %s", error)
    return token
