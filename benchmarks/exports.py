"""Word errors of Julius and Kaldi on exported an4 models, beside those of our own decoder with the same model.

    python benchmarks/exports.py [--recipes julius default] [--work FOLDER]

The programs must be on the PATH; docs/how-to/export.md says where to get them.
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from common import ROOT, SPEECH, print_table, run, set_flags, utterances_of

sys.path.insert(0, str(ROOT / "tests"))
from exporting.programs import julius_on_audio, julius_on_features, kaldi_on_audio, word_error_rate, write_wavs


def rows(recipe, work):
    test = SPEECH / "an4" / "test.tsv"
    utterances = utterances_of(test)
    said, wavs = {u.id: u.text.lower() for u in utterances}, write_wavs(utterances, work / "wav")
    bundle, julius, kaldi = (work / f"{recipe}.{kind}" for kind in ("bundle", "julius", "kaldi"))
    run("build", *set_flags("an4"), "--recipe", recipe, "--jobs", 1, "-o", bundle)
    yield recipe, "Ours", "audio", run("evaluate", bundle, test, "--json").json()["wer"]
    run("export", bundle, "--to", "kaldi", "-o", kaldi)
    yield recipe, "Kaldi", "audio", word_error_rate(said, kaldi_on_audio(kaldi, wavs, work / f"{recipe}.decoded"))
    run("export", bundle, "--to", "julius", "-o", julius, "--corpus", test)
    if "rawfile" in (julius / "julius.jconf").read_text():
        yield recipe, "Julius", "audio", word_error_rate(said, julius_on_audio(julius, wavs))
    else:
        yield recipe, "Julius", "our features", word_error_rate(said, julius_on_features(julius))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--recipes", nargs="+", default=["julius", "default"])
    parser.add_argument("--work", type=Path, help="keep the bundles and the exports here")
    options = parser.parse_args()
    if missing := [program for program in ("julius", "compile-graph") if not shutil.which(program)]:
        sys.exit(f"Not on the PATH: {', '.join(missing)}")
    with tempfile.TemporaryDirectory() as scratch:
        work = (options.work or Path(scratch)).absolute()
        found = (row for recipe in options.recipes for row in rows(recipe, work))
        print_table(["Recipe", "Decoder", "Input", "Word errors, %"], ((*row[:3], f"{row[3]:.1f}") for row in found))


if __name__ == "__main__":
    main()
