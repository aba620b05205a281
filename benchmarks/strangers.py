"""The seeds on people and languages that they were not trained on, with no corpus.

python benchmarks/strangers.py [--seeds encoder untuned mfcc] [--no-timing]
"""

import argparse
import tempfile
from pathlib import Path

import asr_factory
from common import SPEECH, print_table, remember_frames, run, seed_bundle, utterances_of, with_interval, write_phrases

CODES = ("en", "fr", "nl", "es", "it", "cs")


def rows(seed, work):
    loops, lists = [], []
    for code in CODES:
        corpus = SPEECH / "common-voice" / code
        bundle = seed_bundle(code, seed, work, grammar=write_phrases(work / "phrases.txt", utterances_of(corpus)))
        loops.append(asr_factory.evaluate(bundle, corpus, word_loop=True))
        lists.append(asr_factory.evaluate(bundle, corpus))
    yield "Words / sentences", *(f"{report['words']} / {report['sentences']}" for report in loops)
    yield f"{seed}: word loop, errors", *(with_interval(report, "wer") for report in loops)
    yield f"{seed}: phrase list, right", *(with_interval(report, "sentence_accuracy") for report in lists)


def words_row(seed, work):
    corpus = SPEECH / "words" / "test.tsv"
    bundle = seed_bundle("en", seed, work, grammar=write_phrases(work / "words.txt", utterances_of(corpus)))
    reports = (asr_factory.evaluate(bundle, corpus, threshold=limit) for limit in (0, None))
    return seed, *(with_interval(report, "sentence_accuracy") for report in reports)


def timing_row(seed, work):
    corpus, spec, bundle = SPEECH / "common-voice" / "it", work / f"timed-{seed}.yaml", work / "timed.bundle"
    phrases = write_phrases(work / "fifty.txt", utterances_of(corpus)[:50])
    steps = run("new", "it", "-o", spec), run("build", spec, "--seed", seed, "--grammar", phrases, "-o", bundle)
    decoded = run("evaluate", bundle, corpus, "--json")
    speed = decoded.cpu_seconds / decoded.json()["audio_seconds"]
    return seed, f"{sum(s.wall_seconds for s in steps):.1f}", f"{speed:.3f}", f"{bundle.stat().st_size / 1e6:.0f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs="*", default=["encoder", "untuned", "mfcc"])
    parser.add_argument("--no-timing", action="store_true")
    arguments = parser.parse_args()
    remember_frames()
    with tempfile.TemporaryDirectory() as folder:
        work, seeds = Path(folder), arguments.seeds
        print_table(["Common Voice, %", *CODES], (row for seed in seeds for row in rows(seed, work)))
        print_table(["Eight words right, %", "--no-reject", "Default"], (words_row(seed, work) for seed in seeds))
        if not arguments.no_timing:
            header = ["Italian, 50 phrases", "new and build, wall s", "Recognizing, CPU s per s", "Bundle, MB"]
            print_table(header, (timing_row(seed, work) for seed in seeds))


if __name__ == "__main__":
    main()
