"""The graph index against brute force, on traces of an4's RASTA-PLP. The queries come from other speakers.

python benchmarks/neighbours.py [--sizes 3000 10000 30000 60000]
"""

import argparse
import time

import numpy as np
from threadpoolctl import threadpool_limits

from asr_factory.audio.rasta_plp import rasta_plp, spoken_span
from asr_factory.audio.reading import read_audio
from asr_factory.scorers.exemplars import traces
from asr_factory.scorers.neighbours import BruteForce, GraphIndex
from common import SPEECH, print_table, utterances_of

VOTERS, NEIGHBOURS, QUERIES = 15, 64, 500


def spoken_clips(manifest, frames):
    clips = []
    for utterance in utterances_of(manifest):
        plp = rasta_plp(read_audio(utterance.audio).samples)
        clips.append(plp[spoken_span(plp)])
        frames -= len(clips[-1])
        if frames <= 0:
            break
    return clips


def timed(function, *arguments):
    started = time.process_time()
    return function(*arguments), time.process_time() - started


def recall(found, exact, count):
    return np.mean([np.isin(true[:count], own[:count]).mean() for own, true in zip(found, exact, strict=True)])


def row(points, queries):
    exact, brute_seconds = timed(BruteForce(points).nearest, queries, NEIGHBOURS)
    graph, building = timed(GraphIndex, points)
    found, graph_seconds = timed(graph.nearest, queries, NEIGHBOURS)
    speeds = (f"{1000 * seconds / len(queries):.2f}" for seconds in (brute_seconds, graph_seconds))
    recalls = (f"{100 * recall(found, exact, count):.1f}" for count in (VOTERS, NEIGHBOURS))
    return [len(points), *speeds, f"{building:.1f}", *recalls]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", type=int, nargs="+", default=[3000, 10_000, 30_000, 60_000])
    sizes = parser.parse_args().sizes
    threadpool_limits(1)
    stored = spoken_clips(SPEECH / "an4" / "train.tsv", max(sizes))
    heard = spoken_clips(SPEECH / "an4" / "test.tsv", 20 * QUERIES)
    spread = np.concatenate(stored).std(axis=0)
    points, queries = (np.concatenate([traces(clip / spread, 100) for clip in clips]) for clips in (stored, heard))
    header = ["Traces", "Brute force, ms a query", "Graph, ms a query", "Building, s"]
    header += [f"Recall of {count}, %" for count in (VOTERS, NEIGHBOURS)]
    print_table(header, (row(points[:size], queries[::20]) for size in sizes))


if __name__ == "__main__":
    main()
