"""How events are delivered, beyond the receivers' URLs."""

import math
import re
import socket
from collections.abc import Sequence
from dataclasses import dataclass, field

from asr_factory.errors import InputError

ACK_WITHIN = 120.0  # seconds
EXPIRE = 600.0  # seconds
_LONGEST_NAME = 64


@dataclass(frozen=True)
class DeliveryOptions:
    notify: Sequence[str] = field(default=(), repr=False)  # Apprise URLs in order of escalation; they hold secrets
    home_assistant: bool = False
    box: str | None = None
    ack_within: float | None = None
    expire: float | None = None  # 0 keeps ordinary commands for ever
    ack_url: str | None = None  # of the server that shows alarms
    heartbeat: float | None = None

    def __post_init__(self) -> None:
        for flag, seconds in (("--ack-within", self.ack_within), ("--heartbeat", self.heartbeat)):
            if seconds is not None and not 0 < seconds < math.inf:
                raise InputError(flag, f"cannot be {seconds:g}", "Give a number of seconds above 0.")
        if self.expire is not None and not self.expire >= 0:
            raise InputError("--expire", f"cannot be {self.expire:g}", "Give a number of seconds, or 0 for never.")
        if self.box is not None and not re.fullmatch(rf"(?!\s)[\w .'-]{{1,{_LONGEST_NAME}}}(?<!\s)", self.box):
            remedy = f"Give up to {_LONGEST_NAME} letters, digits, spaces, dots and hyphens."
            raise InputError("--box", f"{self.box!r} cannot be part of an MQTT topic", remedy)

    @property
    def box_name(self) -> str:
        return self.box or re.sub(r"[^\w.-]", "-", socket.gethostname()) or "box"

    @property
    def repeat_after(self) -> float | None:
        """Seconds until an unacknowledged alarm is repeated. None unless asked for: most receivers never answer."""
        return self.ack_within or (ACK_WITHIN if self.notify or self.home_assistant else None)

    @property
    def lifetime(self) -> float:
        """Seconds for which an ordinary command may wait."""
        return EXPIRE if self.expire is None else self.expire or math.inf

    def alarm_page(self, alarm_id: str) -> str | None:
        return f"{self.ack_url.rstrip('/')}/alarms/{alarm_id}" if self.ack_url else None
