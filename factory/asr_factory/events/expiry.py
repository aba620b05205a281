"""Which events grow stale, and when."""

import math
from typing import Any

from asr_factory.events.event import CANCEL_INTENT, seconds_since
from asr_factory.events.options import DeliveryOptions


def ends_alarm(event: dict[str, Any]) -> bool:
    """True for a cancellation or an acknowledgement."""
    return event["type"] == "acknowledged" or (event["type"], event["intent"]) == ("command", CANCEL_INTENT)


def seconds_left(event: dict[str, Any], options: DeliveryOptions) -> float:
    """Until the event must not be delivered any more. Infinite for all that tells of an alarm or a fault."""
    if event["type"] == "heartbeat":  # the next one takes its place
        return (options.heartbeat or 0.0) - seconds_since(event["time"])
    if event["type"] in ("command", "question") and not (event["urgent"] or ends_alarm(event)):
        return options.lifetime - seconds_since(event["time"])
    return math.inf
