"""An alarm's life, its order among other events, expiry, and escalation on a simulated clock."""

import itertools
import json
import math
import sqlite3
import sys
import threading
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest

from asr_factory import InputError, Result
from asr_factory.events import event as event_module
from asr_factory.events.options import DeliveryOptions
from asr_factory.events.outbox import Outbox
from asr_factory.events.publisher import Publisher
from asr_factory.events.publishing import publishing
from asr_factory.events.soap import Blackboard
from asr_factory.events.timekeeper import Timekeeper
from asr_factory.events.webhook import Webhook
from receivers import Hook, free_port, until

FALL, FIRE = Result("I fell", "ReportFall", urgent=True), Result("fire", "ReportFire", urgent=True)
CANCEL, LIGHT = Result("cancel the alarm", "CancelAlarm"), Result("light on", "LightsOn")


def leave_waiting(outbox, results):
    port = free_port()
    publisher = Publisher(Outbox(outbox), [Webhook(f"http://127.0.0.1:{port}")])
    for result in results:
        publisher.publish(result)
    return port


def idle(publisher):
    until(lambda: not any(each.waiting for each in publisher.health()))


def events(hook):
    return [request.json() for request in hook.taken]


def contact_url(hook):
    return hook.url.replace("http", "json") + "/SECRET"


@pytest.mark.parametrize("stored", [False, True])
def test_an_alarm_keeps_its_id_until_it_is_acknowledged_or_cancelled(outbox, stored):
    with publishing(outbox=outbox if stored else None) as publisher:
        publisher.publish_question(FALL)
        assert publisher.alarm() is None and not publisher.cancel(CANCEL)
        publisher.publish(FALL)
        first = publisher.alarm()
        publisher.publish(FIRE)
        assert (publisher.alarm().id, publisher.alarm().time, publisher.alarm().text) == (first.id, first.time, "fire")
        assert not publisher.acknowledge("another", "Ann")
        assert publisher.acknowledge(first.id, "Ann\n") and not publisher.acknowledge(first.id, "Bob")
        assert (publisher.alarm().state, publisher.alarm().by) == ("acknowledged", "Ann")
        publisher.publish(FALL)
        assert publisher.alarm().id != first.id and not publisher.acknowledge(first.id, "late")
        publisher.publish(CANCEL)
        assert publisher.alarm().state == "cancelled" and not publisher.cancel(CANCEL)
    with publishing(outbox=outbox) as restarted:
        assert restarted.alarm() == (publisher.alarm() if stored else None)


def test_two_publishers_with_one_outbox_share_the_alarm_of_their_box_only(outbox):
    one, two = Publisher(Outbox(outbox)), Publisher(Outbox(outbox))
    one.publish(FALL)
    assert two.acknowledge(one.alarm().id, "Ann") and one.alarm().state == "acknowledged"
    assert Publisher(Outbox(outbox), options=DeliveryOptions(box="shed")).alarm() is None


@pytest.mark.parametrize(
    "said", [*itertools.product([FALL, CANCEL], repeat=3)], ids=lambda said: "-".join(r.intent for r in said)
)
def test_calls_and_cancellations_keep_their_order_ahead_of_other_commands(outbox, said):
    with Hook(port=leave_waiting(outbox, [LIGHT, *said])) as hook, publishing(webhook=[hook.url], outbox=outbox):
        pass
    assert hook.texts == [result.text for result in [*said, LIGHT]]


@pytest.mark.parametrize("refused", [FALL, CANCEL], ids=["call", "cancellation"])
@pytest.mark.parametrize("said", [(CANCEL, FALL), (FALL, CANCEL), (FALL, CANCEL, FIRE)], ids=["CF", "FC", "FCF"])
def test_whatever_is_refused_the_receiver_ends_in_the_state_that_was_said_last(outbox, said, refused):
    refusals = iter([500] * 2)
    port = leave_waiting(outbox, said)
    hook = Hook(lambda request: next(refusals, 200) if request.json()["text"] == refused.text else 200, port)
    with hook, publishing(webhook=[hook.url], outbox=outbox) as publisher:
        idle(publisher)
    assert events(hook)[-1]["urgent"] == said[-1].urgent
    assert {result.text for result in said if result.urgent} <= set(hook.texts)


def test_a_call_that_was_refused_goes_before_the_ordinary_commands_that_wait(outbox):
    def answer(request):
        if len(hook.requests) == 1:
            return 500
        threading.Event().wait(0.03)  # a slow receiver, by which time the call is due again
        return 200

    hook = Hook(answer, leave_waiting(outbox, [FALL, *[LIGHT] * 8]))
    with hook, publishing(webhook=[hook.url], outbox=outbox) as publisher:
        idle(publisher)
    assert hook.texts.index(FALL.text) <= 1


@pytest.mark.parametrize(("expire", "lights"), [(None, 0), (0, 1), (4 * 3600, 1)])
def test_only_ordinary_commands_expire(outbox, monkeypatch, caplog, expire, lights):
    with monkeypatch.context() as earlier:
        earlier.setattr(event_module, "timestamp", (datetime.now(UTC) - timedelta(hours=3)).isoformat)
        port = leave_waiting(outbox, [LIGHT, FALL, CANCEL])
    options = DeliveryOptions(expire=expire)
    with Hook(port=port) as hook, publishing(webhook=[hook.url], outbox=outbox, options=options):
        pass
    assert hook.texts == [FALL.text, CANCEL.text] + [LIGHT.text] * lights
    assert ("too old" in caplog.text) == (not lights)


def test_an_outbox_of_the_first_release_is_sent_in_order(outbox):
    port = leave_waiting(outbox, [CANCEL, FALL])
    with closing(sqlite3.connect(outbox)) as database:
        database.executescript(
            "DROP TABLE alarm; UPDATE waiting SET body = json_remove(body, '$.alarm', '$.box', '$.versions'); VACUUM"
        )
    with Hook(port=port) as hook, publishing(webhook=[hook.url], outbox=outbox) as publisher:
        assert publisher.alarm() is None
    assert hook.texts == [CANCEL.text, FALL.text]


@pytest.mark.parametrize("journal", [True, False])
@pytest.mark.parametrize(
    ("start", "end", "saved"),
    [(0, 4096, True), (0, 16, True), (100, 4096, True), (8192, 12288, True), (4096, 8192, False)],
)
def test_a_damaged_outbox_is_set_aside_and_what_can_be_read_is_sent(outbox, caplog, start, end, saved, journal):
    port = leave_waiting(outbox, [FALL])
    damaged = bytearray(outbox.read_bytes())
    damaged[start:end] = b"\xff" * 4096 if not saved and not journal else bytes(end - start)
    outbox.write_bytes(damaged)
    if not journal:
        outbox.with_name("outbox.sqlite-journal").unlink()
    with Hook(port=port) as hook, publishing(webhook=[hook.url], outbox=outbox) as publisher:
        assert publisher.alarm().text == FALL.text
        publisher.publish(FIRE)
    assert hook.texts == [FALL.text] * saved + [FIRE.text]
    assert outbox.with_name("outbox.sqlite.damaged-1").read_bytes() == damaged
    assert "set aside" in caplog.text and "in memory only" not in caplog.text


def test_an_outbox_that_is_damaged_twice_keeps_both_files(outbox):
    for _ in range(2):
        leave_waiting(outbox, [FALL])
        outbox.write_bytes(b"damaged" * 1000)
    assert Publisher(Outbox(outbox)).alarm() is None
    assert len(list(outbox.parent.glob("*.damaged-?"))) == 2


@pytest.mark.parametrize("record", ["", "[]", "{}", '{"alarm": 1}'])
def test_a_damaged_alarm_does_not_stop_the_next(outbox, record):
    Outbox(outbox).add([], [], {"": record})
    (publisher := Publisher(Outbox(outbox))).publish(FALL)
    assert publisher.alarm().state == "raised"


def test_without_the_new_flags_a_receiver_gets_each_command_once_and_nothing_else(outbox):
    with Hook() as hook, publishing(webhook=[hook.url], outbox=outbox) as publisher:
        publisher.publish(FALL)
        Timekeeper(publisher).tick(1e9)
        assert publisher.probe()[0].ok and publisher.acknowledge(publisher.alarm().id, "Ann")
    assert len(hook.requests) == 1


def test_a_question_names_no_intent_and_a_blackboard_gets_no_new_type(outbox):
    receivers = [Webhook("http://127.0.0.1/never-called"), Blackboard("http://127.0.0.1/never-called")]
    publisher = Publisher(box := Outbox(outbox), receivers, DeliveryOptions(ack_within=1))
    publisher.publish_question(FALL)
    publisher.publish_status("started")
    publisher.publish(FALL)
    publisher.acknowledge(publisher.alarm().id, "Ann")
    hook, soap = ([json.loads(box.event(r.key, each).body) for each in box.waiting(r.key)] for r in receivers)
    assert [event["type"] for event in hook] == ["question", "started", "command", "acknowledged"]
    assert [event["type"] for event in soap] == ["command"]
    assert (hook[0]["urgent"], hook[0]["intent"], hook[0]["alternatives"][0]["intent"]) == (False, None, FALL.intent)


def test_a_webhook_that_answers_200_to_anything_is_warned_of_or_gets_repeats(outbox, caplog):
    with Hook(lambda _: 200) as hook:
        url = f"{hook.url}/api/webhook/unknown"
        with publishing(webhook=[url], outbox=outbox) as publisher:
            assert "answers 200" in caplog.text and "answers 200" in publisher.probe()[0].advice
        with publishing(webhook=[url], outbox=outbox, options=DeliveryOptions(ack_within=0.01)) as publisher:
            publisher.publish(FALL)
            until(lambda: len(hook.taken) >= 3)
            publisher.acknowledge(publisher.alarm().id, "Ann")
    assert len({request.body for request in hook.taken[:-1]}) == 1 and events(hook)[-1]["type"] == "acknowledged"


def test_escalation_on_a_simulated_clock_and_across_a_restart(outbox):
    people = [Webhook(f"http://127.0.0.1/{name}") for name in ("receiver", "first", "second", "third")]

    def start():
        publisher = Publisher(Outbox(outbox), people[:1], DeliveryOptions(ack_within=60), people[1:])
        return publisher, Timekeeper(publisher)

    def told(now):
        timekeeper.tick(now)
        waiting = {each: box.waiting(each.key) for each in people}
        for each, identities in waiting.items():
            box.remove(each.key, *identities)
        return [len(identities) for identities in waiting.values()]

    box, (publisher, timekeeper) = Outbox(outbox), start()
    publisher.publish(FALL)
    assert [told(0), told(30), told(61)] == [[1, 1, 0, 0], [0, 0, 0, 0], [1, 1, 1, 0]]
    publisher, timekeeper = start()
    assert [told(0), told(61), told(122)] == [[0, 0, 0, 0], [1, 1, 1, 1], [1, 1, 1, 1]]
    assert [told(183), told(244)] == [[1, 0, 0, 0], [1, 1, 1, 1]]  # people are reminded ever less often
    publisher.publish(FIRE)
    assert [told(245), told(305)] == [[1, 1, 1, 1], [2, 0, 0, 0]]  # neither call is forgotten
    publisher.publish(CANCEL)
    assert [told(306), told(1e6)] == [[1, 1, 1, 1], [0, 0, 0, 0]]


def test_a_contact_that_fails_is_passed_at_once_and_notices_link_to_the_alarm(outbox, caplog):
    pytest.importorskip("apprise")
    with Hook(lambda _: 500) as broken, Hook(lambda _: 200) as ann, Hook(lambda _: 200) as bob:
        options = DeliveryOptions([*map(contact_url, (broken, ann, bob))], box="hall", ack_url="http://box.example/")
        with publishing(outbox=outbox, options=options) as publisher:
            publisher.publish_question(FIRE)
            publisher.publish(LIGHT)
            publisher.publish(FALL)
            until(lambda: ann.taken)
            assert publisher.health()[0][:2] == ("contact 1 (JSON)", 1) and publisher.health()[0].error
            publisher.acknowledge(alarm := publisher.alarm().id, "Ann")
            until(lambda: len(ann.taken) == 2)
            assert not bob.requests
            assert [probe.ok for probe in publisher.probe()] == [False, True, True]
    assert [notice["title"] for notice in events(ann)] == [
        "Alarm at hall",
        "Alarm at hall acknowledged",
        "Test from hall",
    ]
    assert events(ann)[0]["message"].endswith(f'"I fell"\nAcknowledge: http://box.example/alarms/{alarm}')
    assert "SECRET" not in "".join(r.getMessage() for r in caplog.records if r.name.startswith("asr_factory"))
    assert b"SECRET" not in outbox.read_bytes()


def test_heartbeats_lie_between_start_and_stop_and_do_not_pile_up(outbox):
    options = DeliveryOptions(box="hall", heartbeat=0.2)
    with Hook() as hook, publishing(webhook=[hook.url], outbox=outbox, options=options) as publisher:
        publisher.publish_hearing(False)
        until(lambda: len(hook.taken) >= 3)
    assert [kind for kind, _ in itertools.groupby(e["type"] for e in events(hook))] == [
        "started",
        "deaf",
        "heartbeat",
        "stopped",
    ]
    assert events(hook)[2]["hears"] is False and {event["box"] for event in events(hook)} == {"hall"}
    with Hook() as hook:
        Publisher(Outbox(outbox), [Webhook(hook.url)]).publish_status("heartbeat")
        with publishing(webhook=[hook.url], outbox=outbox) as publisher:
            idle(publisher)
    assert not hook.requests


def test_a_probe_names_what_cannot_be_reached(outbox):
    down = f"127.0.0.1:{free_port()}"
    with publishing([f"mqtt://{down}"], [f"http://{down}"], [f"http://{down}"], outbox) as publisher:
        assert [(probe.ok, "refused" in probe.advice) for probe in publisher.probe()] == [(False, True)] * 3


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *itertools.product(["ack_within", "heartbeat"], [0, -1, math.nan, math.inf]),
        *itertools.product(["expire"], [-1, math.nan]),
        *itertools.product(["box"], ["", " ", "a/b", "#", "a+", "a\n", "{{a}}", "a" * 65, "\udcff"]),
        *itertools.product(["notify"], [[""], ["SECRET"], ["nothing://SECRET"], ["env:NOT_SET_ANYWHERE"]]),
        *itertools.product(["notify"], [["ntfy://"], ["ntfys://127.0.0.1/"], ["ntfy://ann:SECRET@127.0.0.1"]]),
        ("home_assistant", True),
    ],
)
def test_a_bad_option_is_refused_by_its_flag(outbox, name, value):
    with pytest.raises(InputError) as error, publishing(outbox=outbox, options=DeliveryOptions(**{name: value})):
        pass
    assert str(error.value).startswith(f"--{name.replace('_', '-')}") and "SECRET" not in str(error.value)


def test_without_apprise_the_extra_is_named(outbox, monkeypatch):
    monkeypatch.setitem(sys.modules, "apprise", None)
    with (
        pytest.raises(InputError, match="notify"),
        publishing(outbox=outbox, options=DeliveryOptions(["json://127.0.0.1"])),
    ):
        pass
