"""Clips of a word or three, cut out of sentences. Commands are that short, and the pool has few of them."""

from dataclasses import replace

import numpy as np

from asr_factory.corpus.splitting import shuffle_key
from asr_factory.corpus.utterance import Utterance
from asr_factory.files.cache import content_key
from asr_factory.search.alignment import Alignment, Clips
from asr_factory.search.transcript_graph import TranscriptGraphs
from asr_factory.training.shards import Shard

_LEAST_WORDS = 3  # in a sentence that is worth cutting
_SECONDS = (0.3, 1.5)
_PAUSE = 0.15  # seconds of a neighbouring pause that come along
_PAUSE_BONUS = 3.0  # how much likelier a cut in a pause is chosen


def word_times(
    features: Clips, graphs: TranscriptGraphs, alignment: Alignment, shard: Shard, rate: float
) -> list[tuple[str, np.ndarray]]:
    """For each aligned clip, its id and (words, 2) seconds."""
    found, bounds = [], alignment.frame.searchsorted(features.first)
    for clip, utterance in enumerate(shard):
        places = graphs.word[alignment.node[bounds[clip] : bounds[clip + 1]]]
        spoken, wanted = np.flatnonzero(places >= 0), np.arange(len(utterance.words))
        if len(spoken):
            first, last = places[spoken].searchsorted(wanted), places[spoken].searchsorted(wanted, "right") - 1
            found.append((utterance.id, np.stack([spoken[first], spoken[last] + 1], axis=1) / rate))
    return found


def cut_words(utterance: Utterance, times: np.ndarray, number: int) -> list[Utterance]:
    """One or two stretches, the same for the same `number`."""
    gaps = np.minimum(_PAUSE, np.append(times[:, 0], utterance.seconds) - np.append(0, times[:, 1]))
    spans = [
        (first, last)
        for first in range(len(times))
        for last in range(first, min(first + 3, len(times)))
        if _SECONDS[0] <= times[last, 1] - times[first, 0] <= _SECONDS[1]
    ]
    if len(times) < _LEAST_WORDS or not spans:
        return []
    odds = np.array([_PAUSE_BONUS ** (gaps[[a, b + 1]] > 0.02).sum() / (b - a + 1) ** 2 for a, b in spans])
    rng, clips = np.random.default_rng(list(shuffle_key(utterance.id, number))), []
    for choice in rng.choice(len(spans), min(2, len(spans)), replace=False, p=odds / odds.sum()):
        first, last = spans[choice]
        start, end = float(times[first, 0] - gaps[first]), float(times[last, 1] + gaps[last + 1])
        offset, name = utterance.start or 0.0, f"{utterance.id}/{first}-{last}"
        clips.append(
            replace(
                utterance,
                id=name,
                start=offset + max(0.0, start),
                end=offset + end,
                words=utterance.words[first : last + 1],
                seconds=end - start,
                digest=content_key(utterance.digest, round(start, 3), round(end, 3)),
            )
        )
    return clips
