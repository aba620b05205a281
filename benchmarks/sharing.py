"""Caon's kinds of sharing through `seed`, on a few minutes of three languages: word errors on strangers.

python benchmarks/sharing.py [--features encoder|mfcc] [--kinds pooled not-merged post-merged] [--minutes 5]
"""

import argparse
import tempfile
from pathlib import Path

import asr_factory
from asr_factory.corpus.splitting import shuffle_key
from asr_factory.seeding.from_corpora import seed_from_corpora
from common import SPEECH, print_table, remember_frames, seed_bundle, utterances_of, write_manifest, write_phrases
from porting import first_minutes

CORPORA = {"fr": "french/all.tsv", "es": "spanish/all.tsv", "en": "libri/train.tsv"}
TESTS = ("fr", "es", "it")  # the seed has no Italian


def row(kind, features, corpora, tests, work):
    seed, cells = work / f"{kind}.seed", []
    card = seed_from_corpora(corpora, seed, kind, features, jobs=1)
    for code, clips in tests.items():
        bundle = seed_bundle(code, seed, work, grammar=write_phrases(work / "phrases.txt", clips))
        report = asr_factory.evaluate(bundle, write_manifest(work / "test.tsv", clips), word_loop=True)
        cells.append(f"{report['wer']:.1f} of {report['words']}")
    return kind, card["states"], *cells


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--features", default="encoder")
    parser.add_argument("--kinds", nargs="+", default=["pooled", "not-merged", "post-merged"])
    parser.add_argument("--minutes", type=float, default=5, help="Of each language.")
    parser.add_argument("--clips", type=int, default=25, help="Of each test.")
    given = parser.parse_args()
    remember_frames()
    with tempfile.TemporaryDirectory() as folder:
        work, corpora = Path(folder), []
        for code, path in CORPORA.items():
            shuffled = sorted(utterances_of(SPEECH / path), key=lambda u: shuffle_key(u.id))
            corpora.append((code, write_manifest(work / f"{code}.tsv", list(first_minutes(shuffled, given.minutes)))))
        tests = {code: utterances_of(SPEECH / "common-voice" / code)[: given.clips] for code in TESTS}
        rows = (row(kind, given.features, corpora, tests, work) for kind in given.kinds)
        print_table(["Word errors, %", "States", *TESTS], rows)


if __name__ == "__main__":
    main()
