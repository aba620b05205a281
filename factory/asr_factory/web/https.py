"""What `--https` needs, so that a tablet on the home network may use its microphone on our pages."""

import io
import ssl
from dataclasses import dataclass
from importlib.util import find_spec

from asr_factory.errors import InputError
from asr_factory.web.home_network import home_address

EVERY_INTERFACE = ("0.0.0.0", "::")
_EXTRA = ("cryptography", "psutil", "segno")


@dataclass(frozen=True)
class Https:
    host: str  # to listen on
    name: str  # by which other machines reach it
    context: ssl.SSLContext
    fingerprint: str

    def invitation(self, address: str) -> list[str]:
        """Lines for the terminal: the address as a QR code, and what the browser will say to it."""
        import segno

        drawing = io.StringIO()
        segno.make_qr(address).terminal(drawing, compact=True)
        return [
            *drawing.getvalue().splitlines(),
            "Scan this with a tablet or a phone on the same network.",
            "Its browser will warn that the certificate is self-signed. Choose Advanced or Show Details, and go on.",
            f"The certificate's SHA-256 fingerprint is {self.fingerprint}.",
        ]


def prepare_https(host: str | None, flag: str) -> Https:
    """With no `host`, the home network's address is taken. `flag` is the option that gives one."""
    if missing := [name for name in _EXTRA if find_spec(name) is None]:
        raise InputError("--https", f"needs {', '.join(missing)}", 'Run `pip install ".[https]"` in a clone.')
    from asr_factory.web.certificate import self_signed

    remedy = f"{flag} chooses the address."
    name = host if host and host not in EVERY_INTERFACE else home_address(remedy)
    try:
        # "::" would take IPv6 alone, and the home address is IPv4.
        return Https("0.0.0.0" if host in EVERY_INTERFACE else name, name, *self_signed(name))
    except UnicodeError as error:
        raise InputError(flag, f"cannot be {host!r}", "Give an address or a name of this machine.") from error
