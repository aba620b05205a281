"""Raises alarms over a real Mosquitto on loopback, and kills the broker, the subscriber and `listen` along the way.

    python benchmarks/alarm_delivery.py BUNDLE [--alarms 100]

`listen` hears a synthetic call for help. The subscriber has a clean session, and the broker keeps nothing on disk.
A logger on `#` makes the broker take every event. Exits 1 unless each alarm arrives and is acknowledged, under one id.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from contextlib import ExitStack
from pathlib import Path

sys.path += [str(Path(__file__).resolve().parent.parent / folder) for folder in ("tests", "examples")]

from asr_factory.events.options import DeliveryOptions
from asr_factory.events.outbox import Outbox
from asr_factory.events.publisher import Publisher
from receivers import Mosquitto, Subscriber, until

BOX, ACK_WITHIN = "hall", 0.5
VICTIMS = ("broker", "subscriber", "listen")
# Writes down each call, and only then acknowledges its alarm.
SUBSCRIBER = """
import json, sys
from paho.mqtt.client import CallbackAPIVersion, Client
def received(client, _data, message):
    if (event := json.loads(message.payload))["urgent"]:
        print(event["alarm"], event["id"], flush=True)
        client.publish(f"{message.topic}/{event['box']}/acknowledge", event["alarm"], qos=1)
client = Client(CallbackAPIVersion.VERSION2, clean_session=True)
client.on_connect, client.on_message = lambda *_: client.subscribe("asr-factory/events", qos=1), received
client.reconnect_delay_set(0.1, 0.1)
client.connect_async("127.0.0.1", int(sys.argv[1]))
client.loop_forever(retry_first_connection=True)
"""
# In place of `listen`, with --no-audio: each line is a call.
PUBLISHER = f"""
import pathlib, sys
from asr_factory.events.publisher import DeliveryOptions, Result
from asr_factory.events.publishing import publishing
options = DeliveryOptions(box={BOX!r}, ack_within={ACK_WITHIN})
with publishing([sys.argv[1]], outbox=pathlib.Path(sys.argv[2]), options=options) as publisher:
    for line in sys.stdin:
        publisher.publish(Result("help", "CallForHelp", urgent=True))
        print("help", flush=True)
"""


class Program:
    def __init__(self, *arguments, **streams):
        errors = None if os.environ.get("VERBOSE") else subprocess.DEVNULL
        self._line, self._streams = [sys.executable, *map(str, arguments)], streams | {"stderr": errors}

    def start(self):
        self.process = subprocess.Popen(self._line, bufsize=0, **self._streams)
        return self

    def kill(self, *_):
        with self.process:
            self.process.kill()

    __enter__, __exit__ = start, kill


def spoken_call(folder):
    import numpy as np

    from asr_factory.audio.reading import read_audio
    from synthetic_speech import speak

    clip = read_audio(speak(folder / "call.wav", "I have fallen and I cannot get up", "en-us")).samples
    quiet = np.random.default_rng(0).normal(0, 0.002, 16000)
    return (np.concatenate([quiet[:8000], clip, quiet, quiet]).clip(-1, 1) * 32767).astype("<i2").tobytes()


def box_and_call(bundle, broker, outbox):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    if bundle is None:
        return Program("-c", PUBLISHER, broker.url, outbox, **pipes), b"\n"
    flags = ["--no-reject", "--mqtt", broker.url, "--outbox", outbox, "--box", BOX, "--ack-within", ACK_WITHIN]
    return Program("-m", "asr_factory", "listen", bundle, "-", *flags, **pipes), spoken_call(outbox.parent)


def raise_one(parts, call, victim, state, rng):
    """Gives the alarm's id, and the seconds from the victim's new start to the acknowledgement."""
    before = victim in ("broker", "subscriber") and rng.random() < 0.5
    if before:
        parts[victim].kill()
    parts["listen"].process.stdin.write(call)
    if not parts["listen"].process.stdout.readline():
        sys.exit("`listen` has ended. VERBOSE=1 shows why.")
    alarm = state.alarm()
    if victim:
        if not before:
            time.sleep(rng.choice([0, 0, 0.005, 0.05]))
            parts[victim].kill()
        time.sleep(rng.uniform(0, ACK_WITHIN))
        parts[victim].start()
    started = time.monotonic()
    until(lambda: state.alarm().state == "acknowledged")
    return alarm.id, time.monotonic() - started


def measure(bundle, count, folder):
    rng, outbox, received = random.Random(0), folder / "outbox.sqlite", folder / "received"
    victims = [VICTIMS[number // 2 % 3] if number % 2 else None for number in range(count)]
    with ExitStack() as stack:
        broker = stack.enter_context(Mosquitto(folder))
        stack.enter_context(Subscriber(broker.port, "#"))
        subscriber = Program("-c", SUBSCRIBER, broker.port, stdout=stack.enter_context(received.open("ab")))
        box, call = box_and_call(bundle, broker, outbox)
        parts = {"broker": broker, "subscriber": stack.enter_context(subscriber), "listen": stack.enter_context(box)}
        state = Publisher(Outbox(outbox), options=DeliveryOptions(box=BOX))
        raised = [(victim, *raise_one(parts, call, victim, state, rng)) for victim in victims]
    arrived = defaultdict(Counter)  # copies by event id, by alarm id
    for line in received.read_text().splitlines():
        alarm, event = line.split()
        arrived[alarm][event] += 1
    return raised, arrived


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("bundle", nargs="?", type=Path, help="English, with the shipped grammar")
    source.add_argument("--no-audio", action="store_true", help="publish the calls directly, with no recognition")
    parser.add_argument("--alarms", type=int, default=100)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        raised, arrived = measure(options.bundle, options.alarms, Path(folder))
    print("| Killed | Alarms | Arrived under one id | Copies | Longest wait, s |\n| --- | --- | --- | --- | --- |")
    for victim in (None, *VICTIMS):
        own = [(arrived[alarm], seconds) for killed, alarm, seconds in raised if killed == victim]
        once, copies = sum(len(events) == 1 for events, _ in own), sum(events.total() for events, _ in own)
        longest = max((seconds for _, seconds in own), default=0)
        print(f"| {victim or 'nothing'} | {len(own)} | {once} | {copies} | {longest:.1f} |")
    if len(arrived) != options.alarms or any(len(events) != 1 for events in arrived.values()):
        sys.exit("An alarm was lost, or came under two ids.")


if __name__ == "__main__":
    main()
