"""Tags as slot values, both ways. A tag is never run as code."""

import json
import re
import unicodedata
from contextlib import suppress

from asr_factory.lm.expressions import typed
from asr_factory.search.intent_parser import SlotValue, is_slot_value

_ASSIGNMENT = re.compile(r"([\w.-]+)\s*=\s*(.*)", re.DOTALL)


def tag_slots(text: str, rule: str) -> list[SlotValue]:
    """`room=kitchen` and JSON's `"room": "kitchen"` name their slot. Any other tag fills the slot of its rule."""
    text = text.strip()
    with suppress(ValueError, RecursionError):
        if is_slot_value(members := json.loads(f"{{{text}}}"), -1):
            return [SlotValue(*member) for member in members.items()]
    assignment = _ASSIGNMENT.fullmatch(text)
    slot, value = assignment.groups() if assignment else (rule, text)
    quoted = len(value) > 1 and value[0] == value[-1] and value[0] in "\"'"
    return [SlotValue(slot, value[1:-1] if quoted else typed(value))]


def slot_tag(slot: SlotValue) -> str:
    """The plainest form that reads back as the same value."""
    wanted = json.dumps([[slot.name, slot.value]])
    written = slot.value if isinstance(slot.value, str) else json.dumps(slot.value)
    for text in (f"{slot.name}={written}", f'{slot.name}="{written}"'):
        plain = text.isprintable() and unicodedata.is_normalized("NFC", text) and not set(text) & set("\\{}")
        if plain and json.dumps([found[:2] for found in tag_slots(text, "")]) == wanted:
            return f"{{{text}}}"
    return "{" + re.sub(r"([\\}])", r"\\\1", json.dumps({slot.name: slot.value})[1:-1]) + "}"
