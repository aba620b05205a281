"""Two jobs against one, ten times the corpus against one, and the time to a first result. Needs an idle machine.

python benchmarks/scaling.py
"""

import statistics
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile

from common import SPEECH, print_table, run, set_flags, utterances_of, write_manifest, write_recipe

AN4 = SPEECH / "an4"


def ten_times(work):
    """Each copy has a faint noise of its own, so that no cache can tell that it is a copy."""
    rng, utterances = np.random.default_rng(0), []
    for utterance in utterances_of(AN4 / "train.tsv"):
        samples, rate = soundfile.read(utterance.audio)
        for copy in range(10):
            path = work / f"{copy}-{utterance.id}.flac"
            soundfile.write(path, samples + rng.normal(0, 2**-15, len(samples)), rate)
            utterances.append(replace(utterance, id=path.stem, audio=path, speaker=f"{copy}-{utterance.speaker}"))
    return write_manifest(work / "ten.tsv", utterances)


def rows(work):
    def build(jobs, *flags, corpus=None):
        cache = tempfile.mkdtemp(dir=work)
        return run("build", *set_flags("an4", corpus), "--jobs", jobs, *flags, "-o", work / "bundle", cache=cache)

    pairs = [[build(jobs).wall_seconds for jobs in (2, 1)] for _ in range(3)]  # one pair's ratio varies by a fifth
    two, one = np.median(pairs, axis=0)
    yield "Two jobs against one, median wall s", two, one, one / two
    clip = utterances_of(AN4 / "test.tsv")[0].audio
    first = statistics.median(run("recognize", work / "bundle", clip).wall_seconds for _ in range(5))
    yield "From command start to the first result, wall s", first

    same_size = ["--recipe", write_recipe(work / "same-size.yaml", {"size": {"power": 0}})]
    small, large = build(2, *same_size), build(2, *same_size, corpus=ten_times(work))
    for name, field in (("wall s", "wall_seconds"), ("CPU s", "cpu_seconds"), ("peak MB", "peak_megabytes")):
        after, before = getattr(large, field), getattr(small, field)
        yield f"Ten times an4 against an4, {name}", after, before, after / before


def main():
    with tempfile.TemporaryDirectory() as folder:
        cells = ([name, *(f"{x:.2f}" for x in figures), "", ""][:4] for name, *figures in rows(Path(folder)))
        print_table(["Work", "Measured", "Baseline", "Factor"], cells)


if __name__ == "__main__":
    main()
