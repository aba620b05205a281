"""CPU time and memory of reading a manifest and a lexicon, at a usual size and at ten times that.

python benchmarks/reading_sizes.py
"""

import random
import resource
import string
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from asr_factory.corpus.formats import read_corpus
from asr_factory.spec.loading import load_spec
from asr_factory.text.language import Language

ARPABET = ("AA1", "AE0", "IY1", "OW0", "ER0", "B", "D", "K", "L", "M", "N", "S", "T", "SH")
SHARED_FILES = 1000  # each row names a span of one of these


def word(chance):
    return "".join(chance.choices(string.ascii_lowercase, k=8))


def manifest(folder, rows, chance):
    for number in range(SHARED_FILES):
        (folder / f"{number}.wav").touch()
    yield "audio,speaker,start,end,age,text"
    for row in range(rows):
        text = " ".join(word(chance) for _ in range(8))
        yield f'{row % SHARED_FILES}.wav,s{row // 100},{row},{row + 1},sixties,"Well, {text}"'


def lexicon(_folder, rows, chance):
    for _ in range(rows):
        yield f"{word(chance)}\t{' '.join(chance.choices(ARPABET, k=7))}"


def measure(kind, path):
    spec = load_spec("en")
    Language.from_spec(spec)
    before, started = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    read_corpus(path) if kind == "manifest" else Language.from_spec(spec, path)
    return time.process_time() - started, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024


def main():
    print("| File | Lines | CPU s | Added MB |\n| --- | --- | --- | --- |")
    for lines, usual in ((manifest, 30_000), (lexicon, 100_000)):
        for rows in (usual, 10 * usual):
            with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(1, get_context("spawn")) as process:
                path = Path(scratch, "file.txt")
                with path.open("w") as file:
                    file.writelines(f"{line}\n" for line in lines(Path(scratch), rows, random.Random(0)))
                seconds, megabytes = process.submit(measure, lines.__name__, path).result()
            print(f"| {lines.__name__} | {rows:,} | {seconds:.1f} | {megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()
