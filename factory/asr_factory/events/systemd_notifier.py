"""Readiness and watchdog notifications for systemd, as sd_notify(3) describes them."""

import os
import socket
import time
from contextlib import suppress


class SystemdNotifier:
    """Does nothing outside a service of `Type=notify`."""

    def __init__(self) -> None:
        address = os.environ.get("NOTIFY_SOCKET", "")
        self._address, self._last = "\0" + address[1:] if address.startswith("@") else address, 0.0

    def ready(self) -> None:
        self._tell(b"READY=1")

    def alive(self) -> None:
        if time.monotonic() - self._last >= 1:
            self._last = time.monotonic()
            self._tell(b"WATCHDOG=1")

    def _tell(self, state: bytes) -> None:
        if self._address:
            with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as channel:
                channel.sendto(state, socket.MSG_DONTWAIT, self._address)
