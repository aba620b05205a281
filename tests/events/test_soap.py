"""The blackboard here reads and answers with zeep, from the published WSDL alone."""

from importlib.resources import files

import pytest
import zeep
from lxml import etree

from asr_factory import Result, Word
from asr_factory.events.publishing import publishing
from receivers import Hook, until

WSDL = str(files("asr_factory.events") / "blackboard.wsdl")
FAULT = b"""<e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/"><e:Body>
<e:Fault><faultcode>e:Server</faultcode><faultstring>no</faultstring></e:Fault></e:Body></e:Envelope>"""


class Blackboard:
    def __init__(self):
        self.operation = zeep.Client(WSDL).service._binding.get("Register")
        self.schema = etree.XMLSchema(etree.fromstring(etree.tostring(etree.parse(WSDL).find(".//{*}schema"))))
        self.events = []

    def acknowledgement(self, identity):
        return etree.tostring(self.operation.output.serialize(id=identity).content)

    def __call__(self, request):
        envelope = etree.fromstring(request.body)
        self.schema.assertValid(envelope.find("{*}Body")[0])
        assert request.headers["SOAPAction"] == f'"{self.operation.soapaction}"'
        self.events.append(self.operation.input.deserialize(envelope))
        return 200, self.acknowledgement(self.events[-1].id)


def test_events_follow_the_wsdl_and_text_stays_text(outbox):
    text, slots = "<b>été</b> & ]]> \r\n", {"<room>": "l'entrée\x00\ud800", "level": 3, "on": True, "none": None}
    result = Result(text, "Light", slots, 1e-05, (Word("été", 1, 1.5, 0.5),), (Result("no", None, {"a": [1]}),), True)
    with Hook(board := Blackboard()) as hook, publishing(soap=[hook.url], outbox=outbox) as publisher:
        publisher.publish(result, bundle="fr", source="hall")
        publisher.publish_hearing(False, "fr", "hall")
    event, deaf = board.events
    assert (event.text, event.intent, event.confidence, event.urgent) == (text, "Light", 1e-05, True)
    assert (event.type, event.bundle, event.source, event.time.utcoffset().seconds) == ("command", "fr", "hall", 0)
    expected = {"<room>": "l'entrée\ufffd\ufffd", "level": "3", "on": "true", "none": None}
    assert {slot.name: slot.value for slot in event.slot} == expected
    assert [(word.word, word.start, word.end) for word in event.word] == [("été", 1, 1.5)]
    assert [(other.text, other.intent, other.slot[0].value) for other in event.alternative] == [("no", None, "[1]")]
    assert (deaf.type, deaf.intent) == ("deaf", None)


@pytest.mark.parametrize(
    "answer",
    [
        (500, FAULT),
        (200, FAULT),
        (200, b""),
        (200, b"<html>Log in"),
        (200, b'<?xml version="1.0" encoding="x"?><a/>'),
        None,
    ],
)
def test_only_its_own_id_acknowledges_an_event(outbox, answer):
    board = Blackboard()
    answers = [answer or (200, board.acknowledgement("another"))]
    hook = Hook(lambda request: answers.pop() if answers else board(request))
    with hook, publishing(soap=[hook.url], outbox=outbox) as publisher:
        publisher.publish(Result("help"))
        until(lambda: board.events)
    first, second = hook.requests
    assert first.body == second.body
