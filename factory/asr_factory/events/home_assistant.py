"""Home Assistant's MQTT discovery: one device, with a retained configuration for each of its entities."""

import hashlib
import json
from typing import Any

from asr_factory.events.event import versions
from asr_factory.events.mqtt import Topics

_PREFIX = "homeassistant"
_LONGEST_STATE = 255  # characters


def discovery(topics: Topics, box: str, alarm_id: str | None) -> dict[str, str]:
    """Payloads by topic."""
    node = f"asr_factory_{hashlib.sha256(box.encode()).hexdigest()[:12]}"  # a discovery topic allows ASCII only
    version = versions()["asr_factory"]
    shared = {
        "device": {"identifiers": [node], "name": box, "model": "asr-factory", "sw_version": version},
        "origin": {"name": "asr-factory", "sw_version": version},
        "qos": 1,
    }
    return {
        f"{_PREFIX}/{platform}/{node}/{key}/config": json.dumps({"unique_id": f"{node}_{key}", **entity, **shared})
        for (platform, key), entity in _entities(topics, box, alarm_id).items()
    }


def _entities(topics: Topics, box: str, alarm_id: str | None) -> dict[tuple[str, str], dict[str, Any]]:
    """Only the microphone depends on the box being online: an alarm must still show after the box has died."""
    own_command = f"value_json.type == 'command' and value_json.get('box') == {json.dumps(box, ensure_ascii=False)}"
    attributes = ", ".join(f"'{key}': value_json.{key}" for key in ("id", "text", "intent", "slots", "urgent"))
    return {
        ("binary_sensor", "alarm"): {
            "name": "Alarm",
            "device_class": "safety",
            "state_topic": topics.alarm,
            "value_template": "{{ 'ON' if value_json.state == 'raised' else 'OFF' }}",
            "json_attributes_topic": topics.alarm,
            # Home Assistant drops an attribute that is named `state`.
            "json_attributes_template": "{{ dict(value_json, alarm_state=value_json.state) | tojson }}",
        },
        # The press names the alarm, so it can be retained for a box that is offline and never touches a later one.
        ("button", "acknowledge"): {
            "name": "Acknowledge",
            "command_topic": topics.acknowledge,
            "payload_press": json.dumps({"alarm": alarm_id, "by": "Home Assistant"}),
            "retain": True,
        },
        ("sensor", "last_command"): {
            "name": "Last command",
            "state_topic": topics.events,
            "value_template": f"{{{{ value_json.text[:{_LONGEST_STATE}] if {own_command} else this.state }}}}",
        },
        # A sensor does not change when a command is said twice. An event entity does, and skips an empty payload.
        ("event", "command"): {
            "name": "Command",
            "state_topic": topics.events,
            "event_types": ["command"],
            "value_template": (
                f"{{% if {own_command} %}}{{{{ {{'event_type': 'command', {attributes}}} | tojson }}}}{{% endif %}}"
            ),
        },
        ("binary_sensor", "microphone"): {
            "name": "Microphone",
            "device_class": "problem",
            "state_topic": topics.microphone,
            "payload_on": "deaf",
            "payload_off": "hearing",
            "availability_topic": topics.status,
        },
        ("binary_sensor", "connection"): {
            "name": "Connection",
            "device_class": "connectivity",
            "entity_category": "diagnostic",
            "state_topic": topics.status,
            "payload_on": "online",
            "payload_off": "offline",
        },
    }
