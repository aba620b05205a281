"""`learn`'s whole-word methods: percent of clips given the wrong word, with all words in one lesson / one at a time.

python benchmarks/lessons.py [--task digits-own] [--draws 1] [--examples 1 3 10]
"""

import argparse
from itertools import islice

import numpy as np
from threadpoolctl import threadpool_limits

from asr_factory.words.ayllon import is_settled, learn_word_models
from asr_factory.words.options import BY_METHOD
from common import print_table
from ladder import plp_of
from word_tasks import EXAMPLES, TASKS, tasks


def one_at_a_time(examples, options):
    """Lessons before the models are settled leave no trace, since all words are learned again."""
    models = None
    for count in range(1, len(examples) + 1):
        so_far = dict(islice(examples.items(), count))
        if count == len(examples) or is_settled(so_far.values()):
            models = learn_word_models(so_far, options, models)
    return models


def cell(options, task, count, draws):
    wrong = []
    for takes, tests in tasks(task, count, draws):
        examples = {label: list(map(plp_of, own)) for label, own in takes.items()}
        both = learn_word_models(examples, options), one_at_a_time(examples, options)
        wrong += [[m.labels[m.scores(plp_of(clip)).argmax()] != label for m in both] for label, clip in tests]
    return "{:.1f} / {:.1f}".format(*100 * np.mean(wrong, axis=0))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--task", choices=TASKS, default="digits-own")
    parser.add_argument("--draws", type=int, default=1)
    parser.add_argument("--examples", nargs="+", type=int, default=EXAMPLES)
    given = parser.parse_args()
    threadpool_limits(1)
    rows = (
        (method, *(cell(options, given.task, count, given.draws) for count in given.examples))
        for method, options in BY_METHOD.items()
    )
    print_table(["One lesson / one at a time", *(f"{count} examples" for count in given.examples)], rows)


if __name__ == "__main__":
    main()
