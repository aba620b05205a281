"""What receivers are told. The keys of the JSON are public."""

import json
import uuid
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any, Literal, NamedTuple

from asr_factory.runtime.result import Result

Kind = Literal["command", "deaf", "hearing"]


class Event(NamedTuple):
    id: str
    urgent: bool
    body: str  # JSON, in ASCII


def new_event(kind: Kind, result: Result, bundle: str, source: str) -> Event:
    identity = str(uuid.uuid4())
    fields = {
        "id": identity,
        "type": kind,
        "time": datetime.now(UTC).isoformat(timespec="milliseconds"),
        "bundle": bundle,
        "source": source,
        "urgent": result.urgent,
        **_sentence(result),
        "words": [asdict(word) for word in result.words],
        "alternatives": [_sentence(other) for other in result.alternatives],
        "slot_confidences": result.slot_confidences,
        "homophones": [_sentence(other) for other in result.homophones],
    }
    return Event(identity, result.urgent, json.dumps(fields))


def _sentence(result: Result) -> dict[str, Any]:
    return {"text": result.text, "intent": result.intent, "slots": result.slots, "confidence": result.confidence}
