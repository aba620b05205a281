import itertools
import logging
import signal
import sqlite3
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from asr_factory import InputError, Result
from asr_factory.events import outbox as outbox_module
from asr_factory.events import posting
from asr_factory.events.publishing import publishing
from receivers import Hook, free_port, until

PRELUDE = """
import logging, os, pathlib, resource, signal, sys
from asr_factory import Result
from asr_factory.events.publishing import publishing
logging.basicConfig()
url, outbox = sys.argv[1], pathlib.Path(sys.argv[2])
def room(size): resource.setrlimit(resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))
"""


def process(code, url, outbox):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-B", "-c", PRELUDE + code, url, outbox], text=True, **pipes)


def leave_waiting(outbox, results):
    """Returns the port of the receiver that was down."""
    port = free_port()
    with publishing(webhook=[f"http://127.0.0.1:{port}"], outbox=outbox) as publisher:
        for result in results:
            publisher.publish(result)
    return port


def stored(outbox):
    with closing(sqlite3.connect(outbox)) as database:
        return database.execute("SELECT count(*) FROM waiting").fetchone()[0]


def test_a_hundred_events_survive_a_dead_receiver_and_sigkill(outbox):
    port = free_port()
    code = """
with publishing(webhook=[url], outbox=outbox) as publisher:
    for number in range(100):
        publisher.publish(Result(str(number), urgent=number % 10 == 9))
    os.kill(os.getpid(), signal.SIGKILL)
"""
    with process(code, f"http://127.0.0.1:{port}", outbox) as killed:
        assert killed.wait() == -signal.SIGKILL, killed.stderr.read()
    with Hook(port=port) as hook, publishing(webhook=[hook.url], outbox=outbox):
        until(lambda: len(hook.taken) == 100)
    assert hook.texts == [str(number) for number in sorted(range(100), key=lambda number: number % 10 != 9)]
    assert len({request.json()["id"] for request in hook.taken}) == 100
    assert stored(outbox) == 0


def test_an_event_in_flight_at_the_kill_comes_again_with_its_id(outbox):
    code = "with publishing(webhook=[url], outbox=outbox) as publisher: publisher.publish(Result('help')); input()"
    with Hook() as hook:
        hook.answer = lambda request: (killed.kill(), killed.wait(), [])[-1]
        with process(code, hook.url, outbox) as killed:
            until(lambda: killed.returncode)
        hook.answer = lambda request: 200
        with publishing(webhook=[hook.url], outbox=outbox):
            until(lambda: hook.taken)
    first, second = hook.requests
    assert first.body == second.body


def test_events_go_in_order_when_the_receiver_comes_up(outbox, caplog):
    port = free_port()
    with publishing(webhook=[f"http://127.0.0.1:{port}"], outbox=outbox) as publisher:
        for text in "abc":
            publisher.publish(Result(text))
        until(lambda: "cannot be reached" in caplog.text)
        with Hook(port=port) as hook:
            until(lambda: len(hook.taken) == 3)
    assert hook.texts == list("abc")
    assert caplog.text.count("cannot be reached") == caplog.text.count("takes events again") == 1


def test_dead_refusing_and_hanging_receivers_hold_up_no_other(outbox):
    release = threading.Event()
    with Hook(lambda _: release.wait() and 500) as hanging, Hook(lambda _: 403) as refusing, Hook() as good:
        urls = [f"http://127.0.0.1:{free_port()}", hanging.url, refusing.url, good.url]
        with publishing(webhook=urls, outbox=outbox) as publisher:
            for text in "ab":
                publisher.publish(Result(text))
            until(lambda: good.texts == list("ab"))
            assert len(hanging.requests) <= 1
            release.set()
    assert stored(outbox) == 6


def trickle():
    for byte in itertools.chain(b"HTTP/1.1 ", itertools.repeat(32, 60_000)):
        time.sleep(0.01)
        yield bytes([byte])


@pytest.mark.parametrize("failure", [lambda: 400, lambda: 503, lambda: 302, list, lambda: [b"nonsense\r\n"], trickle])
def test_poison_events_hold_up_no_other_and_are_kept(outbox, monkeypatch, failure):
    monkeypatch.setattr(posting, "TIMEOUT", 0.1 if failure is trickle else 10)
    port = leave_waiting(outbox, [*[Result("poison", urgent=True)] * 2, Result("good")])
    hook = Hook(lambda request: failure() if b"poison" in request.body else 200, port)
    with hook, publishing(webhook=[hook.url], outbox=outbox):
        until(lambda: "good" in hook.texts)
        hook.answer = lambda request: 200
        until(lambda: stored(outbox) == 0)
    assert len({request.body for request in hook.taken}) == 3
    assert {request.path for request in hook.requests} == {"/"}


def test_two_processes_and_many_threads_share_an_outbox_without_duplicates(outbox):
    code = """
with publishing(webhook=[url], outbox=outbox) as publisher:
    print(flush=True)
    for number in range(20):
        publisher.publish(Result(f"other {number}"))
"""
    with Hook() as hook, process(code, hook.url, outbox) as other:
        other.stdout.readline()
        with publishing(webhook=[hook.url], outbox=outbox) as publisher, ThreadPoolExecutor(4) as pool:
            list(pool.map(publisher.publish, [Result(f"own {number}") for number in range(20)]))
            until(lambda: len(hook.taken) >= 40)
        assert other.wait() == 0
    assert sorted(hook.texts) == sorted(f"{who} {number}" for who in ("own", "other") for number in range(20))


@pytest.mark.parametrize("before, after", [("room(0)", "pass"), ("pass", "room(0)")])
def test_events_are_sent_once_from_a_full_disk(outbox, before, after):
    code = f"""
{before}
with publishing(webhook=[url], outbox=outbox) as publisher:
    {after}
    for text in "abc":
        publisher.publish(Result(text))
"""
    with Hook() as hook, process(code, hook.url, outbox) as full:
        errors = full.communicate()[1]
    assert (full.returncode, hook.texts) == (0, list("abc")), errors
    assert errors.count("wait in memory only") == 1


def test_events_are_stored_when_the_disk_has_room_again(outbox):
    code = """
with publishing(webhook=[url], outbox=outbox) as publisher:
    room(0)
    publisher.publish(Result("a"))
    room(resource.RLIM_INFINITY)
    publisher.publish(Result("b"))
    os.kill(os.getpid(), signal.SIGKILL)
"""
    with process(code, f"http://127.0.0.1:{free_port()}", outbox) as killed:
        assert "wait in memory only" in killed.communicate()[1]
    assert stored(outbox) == 2


def test_memory_is_bounded_and_keeps_the_urgent(outbox, monkeypatch, caplog):
    monkeypatch.setattr(outbox_module, "_MOST_IN_MEMORY", 2)
    port = free_port()
    with publishing(webhook=[f"http://127.0.0.1:{port}"], outbox=outbox) as publisher:
        outbox.write_bytes(b"damaged" * 1000)
        for text in "abcd":
            publisher.publish(Result(text, urgent=text == "a"))
        with Hook(port=port) as hook:
            until(lambda: len(hook.taken) == 2)
    assert hook.texts == list("ad")
    assert caplog.text.count("is lost") == 2


@pytest.mark.parametrize("damage", ["id = CAST(x'ff' AS TEXT)", "id = x'00'", "body = x'ff'"])
def test_a_damaged_event_holds_up_no_other(outbox, damage):
    port = leave_waiting(outbox, [Result("damaged"), Result("good")])
    with closing(sqlite3.connect(outbox)) as database, database:
        database.execute(f"UPDATE waiting SET {damage} WHERE number = 1")
    with Hook(port=port) as hook, publishing(webhook=[hook.url], outbox=outbox):
        until(lambda: "good" in hook.texts)


def test_a_locked_outbox_stops_nothing(outbox, monkeypatch):
    monkeypatch.setattr(outbox_module, "_BUSY_WAIT", 0.01)
    with Hook() as hook, closing(sqlite3.connect(":memory:")) as other:
        leave_waiting(outbox, [])
        other.execute("ATTACH ? AS box", [str(outbox)])
        other.execute("BEGIN EXCLUSIVE")
        with publishing(webhook=[hook.url], outbox=outbox) as publisher:
            publisher.publish(Result("help"))
    assert hook.texts == ["help"]


def test_a_deleted_outbox_comes_back(outbox):
    with publishing(webhook=[f"http://127.0.0.1:{free_port()}"], outbox=outbox) as publisher:
        outbox.unlink()
        publisher.publish(Result("help"))
        assert stored(outbox) == 1


def test_a_user_with_no_home_is_asked_for_an_outbox(monkeypatch):
    monkeypatch.delenv("XDG_STATE_HOME", raising=False)
    monkeypatch.setattr("os.path.expanduser", str)
    with pytest.raises(InputError, match=r"no home.*--outbox"), publishing(webhook=[f"http://127.0.0.1:{free_port()}"]):
        pass


def test_a_log_that_cannot_be_written_stops_nothing(outbox, monkeypatch):
    class Full(logging.Handler):
        def emit(self, record):
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(logging.getLogger("asr_factory"), "handlers", [Full()])
    statuses = iter([500, 200, 200])
    with Hook(lambda _: next(statuses)) as hook, publishing(webhook=[hook.url], outbox=outbox) as publisher:
        for text in "ab":
            publisher.publish(Result(text))
            until(lambda text=text: text in hook.texts)


def test_events_for_another_url_are_kept_and_told_of(outbox, caplog):
    port = leave_waiting(outbox, [Result("help")])
    with Hook() as hook, publishing(webhook=[hook.url], outbox=outbox):
        pass
    assert (hook.requests, stored(outbox)) == ([], 1)
    assert f"not given now: 1 for webhook 127.0.0.1:{port}" in caplog.text


def test_the_default_outbox_is_private_state_and_needs_a_receiver(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    with publishing(None, None, None, None) as publisher:
        publisher.publish(Result("help"))
    assert not list(tmp_path.iterdir())
    leave_waiting(None, [Result("help"), Result(confidence=0.2)])
    path = tmp_path / "asr-factory" / "outbox.sqlite"
    assert (stored(path), path.stat().st_mode & 0o777) == (1, 0o600)


def test_other_files_are_refused_as_outboxes_and_left_alone(tmp_path):
    notes, database = tmp_path / "notes.txt", tmp_path / "other.sqlite"
    notes.write_text("not a database\n" * 20)
    with closing(sqlite3.connect(database)) as other:
        other.execute("CREATE TABLE mine (x)")
    before = notes.read_bytes(), database.read_bytes()
    for path in (notes, database, tmp_path, notes / "below"):
        with pytest.raises(InputError, match="--outbox"):
            leave_waiting(path, [Result("help")])
    assert (notes.read_bytes(), database.read_bytes()) == before
