"""An alarm, which keeps one id from the first call for help until it is acknowledged or cancelled."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any, Literal, get_args

from asr_factory.events.event import Event

State = Literal["raised", "acknowledged", "cancelled"]


@dataclass(frozen=True)
class Alarm:
    id: str
    state: State
    text: str  # of the latest call
    time: str  # of the first call, as in an event: ISO 8601, in UTC
    by: str = ""  # who acknowledged it

    @classmethod
    def from_fields(cls, fields: Any) -> "Alarm | None":
        """None for what is no alarm. Anything may be retained on a broker's topic."""
        with suppress(ValueError, TypeError, OverflowError, OSError):
            alarm = cls(**fields)
            datetime.fromisoformat(alarm.time).astimezone()  # as the status page shows it
            if alarm.state in get_args(State) and all(isinstance(value, str) for value in fields.values()):
                return alarm
        return None


@dataclass(frozen=True)
class AlarmRecord:
    """An alarm, and what is needed to go on repeating it after a restart."""

    alarm: Alarm
    calls: dict[str, Event] = field(default_factory=dict)  # the latest of each intent, oldest first
    contacts_told: int = 1
    told_at: float = 0.0  # Unix time at which contacts were last told

    def to_json(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def from_json(cls, text: str) -> "AlarmRecord | None":
        """None for a damaged record, which must not keep the next call from raising an alarm."""
        try:
            fields = json.loads(text)
            alarm = Alarm.from_fields(fields["alarm"])
            calls = {intent: Event(*call) for intent, call in fields["calls"].items()}
            return cls(alarm, calls, int(fields["contacts_told"]), float(fields["told_at"])) if alarm else None
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError):
            return None
