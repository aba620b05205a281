"""The flags that say where `listen` and `serve` send events."""

from pathlib import Path
from typing import Annotated

from typer import Option

from asr_factory.events.options import DeliveryOptions

_EACH = "May be repeated. env:NAME takes the URL from that variable."

_MQTT = (
    "Publish events as JSON to `mqtt[s]://[USER:PASSWORD@]HOST[:PORT][/TOPIC]`. "
    f"The default port is 1883, or 8883 for mqtts, and the default topic is asr-factory/events. {_EACH}"
)
_WEBHOOK = (
    "Post events as JSON to `http[s]://[USER:PASSWORD@]HOST[:PORT][/PATH]`, with Basic authentication if a user is "
    f"given. The user `bearer` sends the password as a bearer token. No proxy is used. {_EACH}"
)
_SOAP = f"Send events to a SOAP blackboard, whose URL is as for --webhook. {_EACH}"
_OUTBOX = (
    "The SQLite file in which events wait. It also holds the latest alarm; with no receiver, only if this is given. "
    "Default: asr-factory/outbox.sqlite under XDG_STATE_HOME, or under ~/.local/state."
)

Mqtt = Annotated[list[str] | None, Option("--mqtt", metavar="URL", help=_MQTT)]
Webhook = Annotated[list[str] | None, Option("--webhook", metavar="URL", help=_WEBHOOK)]
Soap = Annotated[list[str] | None, Option("--soap", metavar="URL", help=_SOAP)]
Outbox = Annotated[Path | None, Option("--outbox", metavar="FILE", help=_OUTBOX)]

_NOTIFY = f"Tell this contact of alarms, by an Apprise URL. Contacts are tried in order until one acknowledges. {_EACH}"
_HOME_ASSISTANT = "Appear in Home Assistant as a device, through the broker of --mqtt."
_BOX = (
    "The name of this box in events, topics and notices. With --home-assistant, give each process its own. "
    "Default: the host name."
)
_ACK_WITHIN = (
    "Repeat an alarm, and tell the next contact, if nobody acknowledges it in this time. "
    "Default: 120 with --notify or --home-assistant, and otherwise never."
)
_EXPIRE = "Drop an ordinary command that could not be sent in this time; 0 keeps it. Alarms never expire. Default: 600."
_HEARTBEAT = (
    "Send a heartbeat event at this interval, and events at the start and the stop. "
    "Default: send none, since some receivers act on any message."
)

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
