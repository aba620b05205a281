"""The flags that say where `listen` and `serve` send events."""

from pathlib import Path
from typing import Annotated

from typer import Option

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
