"""The ladder of Ayllón's thesis, and Demuynck's exemplars, on RASTA-PLP: percent of clips given the wrong word.

python benchmarks/ladder.py [--draws 5] [--tasks words digits-own digits-others]
"""

import argparse
import sys
from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np
from threadpoolctl import threadpool_limits

from asr_factory.audio.rasta_plp import rasta_plp, spoken_span
from asr_factory.audio.reading import read_audio
from asr_factory.scorers.exemplars import Exemplars
from asr_factory.words.ayllon import learn_word_models
from asr_factory.words.margin_strategies import train_margins
from asr_factory.words.options import Options
from common import print_table
from word_tasks import DRAWS, EXAMPLES, TASKS, tasks

UNIFORM = Options(start="uniform", components=3, passes=10)
# Margin training stands on the global basis, the best of the three on the tuning task.
MSA = replace(UNIFORM, start="msa", floor="global")
RUNGS = {
    "Baseline: uniform start, fixed floor": replace(UNIFORM, floor="fixed"),
    "Mean floor without f(n)": replace(UNIFORM, floor="mean", adaptive=False),
    "Adaptive floor, mean": replace(UNIFORM, floor="mean"),
    "Adaptive floor, percentile": replace(UNIFORM, floor="percentile"),
    "Adaptive floor, global": replace(UNIFORM, floor="global"),
    "MSA walked forward, global floor": replace(MSA, merge="forward"),
    "MSA traced back, global floor": MSA,
    "+ margin on means, SF": replace(MSA, margin="means", strategy="sf"),
    "+ margin on means, RLM": replace(MSA, margin="means", strategy="rlm"),
    "+ margin on means, CBS": replace(MSA, margin="means", strategy="cbs"),
    "+ margin on variances too, RLM": replace(MSA, margin="variances", strategy="rlm"),
    "+ margin on variances too, CBS": replace(MSA, margin="variances", strategy="cbs"),
    "Default: uniform start, shared floor, one Gaussian": Options(),
}


@cache
def plp_of(utterance):
    return rasta_plp(read_audio(utterance.audio).samples)


def word_model_scorers(examples):
    """Margin rungs share the models that they start from."""
    learned = cache(lambda options: learn_word_models(examples, options))
    for name, options in RUNGS.items():
        models = learned(replace(options, margin="none", strategy=UNIFORM.strategy))
        yield name, train_margins(models, list(examples.values()), range(len(examples)), options).scores


def exemplar_scorers(examples):
    """On trimmed frames, standardized over the examples and scaled to unit length."""
    pooled = np.concatenate([plp[spoken_span(plp)] for own in examples.values() for plp in own])
    mean, spread = pooled.mean(axis=0), pooled.std(axis=0)

    def prepared(plp):
        frames = (plp[spoken_span(plp)] - mean) / spread
        return frames / np.linalg.norm(frames, axis=1, keepdims=True)

    exemplars = Exemplars({label: list(map(prepared, own)) for label, own in examples.items()}, 100)
    yield "Exemplars, DTW", lambda plp: exemplars.dtw(prepared(plp))
    yield "Exemplars, k-NN", lambda plp: exemplars.knn(prepared(plp))


def error_rates(task, count, draws):
    wrong = defaultdict(list)
    for takes, tests in tasks(task, count, draws):
        examples = {label: list(map(plp_of, own)) for label, own in takes.items()}
        labels = list(examples)
        for name, scores in (*word_model_scorers(examples), *exemplar_scorers(examples)):
            wrong[name] += [labels[scores(plp_of(utterance)).argmax()] != label for label, utterance in tests]
    rates = {name: f"{100 * np.mean(own):.1f}" for name, own in wrong.items()}
    print(f"{task}, {count} examples:", *rates.values(), file=sys.stderr, flush=True)
    return rates


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=DRAWS)
    parser.add_argument("--tasks", nargs="+", choices=[*TASKS, "tuning"], default=list(TASKS))
    arguments = parser.parse_args()
    threadpool_limits(1)
    columns = [[error_rates(task, count, arguments.draws) for count in EXAMPLES] for task in arguments.tasks]
    rows = ([name, *(" / ".join(rates[name] for rates in column) for column in columns)] for name in columns[0][0])
    header = f"Errors at {' / '.join(map(str, EXAMPLES))} examples"
    print_table([header, *(TASKS.get(task, task) for task in arguments.tasks)], rows)


if __name__ == "__main__":
    main()
