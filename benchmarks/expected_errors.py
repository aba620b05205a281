"""Does a seed's coverage of a language predict its word errors there? Writes what `build` predicts from.

python benchmarks/expected_errors.py [--seeds untuned encoder mfcc] [--refit]

Every language is built with no corpus, and decoded on a uniform loop of the same size. A seed is measured only on
speech that it was neither trained nor tuned on. `--refit` measures nothing, and fits the stored figures again.
"""

import argparse
import csv
import json
import sys
import tempfile
from dataclasses import asdict, replace
from pathlib import Path

from threadpoolctl import threadpool_limits

import asr_factory
from asr_factory.building.inputs import language_for
from asr_factory.building.seeds import SHIPPED, UNTUNED, seed_census
from asr_factory.corpus.splitting import shuffle_key
from asr_factory.evaluation.expected_errors import FITS, best_fit, left_out_gain, left_out_intervals
from asr_factory.evaluation.seed_coverage import MEASURES, seed_coverage
from asr_factory.files.atomic import write_text
from asr_factory.spec.loading import load_spec
from asr_factory.text.normalizer import UnspeakableError
from asr_factory.text.voices import find_voice
from common import ROOT, SPEECH, print_table, utterances_of, write_manifest

LOOP_WORDS = 200
STRANGERS = ("en", "fr", "nl", "es", "it", "cs", "eo", "ia")  # the test sets, and the held-out languages
WORLD = SPEECH.parent / "home" / "voices" / "world.tsv"
TUNED_ON_WORLD = "encoder"
OUTPUT = ROOT / "seeds" / FITS


def corpora(seed):
    yield from ((code, utterances_of(SPEECH / "common-voice" / code)) for code in STRANGERS)
    if seed == TUNED_ON_WORLD:
        return
    with WORLD.open(encoding="utf-8") as file:
        locales = {row["id"]: row["locale"] for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)}
    everything = utterances_of(WORLD)
    for code in sorted(set(locales.values())):
        yield code, [utterance for utterance in everything if locales[utterance.id] == code]


def one_loop(utterances, language):
    """Clips with LOOP_WORDS different words between them, or a few fewer, and those words."""
    clips, words = [], set()
    for utterance in sorted(utterances, key=lambda utterance: shuffle_key(utterance.id)):
        try:
            said = language.normalize(utterance.text)
        except UnspeakableError:
            continue
        if said and len(words.union(said)) <= LOOP_WORDS and not language.pronounce(said).missing:
            clips.append(replace(utterance, words=said))
            words.update(said)
    return clips, sorted(words)


def measure(seed, code, utterances, work):
    """None for a language with no espeak voice, no spaces between its words, or too few words."""
    spec, bundle, phrases = work / f"{code}.yaml", work / "bundle", work / "phrases.txt"
    try:
        if find_voice(code).facts.unspaced:
            return None
    except asr_factory.InputError:
        return None
    if not spec.exists():
        asr_factory.new(code, spec)
    language = language_for(load_spec(spec))
    clips, words = one_loop(utterances, language)
    if len(words) < 0.95 * LOOP_WORDS:
        return None
    phrases.write_text("".join(f"{' '.join(clip.words)}\n" for clip in clips), encoding="utf-8")
    asr_factory.build(spec, bundle, seed=seed, grammar=phrases, dialogue="none", jobs=1)
    report = asr_factory.evaluate(bundle, write_manifest(work / "clips.tsv", clips), word_loop=True)
    row = {"language": code, "wer": report["wer"], "words": report["words"], "loop": len(words)}
    row |= seed_coverage(language, words, seed_census(seed)[1])
    print(seed, row, file=sys.stderr, flush=True)
    return row


def fitted(rows, stand_ins):
    """The tuned seed heard the audio of WORLD, so the untuned seed's figures stand in for those languages."""
    borrowed = [row for row in stand_ins if row["language"] not in {own["language"] for own in rows}]
    everything = [*rows, *borrowed]
    intervals = left_out_intervals(everything)
    held = [low <= row["wer"] <= high for row, (low, high) in zip(everything, intervals, strict=True)]
    names = [row["language"] + "*" * (row in borrowed) for row in everything]
    table = (
        (name, *(row[key] for key in MEASURES), row["wer"], f"{low:.0f} to {high:.0f}", "yes" if holds else "no")
        for name, row, (low, high), holds in zip(names, everything, intervals, held, strict=True)
    )
    print_table(["Language", *MEASURES, "Word errors", "Range from the others", "Holds"], table)
    gains = {name: round(100 * left_out_gain(everything, name)) for name in MEASURES}
    print_table(["", *MEASURES], [("Left-out squared error removed, %", *gains.values())])
    fit = best_fit(everything)
    checked = {"gain": gains.get(fit.measure, 0), "held": sum(held), "stand_ins": len(borrowed)}
    return {"fit": asdict(fit), **checked, "measured": rows}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs="*", default=SHIPPED)
    parser.add_argument("--refit", action="store_true")
    arguments = parser.parse_args()
    threadpool_limits(1)
    stored = json.loads(OUTPUT.read_bytes())["seeds"] if OUTPUT.exists() else {}
    measured = {seed: own["measured"] for seed, own in stored.items()}
    with tempfile.TemporaryDirectory() as folder:
        for seed in () if arguments.refit else arguments.seeds:
            measured[seed] = [row for code, own in corpora(seed) if (row := measure(seed, code, own, Path(folder)))]
    seeds = {}
    for seed, rows in measured.items():
        print(f"\n--seed {seed}")
        seeds[seed] = fitted(rows, measured.get(UNTUNED, ()) if seed == TUNED_ON_WORLD else ())
    fits = {"made_by": "benchmarks/expected_errors.py", "loop_words": LOOP_WORDS, "seeds": seeds}
    write_text(OUTPUT, json.dumps(fits, indent=1) + "\n")


if __name__ == "__main__":
    main()
