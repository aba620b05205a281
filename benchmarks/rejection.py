"""What is accepted and what is lost at the default threshold, the curve over thresholds, and the reliability curve.

python benchmarks/rejection.py [--seed mfcc] [--streamed]
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

import asr_factory
from asr_factory.audio.reading import read_audio
from asr_factory.runtime.rejection import THRESHOLD
from common import SPEECH, print_table, remember_frames, seed_bundle, utterances_of, write_manifest, write_phrases

THRESHOLDS = (0.1, THRESHOLD, 0.7, 0.9)
# Model-written: a word near each of the eight.
NEAR_MISSES = {
    "one phone": ["town", "dough", "lift", "low", "white", "shop", "app", "guess"],
    "two phones": ["time", "bee", "list", "me", "like", "slob", "it", "less"],
}


def grammars(seed, work, words):
    eight = seed_bundle("en", seed, work, "eight", grammar=write_phrases(work / "eight.txt", words))
    return {f"home care, {code}": (code, seed_bundle(code, seed, work)) for code in ("en", "fr", "nl", "es")} | {
        "eight words": ("en", eight)
    }


def accepted(bundle, corpus):
    report = asr_factory.evaluate(bundle, corpus)
    return f"{report['false_accepts']:.1f} ({sum(bool(row['text']) for row in report['utterances'])})"


def outcomes(bundle, corpus, grammar):
    """(clips, 2): the confidence of the best sentence, and whether it is right."""
    rows = asr_factory.evaluate(bundle, corpus, grammar=grammar, threshold=0)["utterances"]
    return np.array([(row["confidence"], not row["errors"]) for row in rows])


def curve_rows(name, found, listed):
    def shares(rows):
        return [f"{100 * np.mean(rows & (found[:, 0] >= limit)) / np.mean(own):.1f}" for limit in (0, *THRESHOLDS)]

    own = listed
    yield f"{name}: right", *shares(listed & (found[:, 1] > 0))
    if not listed.all():
        own = ~listed
        yield f"{name}: others accepted", *shares(own)


def streamed_right(recognizer, utterance):
    stream, samples = recognizer.stream(), read_audio(utterance.audio).samples
    results = [result for chunk in np.array_split(samples, len(samples) // 1600 + 1) for result in stream.feed(chunk)]
    texts = [result.text for result in (*results, *stream.finish()) if result.text]
    return texts == [utterance.text], recognizer.recognize(samples).text == utterance.text


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", default="encoder")
    parser.add_argument("--streamed", action="store_true", help="also compare streams with whole files")
    arguments = parser.parse_args()
    remember_frames()
    words = utterances_of(SPEECH / "words" / "test.tsv")
    older = [u for path in sorted(SPEECH.glob("elderly/*-test.tsv")) for u in utterances_of(path)]
    with tempfile.TemporaryDirectory() as folder:
        work = Path(folder)
        noises = [u for u in utterances_of(SPEECH / "noise" / "all.tsv") if u.id.startswith("2-")]
        noise, bundles = write_manifest(work / "noise.tsv", noises), grammars(arguments.seed, work, words)
        rows = (
            (name, accepted(bundle, noise), accepted(bundle, SPEECH / "common-voice" / code))
            for name, (code, bundle) in bundles.items()
        )
        print_table(["Accepted, % (clips)", "Noise", "Common Voice sentences"], rows)

        names, english, rows, everything = sorted({u.text for u in words}), bundles["eight words"][1], [], []
        tasks = [("Eight words", words, names), ("Older speakers", older, {u.text for u in older})]
        tasks += [(", ".join(half), words, half) for half in (names[:4], names[4:])]
        for name, clips, phrases in tasks:
            grammar = write_phrases(work / "phrases.txt", [u for u in clips if u.text in phrases])
            everything.append(outcomes(english, write_manifest(work / "clips.tsv", clips), grammar))
            rows += curve_rows(name, everything[-1], np.array([u.text in phrases for u in clips]))
        for name, phrases in NEAR_MISSES.items():
            grammar.write_text("\n".join(phrases), encoding="utf-8")
            near = outcomes(english, write_manifest(work / "clips.tsv", words), grammar)[:, 0]
            rows.append((f"Off by {name}: accepted", *(f"{100 * np.mean(near >= t):.1f}" for t in (0, *THRESHOLDS))))
        print_table(["%, at the threshold", 0, *THRESHOLDS], rows)

        found = np.concatenate(everything[2:])
        bins = [found[np.digitize(found[:, 0], [0.1, 0.3, 0.5, 0.7, 0.9]) == number] for number in range(6)]
        rows = [(len(own), f"{own[:, 0].mean():.2f}", f"{own[:, 1].mean():.2f}") for own in bins if len(own)]
        print_table(["Clips, half of them commands", "Mean confidence", "Share right"], rows)

        rows = []
        for name, clips, _ in tasks[:2] if arguments.streamed else ():
            recognizer = asr_factory.load(english, grammar=write_phrases(work / "phrases.txt", clips))
            rows.append((name, *np.round(100 * np.mean([streamed_right(recognizer, u) for u in clips], axis=0), 1)))
        if rows:
            print_table(["Right, %", "Streamed", "Whole"], rows)


if __name__ == "__main__":
    main()
