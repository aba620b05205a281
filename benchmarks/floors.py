"""The variance floors on an4 cut to a few utterances: word errors on its test set, over several draws.

python benchmarks/floors.py [--draws 5]
"""

import argparse
import random
import statistics
import tempfile
from pathlib import Path

import asr_factory
from common import SPEECH, print_table, utterances_of, write_manifest, write_recipe

AN4 = SPEECH / "an4"
BASES = ["fixed", "percentile", "mean", "global"]


def word_errors(corpus, basis, work):
    recipe = write_recipe(work / "recipe.yaml", {"floor": {"basis": basis}, "held_out": 0})
    files = {"corpus": corpus, "lexicon": AN4 / "lexicon.txt", "lm": AN4 / "lm.arpa"}
    asr_factory.build("en", work / "bundle", seed="none", recipe=recipe, jobs=1, **files)
    return asr_factory.evaluate(work / "bundle", AN4 / "test.tsv")["wer"]


def row(size, draws, work):
    everything = utterances_of(AN4 / "train.tsv")
    samples = [random.Random(draw).sample(everything, size) for draw in range(draws)] if size else [everything]
    corpora = [write_manifest(work / f"{draw}.tsv", sample) for draw, sample in enumerate(samples)]
    cells = [size or f"all {len(everything)}"]
    for basis in BASES:
        rates = [word_errors(corpus, basis, work) for corpus in corpora]
        cells.append(f"{statistics.mean(rates):.1f}" + (f" ± {statistics.stdev(rates):.1f}" if len(rates) > 1 else ""))
    return cells


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=5)
    draws = parser.parse_args().draws
    with tempfile.TemporaryDirectory() as folder:
        print_table(["Utterances", *BASES], (row(size, draws, Path(folder)) for size in (10, 30, 100, None)))


if __name__ == "__main__":
    main()
