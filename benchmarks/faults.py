"""Kills `build`, `adapt` and `learn` at random moments, and fills their disks. Exits 1 if anything is harmed.

    python benchmarks/faults.py [--kills 50] [--small-disk FOLDER]

FOLDER is an empty file system of some 30 MB, such as a tmpfs. It is filled up, and left empty again.
"""

import argparse
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import asr_factory
from asr_factory.files.cache_contents import cache_contents
from common import SPEECH, print_table, run, set_flags, utterances_of, write_manifest


class Job:
    """One command, and what it gives when nothing goes wrong."""

    def __init__(self, arguments, earlier, work):
        self.name, self._arguments = arguments[0], arguments
        self._source, self.earlier = earlier, earlier.read_bytes()
        for attempt in ("warming", "timed"):
            folder = work / self.name / attempt
            self.seconds = run(*arguments, "-o", folder / "b", cache=folder / "cache").wall_seconds
        self.outputs = {path.name: path.read_bytes() for path in folder.glob("b*")}

    def prepare(self, output):
        output.mkdir()
        (output / "b").write_bytes(self.earlier)

    def start(self, output, cache, temporary, **streams):
        line = [sys.executable, "-m", "asr_factory", *map(str, self._arguments), "-o", output / "b"]
        environment = os.environ | {"ASR_FACTORY_CACHE": str(cache), "TMPDIR": str(temporary)}
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return subprocess.Popen(line, env=environment, text=True, **quiet | streams)

    def faults(self, output, cache, temporary):
        """Of the run that has just been stopped, and of the next."""
        if self._source.read_bytes() != self.earlier:
            yield "the bundle that was read has changed"
        for path in output.glob("b*"):
            if path.read_bytes() not in (self.outputs[path.name], self.earlier):
                yield f"{path.name} is neither the earlier file nor the new one"
        if not (output / "b").exists():
            yield "the earlier bundle is gone"
        if self.start(output, cache, temporary).wait():
            yield "the next run failed"
        if {path.name: path.read_bytes() for path in output.iterdir()} != self.outputs:
            yield "the next run gave other files"
        if cache_contents(cache)["temporary"].files or half_written(cache):
            yield "temporary files stay in the cache"


def jobs_in(work):
    asr_factory.build("en", base := work / "en.bundle", seed="mfcc")
    an4, words = utterances_of(SPEECH / "an4/train.tsv"), utterances_of(SPEECH / "words/train.tsv")
    one_voice = write_manifest(work / "voice.tsv", [u for u in an4 if u.speaker == an4[0].speaker])
    examples = [u for word in ("left", "right") for u in [u for u in words if u.text == word][:3]]
    flags = [*set_flags("an4", write_manifest(work / "part.tsv", an4[::25])), "--recipe", "fast"]
    lessons = write_manifest(work / "words.tsv", examples)
    lines = (["build", *flags], ["adapt", base, one_voice, "--method", "map"], ["learn", base, lessons])
    return [Job(line, base, work) for line in lines]


def half_written(*folders):
    """A folder of scratch files has an empty file beside it, which does not count."""
    for folder in folders:
        for path in (*folder.glob(".*.partial"), *folder.glob("[!.]*/.*.partial")):
            with suppress(OSError):
                if path.stat().st_size:
                    return True
    return False


def kill(job, folder, rng, aimed):
    """Writing takes so little of the time that chance would hardly hit it, so an `aimed` kill waits for a write."""
    output, cache = folder / "output", folder / "cache"
    job.prepare(output)
    process = job.start(output, cache, folder)
    time.sleep(rng.uniform(0.1, 0.7 if aimed else 0.95) * job.seconds)
    while aimed and process.poll() is None and not half_written(output, cache):
        time.sleep(0.0005)
    process.kill()
    if process.wait() >= 0:
        return None
    return half_written(output, cache), list(job.faults(output, cache, folder))


def try_kills(jobs, work, count):
    rng, killed, writing, faults = random.Random(0), Counter(), Counter(), []
    while killed.total() < count:
        job = jobs[killed.total() % len(jobs)]
        with tempfile.TemporaryDirectory(dir=work) as folder:
            if outcome := kill(job, Path(folder), rng, aimed=killed[job.name] % 2):
                killed[job.name] += 1
                writing[job.name] += outcome[0]
                faults += [(job.name, fault) for fault in outcome[1]]
    rows = [(name, killed[name], writing[name], sum(name == each for each, _ in faults)) for name in killed]
    print_table(["Command", "Kills", "In mid-write", "Faults"], rows)
    return faults


def fill(job, place, room, disk, folder):
    """Puts one `place` on the disk, and leaves `room` bytes free. Gives the exit status, the message and the faults."""
    at = {name: (disk if name == place else folder) / name for name in ("output", "cache", "temp", "stdout", "stderr")}
    job.prepare(at["output"])
    at["temp"].mkdir()
    with at["stdout"].open("w") as stdout, at["stderr"].open("w") as stderr:
        (disk / "ballast").write_bytes(bytes(shutil.disk_usage(disk).free - room))
        status = job.start(at["output"], at["cache"], at["temp"], stdout=stdout, stderr=stderr).wait()
    (disk / "ballast").unlink()
    said = at["stderr"].read_text()
    faults = list(job.faults(at["output"], at["cache"], at["temp"]))
    if status and not (status == 2 and "No space" in said and "Traceback" not in said):
        faults.append(f"exit status {status}: {said[-300:]}")
    for path in disk.glob(place):
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    return status, said.splitlines()[-1] if status and said else "", faults


def try_full_disks(jobs, work, disk):
    if any(disk.iterdir()) or shutil.disk_usage(disk).free > 10**9:
        sys.exit(f"{disk} is not an empty, small file system.")
    rows, faults = [], []
    cases = [(job, "output", 1 << 16) for job in jobs] + [(jobs[0], "cache", room) for room in (0, 1 << 20)]
    cases += [(jobs[2], "temp", 1 << 16), (jobs[2], "stdout", 0), (jobs[0], "stderr", 0)]
    for job, place, room in cases:
        with tempfile.TemporaryDirectory(dir=work) as folder:
            status, message, found = fill(job, place, room, disk, Path(folder))
        rows.append((job.name, place, room, status, len(found), message))
        faults += [(f"{job.name}, full {place}", fault) for fault in found]
    print_table(["Command", "Full", "Bytes free", "Exit", "Faults", "Message"], rows)
    return faults


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--small-disk", type=Path, metavar="FOLDER")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        jobs = jobs_in(work := Path(folder))
        faults = try_kills(jobs, work, options.kills)
        if options.small_disk:
            faults += try_full_disks(jobs, work, options.small_disk)
    sys.exit("\n".join(f"{name}: {fault}" for name, fault in faults) or 0)


if __name__ == "__main__":
    main()
