"""The default recipe on an4 beside a peer, in one run on one machine.

    [KALDI_ROOT=...] python benchmarks/peers.py [--kaldi-script FILE]

With KALDI_ROOT, Kaldi is trained and timed by the baseline script that comes with the recordings. Without it,
Kaldi's stated figures are used, and PocketSphinx decodes the same clips so that there is one measured ratio.
"""

import argparse
import ast
import os
import re
import sys
import tempfile
import time
from pathlib import Path

import pocketsphinx

from asr_factory.audio.reading import read_audio
from asr_factory.search.edit_distance import count_errors
from common import SPEECH, print_table, run, run_program, set_flags, utterances_of

AN4 = SPEECH / "an4"
# Word errors alone and by speaker, training CPU s, decoding CPU s per s. On two cores of an AMD EPYC.
STATED_KALDI = (9.7, 4.9, 372, 0.052)


def ours(work):
    built = run("build", *set_flags("an4"), "-o", work / "bundle", cache=work / "cache")
    alone = run("evaluate", work / "bundle", AN4 / "test.tsv", "--json")
    by_speaker = run("evaluate", work / "bundle", AN4 / "test.tsv", "--json", "--by-speaker").json()["wer"]
    return alone.json()["wer"], by_speaker, built.cpu_seconds, alone.cpu_seconds / alone.json()["audio_seconds"]


def kaldi(script, work):
    options = ["--leaves", 1800, "--gaussians", 9000, "--lm-weight", *range(10, 25, 2)]
    output = run_program([sys.executable, script, AN4, work / "kaldi", *options]).output

    def best(test):
        stages = map(ast.literal_eval, re.findall(rf"^\w+ {test}: .*?(\{{.*)$", output, re.MULTILINE))
        return min(wer for passes in stages for weights in passes.values() for wer, _ in weights.values())

    training, decoding = re.search(r"sat: trained in (\d+)", output), re.search(r"sat alone: ([\d.]+)", output)
    return best("alone"), best("by_speaker"), float(training[1]), float(decoding[1])


def pocketsphinx_stock():
    """Its own English model, so its errors are not like for like."""
    decoder = pocketsphinx.Decoder(dict=str(AN4 / "lexicon.txt"), lm=str(AN4 / "lm.arpa"), loglevel="FATAL")
    errors = words = seconds = 0
    started = time.process_time()
    for utterance in utterances_of(AN4 / "test.tsv"):
        samples = read_audio(utterance.audio).samples
        decoder.start_utt()
        decoder.process_raw((samples * 32767).astype("<i2").tobytes(), full_utt=True)
        decoder.end_utt()
        errors += count_errors(utterance.text.split(), decoder.hyp().hypstr.split() if decoder.hyp() else [])
        words, seconds = words + len(utterance.text.split()), seconds + len(samples) / 16000
    return 100 * errors / words, None, None, (time.process_time() - started) / seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kaldi-script", type=Path, default=SPEECH.parent / "peers" / "kaldi_baseline.py")
    script = parser.parse_args().kaldi_script
    with tempfile.TemporaryDirectory() as folder:
        own = ours(Path(folder))
        if os.environ.get("KALDI_ROOT"):
            peers = {"Kaldi, measured": kaldi(script, Path(folder))}
        else:
            peers = {"Kaldi, as stated": STATED_KALDI, "PocketSphinx, stock model": pocketsphinx_stock()}
    rows = {"asr-factory": own}
    for name, figures in peers.items():
        rows |= {name: figures, f"Ratio to {name}": [b and a / b for a, b in zip(own, figures, strict=True)]}
    header = ["an4", "Alone, %", "By speaker, %", "Training, CPU s", "Decoding, CPU s per s"]
    print_table(header, ([name, *(f"{value:.3g}" if value else "" for value in row)] for name, row in rows.items()))


if __name__ == "__main__":
    main()
