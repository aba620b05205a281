"""Acting on what was not said: negations, questions, numbers out of range, and large grammars.

python benchmarks/meaning.py [--parts negations real-negations numbers orders] [--every N] [--voices m3 f2]

`negations` and the first row of `numbers` use synthetic speech, by espeak.
"""

import argparse
import json
import random
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import yaml
from threadpoolctl import threadpool_limits

import asr_factory
from asr_factory.audio.reading import SAMPLE_RATE, read_audio
from asr_factory.evaluation.scenes import read_home
from asr_factory.evaluation.streamed import play, score_playback
from asr_factory.lm.sampling import sample_sentences
from asr_factory.runtime.loading import open_bundle
from common import ROOT, SPEECH, print_table, remember_frames, seed_bundle, utterances_of
from scenes import HOME, KITCHEN, Commands

sys.path.append(str(ROOT / "examples"))
from synthetic_speech import speak

VOICES = {"en": "en-us", "fr": "fr", "nl": "nl", "es": "es"}
DIAL = {
    "intents": {"Dial": {"data": [{"sentences": ["dial " + " ".join(f"{{digit:d{n}}}" for n in range(10))]}]}},
    "lists": {"digit": {"range": {"from": 0, "to": 9}}},
}


def spoken(text, voice, work):
    parts = [read_audio(speak(work / "said.wav", part, voice)).samples for part in text.split("|")]
    pause = np.random.default_rng(0).normal(0, 0.002, SAMPLE_RATE // 2).astype(np.float32)
    return np.concatenate([piece for part in parts for piece in (pause, part)] + [pause])


def heard(recognizer, samples):
    stream = recognizer.stream()
    return [result for result in (*stream.feed(samples), *stream.finish()) if result.text]


def negations(bundle_of, work, given):
    forms = yaml.safe_load((Path(__file__).parent / "negations.yaml").read_text("utf-8"))

    def rows():
        for code in VOICES:
            recognizer, voices = (
                asr_factory.load(bundle_of(code)),
                [f"{VOICES[code]}+{v}" for v in given.voices],
            )
            cases = [(intent, text, voice) for intent, own in forms[code].items() for text in own for voice in voices]
            wrong = [
                (intent, text)
                for intent, text, voice in cases
                if any(result.intent == intent for result in heard(recognizer, spoken(text, voice, work)))
            ]
            task = open_bundle(bundle_of(code)).task
            plain = sample_sentences(task.graph)[: 20 * len(voices)]
            right = [
                task.meanings.resolve(words).intent
                in [r.intent for r in heard(recognizer, spoken(task.written(words), voices[n % len(voices)], work))]
                for n, words in enumerate(plain)
            ]
            cancelled = sum(intent == "CancelAlarm" for intent, _ in wrong)
            texts = "; ".join(dict.fromkeys(text for _, text in wrong))
            yield code, len(cases), len(wrong), cancelled, f"{sum(right)} of {len(right)}", texts

    print_table(["Synthetic", "Forms", "Gave the intent", "Cancelled", "Plain commands heard", "Which"], rows())


def real_negations(bundle_of, work, given):
    """Real sentences with a negator, under a grammar that has them without it."""

    def rows():
        corpora = [(code, SPEECH / "common-voice" / code) for code in VOICES] + [("en", HOME / "older/all.tsv")]
        for code, corpus in corpora:
            bundle, clips = Commands(code, corpus, None).open({code: bundle_of(code)}, work)
            negators = {phrase[0] for phrase in bundle.task.rivals["negators"] if len(phrase) == 1}
            clips = [(u, samples) for u, samples in clips if negators & set(u.words)]
            texts = {bundle.task.written([word for word in u.words if word not in negators]) for u, _ in clips}
            (work / "plain.txt").write_text("\n".join(sorted(texts)), encoding="utf-8")
            recognizer = asr_factory.load(bundle_of(code), grammar=work / "plain.txt") if clips else None
            yield code, corpus.parent.name, len(clips), sum(bool(heard(recognizer, samples)) for _, samples in clips)

    print_table(["Real", "Set", "Negated sentences", "Taken for the plain one"], rows())


def numbers(bundle_of, work, given):
    def grammar(sentence, first, last):
        stated = {"intents": {"Set": {"data": [{"sentences": [sentence]}]}}}
        (work / "n.yaml").write_text(json.dumps(stated | {"lists": {"n": {"range": {"from": first, "to": last}}}}))
        return work / "n.yaml"

    def row(name, found):
        """Of (number, whether it is in range, results)."""
        inside = [any(r.slots["n"] == number for r in results) for number, listed, results in found if listed]
        outside = [bool(results) for _, listed, results in found if not listed]
        return name, f"{sum(outside)} of {len(outside)}", f"{sum(inside)} of {len(inside)}"

    def rows():
        sentences = {"en": "set the heating to {n}", "fr": "mets le chauffage à {n}"}
        sentences |= {"nl": "zet de verwarming op {n}", "es": "pon la calefacción a {n}"}
        said = [*range(12, 30, 2), 3, 5, 7, 31, 35, 40, 42, 50, 55, 60, 68, 70, 77, 80, 90, 99, 115, 120, 200, 1020]
        for code, sentence in sentences.items():
            recognizer, voice = (
                asr_factory.load(bundle_of(code), grammar=grammar(sentence, 10, 30)),
                VOICES[code],
            )
            clips = [(n, spoken(sentence.format(n=n), f"{voice}+{own}", work)) for n in said for own in given.voices]
            yield row(f"Synthetic, {code}", [(n, 10 <= n <= 30, heard(recognizer, samples)) for n, samples in clips])
        names = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
        digits = [
            (names.index(u.text), read_audio(u.audio).samples) for u in utterances_of(SPEECH / "digits/all.tsv")[::7]
        ]
        found = []
        for first in (0, 5):
            recognizer = asr_factory.load(bundle_of("en"), grammar=grammar("{n}", first, first + 4))
            found += [(n, first <= n < first + 5, heard(recognizer, np.pad(samples, 4000))) for n, samples in digits]
        yield row("Real digits at 8 kHz, five of ten in range", found)

    print_table(["Numbers", "Out of range, accepted", "In range, right"], rows())


def orders(bundle_of, work, given):
    words = sorted({line.split()[0] for line in (SPEECH / "libri/lexicon.txt").read_text("utf-8").splitlines()})
    rng, long_words = random.Random(0), [word for word in words if len(word) > 4 and word.isalpha()]
    names = sorted({" ".join(rng.sample(long_words, 2)) for _ in range(5000)})
    phone = {"intents": {"Phone": {"data": [{"sentences": ["call {name}"]}]}}, "lists": {"name": {"values": names}}}
    homes = read_home(None, None, None), read_home(None, KITCHEN, 6)

    def rows():
        for name, extra in (("Alone", None), ("With ten digits to dial", DIAL), ("With 5,000 names", phone)):
            (work / "extra.yaml").write_text(json.dumps(extra))
            grammar, began = [HOME / "orders/intents.yaml", *[work / "extra.yaml"] * bool(extra)], time.process_time()
            recognizer = asr_factory.load(bundle_of("en"), grammar=grammar)
            seconds = time.process_time() - began
            bundle, clips = Commands("en", HOME / "orders/all.tsv", grammar).open(
                {"en": bundle_of("en")}, work, given.every
            )
            found = [score_playback(play(recognizer.stream(), home.scene(iter(clips))), bundle.task) for home in homes]
            yield name, len(clips), *(f"{own['heard']} / {own['wrong']}" for own in found), f"{seconds:.1f}"

    print_table(["Coffee orders", "Clips", "Clean: right / wrong, %", "Kitchen at 6 dB", "Loading, CPU s"], rows())


def main():
    parts = {part.__name__.replace("_", "-"): part for part in (negations, real_negations, numbers, orders)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="*", choices=parts, default=list(parts))
    parser.add_argument("--every", type=int, default=1, help="take every Nth order")
    parser.add_argument("--voices", nargs="*", default=["m3", "f2", "m7"], help="variants of espeak's voices")
    parser.add_argument("--seed", default="encoder")
    given = parser.parse_args()
    remember_frames()
    threadpool_limits(1)
    with tempfile.TemporaryDirectory() as folder:
        work, built = Path(folder), {}

        def bundle_of(code):
            if code not in built:
                built[code] = seed_bundle(code, given.seed, work)
            return built[code]

        for name in given.parts:
            parts[name](bundle_of, work, given)


if __name__ == "__main__":
    main()
