"""`listen` on hours of looped recordings that hold no command: memory, CPU, and false alarms. For Linux."""

import argparse
import csv
import itertools
import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
from scipy.signal import lfilter

from asr_factory.audio.reading import SAMPLE_RATE, read_audio
from common import SPEECH, print_table, run

ROOM_LEVEL = 10 ** (-60 / 20)  # of full scale
CHECKS = 8


def recordings():
    def table(path):
        with path.open(encoding="utf-8") as stream:
            return list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))

    noise, voices = SPEECH / "noise", SPEECH / "common-voice" / "en"
    return {
        "noise": [noise / row["audio"] for row in table(noise / "all.tsv") if row["id"].startswith("2-")],
        "speech": [voices / "clips" / row["path"] for row in table(voices / "validated.tsv")],
    }


@cache
def samples_of(path):
    return read_audio(path).samples


def scenes(paths, quiet_share):
    """Endless (kind, path, samples): a noise and a sentence in turn, each followed by quiet of a random length.

    The room is made-up low-pass noise. It lies under the recordings too, so no two passes of a clip are the same.
    """
    random = np.random.default_rng(0)

    def room(count):
        return ROOM_LEVEL * lfilter([np.sqrt(1 - 0.9**2)], [1, -0.9], random.standard_normal(count))

    loops = {kind: itertools.cycle(random.permutation(clips)) for kind, clips in paths.items()}
    for kind in itertools.cycle(loops):
        clip = samples_of(path := next(loops[kind]))
        yield kind, path, clip + room(len(clip))
        yield "quiet", path, room(round(len(clip) * quiet_share / (1 - quiet_share) * random.uniform(0.5, 1.5)) + 1)


def megabytes(process, field):
    """The child's own figures: its `ru_maxrss` starts from that of its parent."""
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process.pid}/status").read_text().splitlines())
    return int(status[field].split()[0]) / 1024


def cpu_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def wait_until_idle(process):
    """`listen` reads two minutes ahead, so its figures are those of the audio written only once it has caught up."""
    before = None
    while before != (before := cpu_seconds(process)):
        time.sleep(0.5)


def measure(bundle, seconds, quiet_share, output):
    paths, total = recordings(), round(seconds * SAMPLE_RATE)
    line = [sys.executable, "-m", "asr_factory", "listen", bundle, "-", "--json"]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=output, stderr=subprocess.PIPE) as process:
        if not any(said.startswith(b"Listening") for said in process.stderr):
            sys.exit(f"Failed: {' '.join(map(str, line))}")
        start_up, memory = cpu_seconds(process), [(0, megabytes(process, "VmRSS"))]
        shares, starts, played, fed = Counter(), [], [], 0
        for kind, path, samples in scenes(paths, quiet_share):
            samples = samples[: total - fed]
            process.stdin.write((samples.clip(-1, 1) * 32767).astype("<i2").tobytes())
            if kind != "quiet":
                starts.append(fed / SAMPLE_RATE)
                played.append((kind, path.name))
            shares[kind] += len(samples) / total
            fed += len(samples)
            if fed * CHECKS >= total * len(memory):
                process.stdin.flush()
                wait_until_idle(process)
                memory.append((fed / SAMPLE_RATE, megabytes(process, "VmRSS")))
            if fed == total:
                break
        peak, cpu = megabytes(process, "VmHWM"), cpu_seconds(process) - start_up
        errors = process.communicate()[1]
    if process.returncode:
        sys.exit(errors.decode())
    output.seek(0)
    alarms = [(played[np.searchsorted(starts, alarm["end"]) - 1], alarm) for alarm in map(json.loads, output)]

    print(f"{seconds / 3600:.3g} hours of {len(paths['noise'])} noises and {len(paths['speech'])} sentences, looped.")
    print_table(["Sound", "Share"], [[kind, f"{share:.0%}"] for kind, share in shares.items()])
    print_table(["Minutes", "Memory, MB"], [[f"{at / 60:.1f}", f"{size:.1f}"] for at, size in memory])
    print_table(
        ["Peak memory, MB", "Start-up, CPU s", "CPU s per s", "CPU s per s that is not quiet"],
        [[f"{peak:.0f}", f"{start_up:.1f}", f"{cpu / seconds:.4f}", f"{cpu / seconds / (1 - shares['quiet']):.4f}"]],
    )
    print_table(["From", "False alarms", "Per hour", "Urgent, per hour", "Distinct clips"], alarm_rows(alarms, seconds))
    commonest = Counter((name, alarm["text"]) for (_, name), alarm in alarms).most_common(10)
    if commonest:
        print_table(["Clip", "Heard as", "Times"], [[*heard, times] for heard, times in commonest])


def alarm_rows(alarms, seconds):
    """An alarm counts for the clip that began last before its end."""
    for kind in ("noise", "speech", "all"):
        own = [(clip, alarm) for clip, alarm in alarms if kind in (clip[0], "all")]
        hourly = [f"{count * 3600 / seconds:.2f}" for count in (len(own), sum(alarm["urgent"] for _, alarm in own))]
        yield [kind, len(own), *hourly, len({clip for clip, _ in own})]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", choices=["encoder", "untuned", "mfcc"], default="encoder")
    parser.add_argument("--bundle", type=Path, help="an English bundle to use instead of building one")
    parser.add_argument("--hours", type=float, default=8)
    parser.add_argument("--quiet", type=float, default=0.75, help="the share of quiet, below 1")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        bundle = options.bundle or Path(folder) / "en.bundle"
        if not options.bundle:
            run("build", "en", "-o", bundle, "--seed", options.seed)
        # An untimed first start, so that compiling the kernels does not count as listening.
        (silence := Path(folder) / "silence.raw").write_bytes(bytes(SAMPLE_RATE))
        run("listen", bundle, silence)
        measure(bundle, options.hours * 3600, options.quiet, output)


if __name__ == "__main__":
    main()
