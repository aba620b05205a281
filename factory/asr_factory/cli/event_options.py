"""The flags that say where `listen` and `serve` send events."""

from pathlib import Path
from typing import Annotated

from typer import Option

from asr_factory.events.options import DeliveryOptions

_EACH = "May be repeated. env:NAME takes the URL from that variable."

Mqtt = Annotated[
    list[str] | None, Option("--mqtt", metavar="URL", help=f"Send events to mqtt://HOST[:PORT][/TOPIC]. {_EACH}")
]
Webhook = Annotated[list[str] | None, Option("--webhook", metavar="URL", help=f"Post events as JSON. {_EACH}")]
Soap = Annotated[list[str] | None, Option("--soap", metavar="URL", help=f"Send events to a SOAP blackboard. {_EACH}")]
Outbox = Annotated[
    Path | None,
    Option("--outbox", metavar="FILE", help="Where events wait. By default, ~/.local/state/asr-factory/outbox.sqlite."),
]

_NOTIFY = f"Tell this contact of alarms, by an Apprise URL. Contacts are tried in order until one acknowledges. {_EACH}"
_HOME_ASSISTANT = "Appear in Home Assistant as a device, through the broker of --mqtt."
_BOX = "The name of this box in events, topics and notices. Default: the host name."
_ACK_WITHIN = (
    "Repeat an alarm, and tell the next contact, if nobody acknowledges it in this time. "
    "Default: 120 with --notify or --home-assistant, and otherwise never."
)
_EXPIRE = "Drop an ordinary command that could not be sent in this time; 0 keeps it. Alarms never expire. Default: 600."
_HEARTBEAT = "Send a heartbeat event at this interval, and events at the start and the stop. Default: send none."

Notify = Annotated[list[str] | None, Option("--notify", metavar="URL", help=_NOTIFY)]
HomeAssistant = Annotated[bool, Option("--home-assistant", help=_HOME_ASSISTANT)]
Box = Annotated[str | None, Option("--box", metavar="NAME", help=_BOX)]
AckWithin = Annotated[float | None, Option("--ack-within", metavar="SECONDS", help=_ACK_WITHIN)]
Expire = Annotated[float | None, Option("--expire", metavar="SECONDS", help=_EXPIRE)]
Heartbeat = Annotated[float | None, Option("--heartbeat", metavar="SECONDS", help=_HEARTBEAT)]


def delivery_options(
    notify: list[str] | None = None,
    home_assistant: bool = False,
    box: str | None = None,
    ack_within: float | None = None,
    expire: float | None = None,
    heartbeat: float | None = None,
    ack_url: str | None = None,
) -> DeliveryOptions:
    """`listen` and `serve` each take all six flags: Notify, HomeAssistant, Box, AckWithin, Expire and Heartbeat."""
    return DeliveryOptions(tuple(notify or ()), home_assistant, box, ack_within, expire, ack_url, heartbeat)
