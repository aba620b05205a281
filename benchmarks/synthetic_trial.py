"""Does `build --trial` agree with real speech? The same phrases from espeak and from people, on the default seed.

python benchmarks/synthetic_trial.py
"""

import json
import tempfile
from pathlib import Path

from scipy.stats import spearmanr
from threadpoolctl import threadpool_limits

import asr_factory
from asr_factory.api.build import report_path
from common import SPEECH, print_table, seed_bundle, utterances_of, write_manifest, write_phrases

CLIPS = 20  # of each phrase
SETS = (SPEECH / "words" / "test.tsv", SPEECH.parent / "home" / "calls" / "all.tsv")


def rows(corpus, work):
    utterances = utterances_of(corpus)
    texts = dict.fromkeys(utterance.text for utterance in utterances)
    some = [utterance for text in texts for utterance in [u for u in utterances if u.text == text][:CLIPS]]
    bundle = seed_bundle("en", "encoder", work, grammar=write_phrases(work / "phrases.txt", some), trial=True)
    real = asr_factory.evaluate(bundle, write_manifest(work / "clips.tsv", some))["utterances"]
    for row in json.loads(report_path(bundle).read_bytes())["readiness"]["trial"]["tried"]:
        right = [not clip["errors"] for clip in real if clip["reference"] == row["text"]]
        yield row["text"], round(100 * row["right"] / row["takes"]), round(100 * sum(right) / len(right))


def main():
    threadpool_limits(1)
    with tempfile.TemporaryDirectory() as folder:
        table = [row for corpus in SETS for row in rows(corpus, Path(folder))]
    _, synthetic, real = zip(*table, strict=True)
    means = "Mean", round(sum(synthetic) / len(table)), round(sum(real) / len(table))
    print_table(["Right, %", "Synthetic", "Real"], [*table, means])
    print(f"\nRank correlation: {spearmanr(synthetic, real).statistic:.2f}")


if __name__ == "__main__":
    main()
