"""Word errors and CPU time on the test sets, and each shipped spec on its raw recordings.

python benchmarks/accuracy.py [--recipe NAME] [--sets an4 dutch libri] [--raw french spanish dutch libri]
"""

import argparse
import tempfile
from pathlib import Path

from asr_factory.spec.loading import load_spec
from asr_factory.text.language import Language
from asr_factory.text.normalizer import UnspeakableError
from common import LANGUAGES, SPEECH, print_table, run, set_flags, utterances_of, write_manifest


def test_set_row(name, recipe, work):
    bundle = work / f"{name}.bundle"
    built = run("build", *set_flags(name), "--recipe", recipe, "-o", bundle, cache=work / "cache")
    decoded = run("evaluate", bundle, SPEECH / name / "test.tsv", "--json")
    alone = decoded.json()
    speed = decoded.cpu_seconds / alone["audio_seconds"]
    by_speaker = run("evaluate", bundle, SPEECH / name / "test.tsv", "--json", "--by-speaker").json()
    return (
        name,
        alone["wer"],
        by_speaker["wer"],
        f"{built.cpu_seconds:.0f}",
        f"{built.peak_megabytes:.0f}",
        f"{speed:.4f}",
    )


def raw_row(name, recipe, work):
    """Every twelfth distinct sentence is kept out of training, with all its recordings."""
    language = Language.from_spec(load_spec(LANGUAGES[name]))
    table = next(path for path in (SPEECH / name / "all.tsv", SPEECH / name / "train.tsv") if path.exists())
    spoken = {}
    for utterance in utterances_of(table):
        try:
            spoken[utterance] = language.normalize(utterance.text)
        except UnspeakableError:
            spoken[utterance] = ()
    kept_out = set([words for words in dict.fromkeys(spoken.values()) if words][11::12])
    test = [utterance for utterance, words in spoken.items() if words in kept_out]
    train = write_manifest(work / f"{name}-train.tsv", [u for u, words in spoken.items() if words not in kept_out])
    phrases, bundle = work / f"{name}.txt", work / f"{name}-raw.bundle"
    phrases.write_text("".join(f"{utterance.text}\n" for utterance in test), encoding="utf-8")
    flags = ["--seed", "none", "--corpus", train, "--grammar", phrases, "--recipe", recipe]
    run("build", LANGUAGES[name], *flags, "-o", bundle, cache=work / "cache")
    corpus = write_manifest(work / f"{name}-test.tsv", test)
    reports = [run("evaluate", bundle, corpus, "--json", *flag).json() for flag in (["--no-reject"], [])]
    return name, len(kept_out), reports[0]["sentences"], *(report["sentence_accuracy"] for report in reports)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--recipe", default="default")
    parser.add_argument("--sets", nargs="*", default=["an4", "dutch", "libri"])
    parser.add_argument("--raw", nargs="*", default=["french", "spanish", "dutch", "libri"])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        header = ["Set", "Alone, %", "By speaker, %", "Training, CPU s", "Training, MB", "Decoding, CPU s per s"]
        print_table(header, (test_set_row(name, arguments.recipe, Path(folder)) for name in arguments.sets))
        header = ["Raw recordings", "Phrases", "Clips", "Right with --no-reject, %", "Right, %"]
        print_table(header, (raw_row(name, arguments.recipe, Path(folder)) for name in arguments.raw))


if __name__ == "__main__":
    main()
