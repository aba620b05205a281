"""Pronunciation and pause probabilities, counted from alignments (after Chen, Xu, Wu and Khudanpur 2015)."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from asr_factory.phones.lexicon import Lexicon
from asr_factory.search.alignment import Alignment
from asr_factory.search.transcript_graph import TranscriptGraphs
from asr_factory.search.vocabulary import PronunciationProbs, Variant
from asr_factory.training.shards import Shard

_PAUSE_PRIOR = 5.0  # tokens


class UsageCounts(NamedTuple):
    """By word and variant."""

    said: Counter[tuple[str, int]]
    followed: Counter[tuple[str, int]]  # by another word; what follows the last one is the editor's doing
    paused: Counter[tuple[str, int]]


def count_usage(graphs: TranscriptGraphs, alignment: Alignment, shard: Shard) -> UsageCounts:
    """From a Viterbi alignment."""
    counts = UsageCounts(Counter(), Counter(), Counter())
    nodes = alignment.node[np.diff(alignment.node, prepend=-1) != 0]
    clips, places = graphs.first_node.searchsorted(nodes, side="right") - 1, graphs.word[nodes]
    ends = np.flatnonzero((places >= 0) & ((np.diff(places, append=-2) != 0) | (np.diff(clips, append=-1) != 0)))
    columns = (clips[ends], places[ends], graphs.variant[nodes[ends]], np.append(places, 0)[ends + 1] < 0)
    for clip, place, variant, pauses in zip(*(column.tolist() for column in columns), strict=True):
        words = shard[clip].words
        key = words[place], variant
        counts.said[key] += 1
        if place < len(words) - 1:
            counts.followed[key] += 1
            counts.paused[key] += pauses
    return counts


def estimate_usage(counts: UsageCounts, lexicon: Lexicon) -> PronunciationProbs:
    overall = float(np.clip((counts.paused.total() + 1) / (counts.followed.total() + 2), 0.05, 0.95))
    heard = {}
    for word in sorted({word for word, _ in counts.said}):
        keys = [(word, variant) for variant in range(len(lexicon[word]))]
        most = max(counts.said[key] for key in keys)
        pauses = [(counts.paused[key] + _PAUSE_PRIOR * overall) / (counts.followed[key] + _PAUSE_PRIOR) for key in keys]
        heard[word] = tuple(
            Variant(phones, _bounded((counts.said[key] + 1) / (most + 1), 1.0), _bounded(pause, 0.98))
            for phones, key, pause in zip(lexicon[word], keys, pauses, strict=True)
        )
    return PronunciationProbs(heard, round(overall, 3))


def _bounded(probability: float, most: float) -> float:
    """Whoever uses the bundle may speak unlike its corpus, so nothing becomes nearly impossible."""
    return round(min(max(probability, 0.02), most), 3)
