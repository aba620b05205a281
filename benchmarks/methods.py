"""What each method adds: word errors on a slice of each set's training data, each clip alone. No test set is used.

python benchmarks/methods.py [--sets an4 dutch libri]
"""

import argparse
import tempfile
from pathlib import Path

from common import print_table, run, tuning_slice, write_recipe

MONOPHONES = ["flat-start", "monophones", "drop-mismatched"]
LDA = [*MONOPHONES, "triphones", "lda"]
BASE = [*LDA, "sat", "pronunciations"]
HELD_OUT = ["tune", "add-held-out", "refine"]
# Each row's changes to the default recipe, and flags for `evaluate`.
ROWS = {
    "Monophones": ({"stages": MONOPHONES}, []),
    "+ triphones": ({"stages": LDA[:-1]}, []),
    "+ LDA and MLLT": ({"stages": LDA}, []),
    "+ speaker-adaptive training, fMLLR on each clip": ({"stages": BASE[:-1]}, []),
    "+ pronunciation and pause probabilities: the base": ({"stages": BASE}, []),
    "Base, by speaker": ({"stages": BASE}, ["--by-speaker"]),
    "Base + boosted MMI": ({"stages": [*BASE, "mmi"]}, []),
    "Base + a network, 6 epochs": ({"stages": [*BASE, "network"], "network": {"epochs": 6}}, []),
    "Base + augmentation": ({"stages": [*LDA[:-1], "augment", *BASE[len(LDA) - 1 :]], "augment": {"copies": 1}}, []),
    "Base + smoothing toward parents": ({"stages": BASE, "floor": {"smoothing": 20}}, []),
    "Base without word positions": ({"stages": BASE, "word_positions": False}, []),
    "Base without the prior on the mean": ({"stages": BASE, "features": {"prior_frames": 0}}, []),
    "Base + weights chosen on held-out speakers": ({"stages": BASE + HELD_OUT}, []),
    "The same + size chosen on them": ({"stages": [*LDA, "choose-size", *BASE[len(LDA) :], *HELD_OUT]}, []),
}


def word_errors(flags, test, changes, options, work):
    recipe = write_recipe(work / "recipe.yaml", changes)
    run("build", *flags, "--recipe", recipe, "-o", work / "bundle")
    return f"{run('evaluate', work / 'bundle', test, '--json', *options).json()['wer']:.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", nargs="+", default=["an4", "dutch", "libri"])
    names = parser.parse_args().sets
    with tempfile.TemporaryDirectory() as folder:
        slices = [tuning_slice(name, Path(folder)) for name in names]
        rows = ([row, *(word_errors(*part, *ROWS[row], Path(folder)) for part in slices)] for row in ROWS)
        print_table(["Method", *names], rows)


if __name__ == "__main__":
    main()
