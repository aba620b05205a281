"""Errors in percent on words that were learned from 1 / 3 / 10 examples under meaningless labels, by each method.

python benchmarks/learning.py [--seed mfcc] [--methods auto pronunciation hmm dtw knn] [--draws 5]
"""

import argparse
import tempfile
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

import asr_factory
from asr_factory.audio.reading import read_audio
from asr_factory.bundle.bundle import load_bundle
from asr_factory.bundle.learned import Learned, LearnedWord
from asr_factory.lm.sources import from_grammar
from asr_factory.lm.tasks import language_of, listening_for
from asr_factory.runtime.utterance import UtteranceAudio
from asr_factory.runtime.utterance_decoder import UtteranceDecoder
from asr_factory.words.pronouncing import JointDecoder
from common import SPEECH, print_table, remember_frames, run, seed_bundle, utterances_of, write_manifest, write_phrases
from word_tasks import EXAMPLES, TASKS, tasks


class Bench:
    """What `learn` and `recognize --no-reject` do, without writing a bundle for each of some 200 draws."""

    def __init__(self, path, work):
        self.bundle, self.grammar, self.known = load_bundle(path), work / "labels.txt", {}
        self.language, self.decoder = language_of(self.bundle, path), JointDecoder(self.bundle.acoustics)

    def frames(self, utterance):
        if utterance.audio not in self.known:
            samples = read_audio(utterance.audio).samples
            self.known[utterance.audio] = self.bundle.acoustics.model.front_end.frames(samples)
        return self.known[utterance.audio]

    def word(self, label, utterances):
        examples = tuple(map(self.frames, utterances))
        return LearnedWord((label,), self.decoder.pronunciations(examples), examples, (), False, False)

    def errors(self, examples, tests, methods):
        words = tuple(word for label, own in examples.items() if (word := self.word(label, own)).pronunciations)
        self.grammar.write_text("\n".join(examples))
        grammar = from_grammar(self.grammar, self.language.normalize)
        task = listening_for(grammar, self.language, self.bundle).task
        for method in methods:
            decoder = UtteranceDecoder(self.bundle.acoustics, task, Learned(method, words))
            heard = [
                decoder.task.written(decoder.decode(UtteranceAudio(self.frames(clip))).words()) for _, clip in tests
            ]
            yield method, np.mean([text != label for text, (label, _) in zip(heard, tests, strict=True)])


def cost_to_others(base, work):
    """Ten learned digits beside the eight words, and beside the older speakers' sentences."""
    digits, labels = utterances_of(SPEECH / "digits" / "all.tsv"), {}
    examples = [
        replace(u, text=labels.setdefault(u.text, f"zu{'bcdfghjklm'[len(labels) % 10]}a")) for u in digits[::30]
    ]
    taught = work / "taught.bundle"
    asr_factory.learn(base, write_manifest(work / "digits.tsv", examples), taught)
    older = [u for path in sorted(SPEECH.glob("elderly/*-test.tsv")) for u in utterances_of(path)]
    for name, clips in (("Eight words", utterances_of(SPEECH / "words" / "test.tsv")), ("Older speakers", older)):
        corpus, cells = write_manifest(work / "clips.tsv", clips), []
        for bundle, listed in ((base, clips), (taught, clips + examples)):
            report = asr_factory.evaluate(bundle, corpus, grammar=write_phrases(work / "phrases.txt", listed))
            cells.append(report["sentence_accuracy"])
        yield name, *cells


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", default="encoder")
    parser.add_argument("--methods", nargs="*", default=["pronunciation", "hmm", "dtw", "knn", "auto"])
    parser.add_argument("--draws", type=int, default=5)
    parser.add_argument("--tasks", nargs="*", default=list(TASKS))
    parser.add_argument("--errors-only", action="store_true")
    arguments = parser.parse_args()
    remember_frames()
    with tempfile.TemporaryDirectory() as folder:
        work, found = Path(folder), defaultdict(list)
        base = seed_bundle("en", arguments.seed, work)
        bench = Bench(base, work)
        for name in arguments.tasks:
            for size in EXAMPLES:
                for examples, tests in tasks(name, size, arguments.draws):
                    for method, rate in bench.errors(examples, tests, arguments.methods):
                        found[method, name, size].append(100 * rate)
        rows = [
            (
                method,
                *(" / ".join(f"{np.mean(found[method, n, size]):.1f}" for size in EXAMPLES) for n in arguments.tasks),
            )
            for method in arguments.methods
        ]
        print_table(["Method", *arguments.tasks], rows)
        if arguments.errors_only:
            return
        print_table(["Right, %", "Before", "With ten learned words"], cost_to_others(base, work))
        for size in (3, 10):
            one = write_manifest(work / "one.tsv", utterances_of(SPEECH / "words" / "train.tsv")[:size])
            timed = run("learn", base, one, "-o", work / "timed.bundle")
            print(f"One word from {size} examples: {timed.wall_seconds:.1f} s, {timed.cpu_seconds:.1f} CPU s")


if __name__ == "__main__":
    main()
