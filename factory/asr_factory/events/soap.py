"""Events for a blackboard (Caon 2010, 6.2.3), in SOAP 1.1 as `blackboard.wsdl` describes."""

import json
import re
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from asr_factory.events.event import Event, Kind
from asr_factory.events.posting import HttpReceiver
from asr_factory.events.receiver import Refused

_ENVELOPE = "http://schemas.xmlsoap.org/soap/envelope/"
_BLACKBOARD = "urn:asr-factory:blackboard:1"
_HEADERS = {"Content-Type": "text/xml; charset=utf-8", "SOAPAction": f'"{_BLACKBOARD}#Register"'}
_ACKNOWLEDGED = f"{{{_ENVELOPE}}}Body/{{{_BLACKBOARD}}}RegisterResponse/{{*}}id"
_LONGEST_ANSWER = 1 << 16  # bytes
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Blackboard(HttpReceiver):
    kind = "soap"

    def takes(self, kind: Kind) -> bool:
        """Services are generated from the WSDL, which has no field for an alarm or a box."""
        return kind in ("command", "deaf", "hearing")

    def send(self, event: Event) -> None:
        answer = self.post(_request(json.loads(event.body)), _HEADERS, _LONGEST_ANSWER)
        try:
            acknowledged = ElementTree.fromstring(answer).findtext(_ACKNOWLEDGED, "")
        except (ElementTree.ParseError, LookupError, ValueError):  # the last two for its encoding
            raise Refused("the answer is not XML") from None
        if acknowledged.strip() != event.id:
            raise Refused("the answer is no RegisterResponse with the event's id")


def _request(event: dict[str, Any]) -> bytes:
    envelope = Element("soap:Envelope", {"xmlns:soap": _ENVELOPE})
    register = SubElement(SubElement(envelope, "soap:Body"), "Register", xmlns=_BLACKBOARD)
    _add(register, event, "id", "type", "time", "bundle", "source", "urgent")
    _add_sentence(register, event)
    for word in event["words"]:
        _add(SubElement(register, "word"), word, "word", "start", "end", "confidence")
    for other in event["alternatives"]:
        _add_sentence(SubElement(register, "alternative"), other)
    # A parser would read a bare carriage return as a line feed.
    return ElementTree.tostring(envelope, "utf-8", xml_declaration=True).replace(b"\r", b"&#13;")


def _add_sentence(parent: Element, sentence: dict[str, Any]) -> None:
    _add(parent, sentence, "text", "intent", "confidence")
    for name, value in sentence["slots"].items():
        _add(SubElement(parent, "slot"), {"name": name, "value": value}, "name", "value")


def _add(parent: Element, fields: dict[str, Any], *names: str) -> None:
    for name in names:
        if (value := fields[name]) is not None:
            text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            SubElement(parent, name).text = _NOT_IN_XML.sub("\ufffd", text)
