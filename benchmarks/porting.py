"""Word errors on a word loop against the minutes of a new language's audio, from a seed and from a flat start.

python benchmarks/porting.py [--seeds encoder mfcc none] [--minutes 0 10 60] [--porting METHOD] [--untranscribed]
python benchmarks/porting.py --many-voices
"""

import argparse
import json
import re
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

import asr_factory
from asr_factory.audio.reading import open_audio
from asr_factory.corpus.splitting import shuffle_key
from common import SPEECH, print_table, remember_frames, seed_bundle, utterances_of, write_manifest, write_phrases

SETS = {"italian": "it", "czech": "cs"}
KEPT_OUT = 8  # one distinct line in this many
FOLDS = 3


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


def corpora_of(transcribed, untranscribed, work):
    """As a spec lists them."""
    corpora = [str(write_manifest(work / "train.tsv", transcribed))] if transcribed else []
    if untranscribed:
        hidden = write_manifest(work / "raw.tsv", [replace(utterance, text="?") for utterance in untranscribed])
        corpora.append({"path": str(hidden), "format": "untranscribed"})
    return corpora


def row(name, seed, arguments, work):
    """With --untranscribed, the build knows the words of the whole set, but not which clip says what."""
    rest, held = split(name)
    tests, cells = (write_manifest(work / "held.tsv", held), SPEECH / "common-voice" / SETS[name]), []
    words = sorted(
        {word for utterance in rest for word in re.findall(r"[^\W\d]+(?:'[^\W\d]+)?", utterance.text.lower())}
    )
    (work / "words.txt").write_text("\n".join(words), encoding="utf-8")
    asr_factory.new(SETS[name], work / f"{SETS[name]}.yaml")
    for minutes in arguments.minutes:
        if not minutes and seed == "none":
            cells.append("no model")
            continue
        given = list(first_minutes(rest, minutes))
        corpora = corpora_of(given, rest[len(given) :] if arguments.untranscribed else [], work)
        (work / "spec.yaml").write_text(json.dumps({"extends": f"{SETS[name]}.yaml", "corpora": corpora}), "utf-8")
        options = {"seed": seed, "grammar": work / "words.txt", "porting": arguments.porting if given else None}
        bundle = (
            arguments.keep / f"{name}-{minutes:g}{'-self' * arguments.untranscribed}.bundle"
            if arguments.keep
            else work / "b"
        )
        report = asr_factory.build(work / "spec.yaml", bundle, **options)
        rates = " / ".join(with_interval(asr_factory.evaluate(bundle, test, word_loop=True)) for test in tests)
        cells.append(f"{rates}, on {60 * report['data']['hours']:.0f} min")
    return name, seed, *cells


def with_interval(report):
    low, high = report["intervals"]["wer"]
    return f"{report['wer']:.1f} ({low:.0f} to {high:.0f})"


def many_voices_row(code, seed, work):
    """Cross-validation on the strangers: no fold shares a speaker or a sentence with its training data."""
    everything = utterances_of(SPEECH / "common-voice" / code)
    speakers = [speaker for speaker, _ in Counter(u.speaker for u in everything).most_common()]
    grammar, totals = write_phrases(work / "phrases.txt", everything), Counter()
    bare = seed_bundle(code, seed, work, "bare", grammar=grammar)
    for fold in range(FOLDS):
        held = [u for u in everything if u.speaker in speakers[fold::FOLDS]]
        rest = [u for u in everything if all(u.speaker != own.speaker and u.text != own.text for own in held)]
        ported = seed_bundle(code, seed, work, grammar=grammar, corpus=write_manifest(work / "train.tsv", rest))
        totals["minutes"] += 60 * asr_factory.inspect(ported)["data"]["hours"] / FOLDS
        for label, bundle in (("before", bare), ("after", ported)):
            report = asr_factory.evaluate(bundle, write_manifest(work / "held.tsv", held), word_loop=True)
            totals[label] += report["errors"]
        totals["words"] += report["words"]
    rates = (f"{100 * totals[label] / totals['words']:.1f}" for label in ("before", "after"))
    return code, seed, f"{totals['minutes']:.1f}", totals["words"], *rates


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", nargs="*", default=["encoder", "mfcc", "none"])
    parser.add_argument("--minutes", nargs="*", type=float, default=[0, 10, 60], help="at most; the sets have less")
    parser.add_argument("--sets", nargs="*", choices=SETS, default=list(SETS))
    parser.add_argument("--porting")
    parser.add_argument("--untranscribed", action="store_true", help="add the rest of the set, without transcripts")
    parser.add_argument("--keep", type=Path, help="a folder for the bundles")
    parser.add_argument("--many-voices", action="store_true", help="train on some strangers, and test on the others")
    arguments = parser.parse_args()
    remember_frames()
    with tempfile.TemporaryDirectory() as folder:
        work, seeds = Path(folder), arguments.seeds
        if arguments.many_voices:
            rows = (many_voices_row(code, seed, work) for code in SETS.values() for seed in seeds)
            print_table(["Language", "Seed", "Minutes given", "Words", "Errors before, %", "After"], rows)
        else:
            header = ["Kept-out lines / strangers, %", "Seed", *(f"{minutes:g} min" for minutes in arguments.minutes)]
            print_table(header, (row(name, seed, arguments, work) for name in arguments.sets for seed in seeds))


if __name__ == "__main__":
    main()
