"""Each way to adapt, for each of the six older speakers: word errors / phone errors on other sentences.

python benchmarks/adaptation.py [--seed mfcc] [--rows none auto auto-10 auto-3 map ... unsupervised cohort cascade]
"""

import argparse
import random
import tempfile
from dataclasses import replace
from pathlib import Path

import asr_factory
from asr_factory.personal.methods import NAMES
from common import SPEECH, print_table, remember_frames, run, seed_bundle, utterances_of, write_manifest, write_phrases

FOLDER = SPEECH / "elderly"
SPEAKERS = sorted(path.name.partition("-")[0] for path in FOLDER.glob("*-adapt.tsv"))
ROWS = ["none", "auto", "auto-10", "auto-3", "auto-first-3", *NAMES, "unsupervised", "shuffled", "cohort", "cascade"]


def adapted(row, speaker, base, seed, work):
    """The bundle, or None where `adapt` refuses."""
    own, output = utterances_of(FOLDER / f"{speaker}-adapt.tsv"), work / "personal.bundle"
    if row in ("cohort", "cascade"):  # the five others are the cohort
        others = [FOLDER / f"{other}-adapt.tsv" for other in SPEAKERS if other != speaker]
        base = seed_bundle("en", seed, work, "cohort", corpus=others, recipe="elderly", porting="knowledge")
    if row in ("none", "cohort"):
        return base
    if row == "shuffled":
        texts = random.Random(0).sample([u.text for u in own], len(own))
        own = [replace(u, text=text) for u, text in zip(own, texts, strict=True)]
    elif row.startswith("auto-"):
        count = int(row.rpartition("-")[2])
        own = own[:count] if "first" in row else random.Random(0).sample(own, count)
    options = {"method": row if row in NAMES else "auto", "unsupervised": row == "unsupervised"}
    try:
        asr_factory.adapt(base, write_manifest(work / "own.tsv", own), output, **options)
    except asr_factory.InputError:
        return None
    return output


def table_row(row, base, seed, work):
    cells, totals = [], []
    for speaker in SPEAKERS:
        if bundle := adapted(row, speaker, base, seed, work):
            test = FOLDER / f"{speaker}-test.tsv"
            totals.append([asr_factory.evaluate(bundle, test, **{kind: True}) for kind in ("word_loop", "phones")])
        cells.append(" / ".join(f"{report['wer']:.1f}" for report in totals[-1]) if bundle else "refused")
    overall = [100 * sum(r["errors"] for r in own) / sum(r["words"] for r in own) for own in zip(*totals, strict=True)]
    return row, *cells, " / ".join(f"{rate:.1f}" for rate in overall)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", default="encoder")
    parser.add_argument("--rows", nargs="*", default=ROWS)
    arguments = parser.parse_args()
    remember_frames()
    with tempfile.TemporaryDirectory() as folder:
        work, first = Path(folder), FOLDER / f"{SPEAKERS[0]}-adapt.tsv"
        # Only unsupervised adaptation uses the grammar, and needs one that holds what is said.
        base = seed_bundle("en", arguments.seed, work, grammar=write_phrases(work / "said.txt", utterances_of(first)))
        print_table(["%", *SPEAKERS, "All"], (table_row(row, base, arguments.seed, work) for row in arguments.rows))
        timed = run("adapt", base, first, "-o", work / "timed.bundle")
        print(f"\n`adapt` on 36 recordings: {timed.wall_seconds:.1f} s, {timed.cpu_seconds:.1f} CPU s")


if __name__ == "__main__":
    main()
