"""Word errors on a word loop against the minutes of a new language's audio, from a seed and from a flat start.

python benchmarks/porting.py [--seeds encoder mfcc none] [--minutes 0 1 5 20] [--porting METHOD]
"""

import argparse
import tempfile
from pathlib import Path

import asr_factory
from asr_factory.audio.reading import open_audio
from asr_factory.corpus.splitting import shuffle_key
from common import SPEECH, print_table, remember_frames, seed_bundle, utterances_of, write_manifest, write_phrases

SETS = {"italian": "it", "czech": "cs"}
KEPT_OUT = 8  # one distinct line in this many


def split(name):
    everything = sorted(utterances_of(SPEECH / name / "all.tsv"), key=lambda u: shuffle_key(u.text))
    kept_out = set(list(dict.fromkeys(u.text for u in everything))[::KEPT_OUT])
    return [u for u in everything if u.text not in kept_out], [u for u in everything if u.text in kept_out]


def first_minutes(utterances, minutes):
    seconds = 0
    for utterance in utterances:
        if seconds >= 60 * minutes:
            break
        with open_audio(utterance.audio) as recording:
            seconds += recording.seconds()
        yield utterance


def row(name, seed, arguments, work):
    rest, held = split(name)
    tests, cells = (write_manifest(work / "held.tsv", held), SPEECH / "common-voice" / SETS[name]), []
    for minutes in arguments.minutes:
        if not minutes and seed == "none":
            cells.append("no model")
            continue
        options = {"grammar": write_phrases(work / "phrases.txt", held)}
        if minutes:
            options["corpus"] = write_manifest(work / "train.tsv", list(first_minutes(rest, minutes)))
            options["porting"] = arguments.porting
        bundle = seed_bundle(SETS[name], seed, work, **options)
        cells.append(" / ".join(f"{asr_factory.evaluate(bundle, test, word_loop=True)['wer']:.1f}" for test in tests))
    return name, seed, *cells


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs="*", default=["encoder", "mfcc", "none"])
    parser.add_argument("--minutes", nargs="*", type=float, default=[0, 1, 5, 20])
    parser.add_argument("--porting")
    arguments = parser.parse_args()
    remember_frames()
    with tempfile.TemporaryDirectory() as folder:
        header = ["Kept-out lines / strangers, %", "Seed", *(f"{minutes:g} min" for minutes in arguments.minutes)]
        print_table(header, (row(name, seed, arguments, Path(folder)) for name in SETS for seed in arguments.seeds))


if __name__ == "__main__":
    main()
