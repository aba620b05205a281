"""Demuynck's continuous recognizers through `learn`, beside the bundle's own model, on other lines of the same voices.

python benchmarks/phone_memory.py [--set italian|czech] [--minutes 8] [--test-minutes 2]

Settings were chosen on czech.
"""

import argparse
import tempfile
from pathlib import Path

import asr_factory
from common import print_table, remember_frames, seed_bundle, write_manifest, write_phrases
from porting import SETS, first_minutes, split


def row(name, bundle, test):
    phones, words = (asr_factory.evaluate(bundle, test, **{loop: True}) for loop in ("phones", "word_loop"))
    phrases = asr_factory.evaluate(bundle, test)
    cost = words["cpu_seconds"] / words["audio_seconds"]
    rates = (f"{report['wer']:.1f} of {report['words']}" for report in (phones, words))
    return name, *rates, f"{phrases['sentence_accuracy']:.1f} of {len(phrases['utterances'])}", f"{cost:.3f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set", choices=SETS, default="italian")
    parser.add_argument("--seed", default="encoder")
    parser.add_argument("--minutes", type=float, default=8)
    parser.add_argument("--test-minutes", type=float, default=2)
    given = parser.parse_args()
    remember_frames()
    rest, held = split(given.set)
    rest, held = list(first_minutes(rest, given.minutes)), list(first_minutes(held, given.test_minutes))
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        corpus, test = write_manifest(work / "train.tsv", rest), write_manifest(work / "test.tsv", held)
        bundles = {"Model": seed_bundle(SETS[given.set], given.seed, work, grammar=write_phrases(work / "g.txt", held))}
        for method in ("phone-templates", "phone-knn"):
            bundles[method] = work / f"{method}.bundle"
            asr_factory.learn(bundles["Model"], corpus, bundles[method], method=method)
        header = ["%", "Phone errors", "Word errors", "Phrases right", "CPU s per s, without the encoder"]
        print_table(header, (row(name, bundle, test) for name, bundle in bundles.items()))


if __name__ == "__main__":
    main()
