"""What receivers are told. The keys of the JSON are public."""

import json
import platform
import uuid
from dataclasses import asdict
from datetime import UTC, datetime
from functools import cache
from importlib import metadata
from typing import Any, Literal, NamedTuple

from asr_factory.runtime.result import Result

Kind = Literal["command", "deaf", "hearing", "question", "acknowledged", "started", "stopped", "heartbeat"]
CANCEL_INTENT = "CancelAlarm"


class Event(NamedTuple):
    id: str
    urgent: bool
    body: str  # JSON, in ASCII


def new_event(kind: Kind, result: Result, bundle: str, source: str, **more: Any) -> Event:
    identity = str(uuid.uuid4())
    fields = {
        "id": identity,
        "type": kind,
        "time": timestamp(),
        "bundle": bundle,
        "source": source,
        "urgent": result.urgent,
        **_sentence(result),
        "words": [asdict(word) for word in result.words],
        "alternatives": [_sentence(other) for other in result.alternatives],
        "slot_confidences": result.slot_confidences,
        "homophones": [_sentence(other) for other in result.homophones],
        "versions": versions(),
        **more,
    }
    return Event(identity, result.urgent, json.dumps(fields))


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds")


def seconds_since(time: str) -> float:
    """0 for a time that cannot be read, or that is ahead of a clock which was set back."""
    try:
        return max(0.0, (datetime.now(UTC) - datetime.fromisoformat(time)).total_seconds())
    except (ValueError, TypeError):
        return 0.0


@cache
def versions() -> dict[str, str]:
    try:
        own = metadata.version("asr-factory")
    except metadata.PackageNotFoundError:
        own = "unknown"
    return {"asr_factory": own, "python": platform.python_version()}


def _sentence(result: Result) -> dict[str, Any]:
    return {"text": result.text, "intent": result.intent, "slots": result.slots, "confidence": result.confidence}
