"""Many clients stream real recordings to `serve` in real time: are all served, with the same text as alone, how soon?

Each client speaks almost without rest: the `elderly` test sentences, which are also the grammar, with short pauses.
The clients run on the same machine as the server.
"""

import argparse
import asyncio
import json
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil
from websockets.asyncio.client import connect
from websockets.exceptions import WebSocketException

from asr_factory.audio.reading import SAMPLE_RATE, read_audio
from common import SPEECH, print_table, run, utterances_of

CHUNK, PAUSE = 0.1, 1.0  # seconds
EOF = '{"eof" : 1}'


def messages_of(utterances, seconds, rng):
    """Whole recordings in a random order, for at least `seconds`, as Vosk's messages."""
    parts = []
    while sum(map(len, parts)) < seconds * SAMPLE_RATE:
        clip = read_audio(utterances[rng.integers(len(utterances))].audio).samples
        parts += [clip, np.zeros(round(PAUSE * SAMPLE_RATE))]
    room = np.concatenate(parts) + rng.normal(0, 1e-3, sum(map(len, parts)))
    pcm, size = (room.clip(-1, 1) * 32767).astype("<i2").tobytes(), round(2 * CHUNK * SAMPLE_RATE)
    return [*(pcm[first : first + size] for first in range(0, len(pcm), size)), EOF]


async def client(url, messages, step, delay=0.0):
    """Each answer and the seconds since its message was due, or None if not served. Sending waits for no answer."""
    began, answers = time.perf_counter() + delay, []

    async def send(socket):
        await socket.send(json.dumps({"config": {"sample_rate": SAMPLE_RATE}}))
        for number, message in enumerate(messages):
            await asyncio.sleep(began + number * step - time.perf_counter())
            await socket.send(message)

    async def receive(socket):
        async for answer in socket:
            answers.append((json.loads(answer), time.perf_counter() - began - len(answers) * step))

    try:
        async with connect(url, proxy=None, ping_interval=None) as socket:
            await asyncio.gather(send(socket), receive(socket))
    except (OSError, WebSocketException) as error:
        print(f"A client was not served: {error}", file=sys.stderr)
        return None
    return answers if len(answers) == len(messages) else None


async def together(url, streams, rng):
    return await asyncio.gather(*(client(url, messages, CHUNK, rng.uniform(0.5, 2.5)) for messages in streams))


def texts(answers):
    return [answer["text"] for answer, _ in answers if "text" in answer]


@contextmanager
def serving(bundle, *flags):
    line = [sys.executable, "-m", "asr_factory", "serve", bundle, "--http", "127.0.0.1:0", *flags]
    with subprocess.Popen(list(map(str, line)), stdout=subprocess.PIPE, text=True) as process:
        try:
            address = re.search(r"127\.0\.0\.1:\d+", process.stdout.readline()) or sys.exit("The server did not start.")
            yield psutil.Process(process.pid), f"ws://{address[0]}"
        finally:
            process.terminate()
            process.communicate()


def measure(bundle, count, streams, rng):
    with serving(bundle, "--max-clients", count) as (server, url):
        before = sum(server.cpu_times()[:2])
        crowd = asyncio.run(together(url, streams, rng))
        cpu, megabytes = sum(server.cpu_times()[:2]) - before, server.memory_info().rss / 2**20
        alone = [asyncio.run(client(url, messages, 0.0)) for messages in streams]
    served = [answers for answers in crowd if answers]
    same = sum(bool(one and other) and texts(one) == texts(other) for one, other in zip(crowd, alone, strict=True))
    ended = [(answer, delay) for answers in served for answer, delay in answers[:-1] if "text" in answer]
    delays = [delay for _, delay in ended] or [np.nan]
    return [
        count,
        len(served),
        same,
        f"{len(ended)} ({sum(bool(answer['text']) for answer, _ in ended)})",
        *(f"{delay:.2f}" for delay in np.percentile(delays, [50, 95, 100])),
        f"{cpu / (CHUNK * sum(map(len, streams))):.3f}",
        round(megabytes),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, nargs="+", default=[10], help="one run for each number")
    parser.add_argument("--seconds", type=float, default=60, help="of audio for each client")
    parser.add_argument("--seed", help="as for `build`")
    options = parser.parse_args()
    utterances = [u for path in sorted((SPEECH / "elderly").glob("*-test.tsv")) for u in utterances_of(path)]
    with tempfile.TemporaryDirectory() as folder:
        grammar, bundle, rows = Path(folder) / "sentences.txt", Path(folder) / "en.bundle", []
        grammar.write_text("\n".join(sorted({u.text for u in utterances})), encoding="utf-8")
        run("build", "en", "-o", bundle, "--grammar", grammar, *(["--seed", options.seed] if options.seed else []))
        for count in options.clients:
            rng = np.random.default_rng(0)
            rows.append(
                measure(bundle, count, [messages_of(utterances, options.seconds, rng) for _ in range(count)], rng)
            )
    delays = ["Median delay after the detected end, s", "95%", "Worst"]
    header = ["Clients", "Served", "Same text as alone", "Utterances (accepted)", *delays, "CPU s per audio s", "MB"]
    print_table(header, rows)


if __name__ == "__main__":
    main()
