"""One HTTP POST with a deadline. No redirect is followed: that would drop the body, or give secrets to another host."""

import base64
import socket
import threading
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException, HTTPSConnection
from typing import ClassVar
from urllib.parse import quote

from asr_factory.errors import InputError
from asr_factory.events.receiver import TIMEOUT, Receiver, Refused, Unreachable, reason, tls_context


class HttpReceiver(Receiver):
    ports: ClassVar = {"http": 80, "https": 443}

    def __init__(self, url: str) -> None:
        super().__init__(url)
        target = (self.path or "/") + (f"?{self.query}" if self.query else "")
        self._target = quote(target, safe="%/?:@!$&'()*+,;=[]")
        self._headers = {"User-Agent": "asr-factory", "Connection": "close"}
        if self.user == "bearer" and self.password:
            if not (self.password.isascii() and self.password.isprintable()):
                raise InputError(self.flag, "has a token with characters that HTTP cannot carry", "Check the token.")
            self._headers["Authorization"] = f"Bearer {self.password}"
        elif self.user is not None:
            pair = f"{self.user}:{self.password or ''}"
            self._headers["Authorization"] = f"Basic {base64.b64encode(pair.encode()).decode()}"

    def post(self, body: bytes, headers: dict[str, str], read: int = 0) -> bytes:
        """The first `read` bytes of an answer that tells of success."""
        with closing(self._connected()) as connection:
            # A socket's timeout starts again with every byte, so an answer that trickles would never meet it.
            deadline = threading.Timer(TIMEOUT, _hang_up, [connection.sock])
            deadline.daemon = True
            deadline.start()
            try:
                connection.request("POST", self._target, body, self._headers | headers)
                with connection.getresponse() as answer:
                    if not 200 <= answer.status < 300:
                        raise Refused(f"HTTP status {answer.status}")
                    return answer.read(read)
            except (OSError, HTTPException) as error:
                raise Refused(reason(error)) from None
            finally:
                deadline.cancel()

    def check(self) -> str:
        """Makes no request, since any request may start an automation."""
        self._connected().close()
        return "It takes connections. Only a real command can show that the path and the password are right."

    def _connected(self) -> HTTPConnection:
        connection = (
            HTTPSConnection(self.host, self.port, timeout=TIMEOUT, context=tls_context())
            if self.secure
            else HTTPConnection(self.host, self.port, timeout=TIMEOUT)
        )
        try:
            connection.connect()
        except OSError as error:
            connection.close()
            raise Unreachable(reason(error)) from None
        return connection


def _hang_up(connection: socket.socket) -> None:
    with suppress(OSError):
        connection.shutdown(socket.SHUT_RDWR)
