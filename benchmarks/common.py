"""What the benchmarks share: where the recordings are, timed commands, and slices of the training data."""

import hashlib
import itertools
import json
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import yaml
from threadpoolctl import threadpool_limits

import asr_factory
from asr_factory.audio.encoder import Encoder
from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.splitting import shuffle_key, split_by_speaker
from asr_factory.lm.sources import from_sentences, write_arpa

ROOT = Path(__file__).resolve().parent.parent
SPEECH = Path(os.environ.get("ASR_FACTORY_SPEECH", ROOT.parent / "shared" / "speech"))
LANGUAGES = {"an4": "en", "dutch": "nl", "libri": "en", "french": "fr", "spanish": "es"}


@dataclass(frozen=True)
class Run:
    output: str
    cpu_seconds: float
    wall_seconds: float
    peak_megabytes: float

    def json(self):
        return json.loads(self.output)


def run(*arguments, cache=None):
    """Runs one `asr-factory` command in a process of its own. A new `cache` folder makes it start from nothing."""
    environment = os.environ | ({"ASR_FACTORY_CACHE": str(cache)} if cache else {})
    return run_program([sys.executable, "-m", "asr_factory", *arguments], environment)


def run_program(command, environment=None):
    started = time.perf_counter()
    errors = None if os.environ.get("VERBOSE") else subprocess.DEVNULL
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=errors, text=True, env=environment
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"Failed (VERBOSE=1 shows why): {' '.join(map(str, command))}")
    return Run(output, usage.ru_utime + usage.ru_stime, time.perf_counter() - started, usage.ru_maxrss / 1024)


def set_flags(name, corpus=None, lm=None):
    """The arguments of `build` for a set that comes with a lexicon and an n-gram."""
    folder = SPEECH / name
    files = ["--corpus", corpus or folder / "train.tsv", "--lexicon", folder / "lexicon.txt"]
    return [LANGUAGES[name], "--seed", "none", *files, "--lm", lm or folder / "lm.arpa"]


def utterances_of(path):
    return list(read_corpus(path).utterances)


def write_manifest(path, utterances):
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = [f"{u.id}\t{u.audio}\t{u.speaker}\t{u.text}\n" for u in utterances]
    path.write_text("id\taudio\tspeaker\ttext\n" + "".join(rows), encoding="utf-8")
    return path


def write_recipe(path, changes):
    path.write_text(yaml.safe_dump({"extends": "default"} | changes), encoding="utf-8")
    return path


def tuning_slice(name, folder):
    """Cuts a set's training data in two. Returns the flags to build on one part, and the manifest of the other.

    The parts share no speaker, except in dutch, which has two. The sets' bigrams were estimated from all the
    training text, so they are estimated again without the slice, over the same words.
    """
    everything = utterances_of(SPEECH / name / "train.tsv")
    if name == "dutch":
        ordered = sorted(everything, key=lambda u: shuffle_key(u.id))
        rest, held = ordered[len(ordered) // 5 :], ordered[: len(ordered) // 5]
    else:
        rest, held = split_by_speaker(everything, 0.3 if name == "an4" else 0.2, seed=1)
    lm = None
    if name != "an4":
        words = {line.split()[0] for line in (SPEECH / name / "lexicon.txt").read_text("utf-8").splitlines()}
        sentences = [u.text.split() for u in rest]
        unseen = sorted(words.difference(*sentences))
        lm = folder / f"{name}.arpa"
        folder.mkdir(parents=True, exist_ok=True)
        write_arpa(from_sentences([*sentences, unseen], order=2), lm)
    if name == "libri":  # an hour of it, and eight minutes to measure on, so that every method can be tried
        rest, held = rest[::3], held[::5]
    flags = set_flags(name, write_manifest(folder / f"{name}-rest.tsv", rest), lm)
    return flags, write_manifest(folder / f"{name}-slice.tsv", held)


def print_table(header, rows):
    print()
    for row in itertools.chain([header, ["---"] * len(header)], rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def with_interval(report, key):
    return f"{report[key]:.1f} ({report['intervals'][key][0]:.1f} to {report['intervals'][key][1]:.1f})"


def remember_frames():
    """For tables that hear the same clips many times in one process. It changes no result, and spoils any timing."""
    compute, known = Encoder.frames, {}

    def frames(encoder, samples):
        key = (encoder.description["arrays"], hashlib.sha256(samples.tobytes()).digest())
        if key not in known:
            known[key] = compute(encoder, samples)
        return known[key]

    Encoder.frames = frames
    threadpool_limits(1)


def write_phrases(path, utterances):
    path.write_text("".join(f"{text}\n" for text in dict.fromkeys(u.text for u in utterances)), encoding="utf-8")
    return path


def seed_bundle(code, seed, folder, name=None, **options):
    """Built with no corpus unless `options` give one. A language that does not ship gets its spec from `new`."""
    spec, path = folder / f"{code}.yaml", folder / f"{name or code}-{Path(seed).stem}.bundle"
    asr_factory.new(code, spec)
    asr_factory.build(spec, path, seed=seed, **options)
    return path
