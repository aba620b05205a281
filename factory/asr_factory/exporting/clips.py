"""The utterances of a corpus, as both toolkits' files need them."""

from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.corpus.utterance import Utterance
from asr_factory.phones.lexicon import Lexicon
from asr_factory.search.alignment import align, join_clips
from asr_factory.search.transcript_graph import transcript_graphs


class PhoneSpan(NamedTuple):
    context: tuple[int, int, int, int]  # left, centre, right, position
    word: int  # its place in the transcript, or -1 for a pause
    start: int
    steps: np.ndarray  # (frames,): the phone's state in each frame. In a pause they may start over


class Clip(NamedTuple):
    utterance: Utterance
    frames: np.ndarray  # the front end's
    features: np.ndarray  # the mixtures'
    phones: list[PhoneSpan]  # empty if it cannot be aligned


def aligned_clip(model: AcousticModel, utterance: Utterance, frames: np.ndarray, lexicon: Lexicon) -> Clip:
    features = model.features(frames)
    if not utterance.words or not all(word in lexicon for word in utterance.words):
        return Clip(utterance, frames, features, [])
    graphs = transcript_graphs([[model.indices(lexicon[word]) for word in utterance.words]])
    path = align(model.unadapted, join_clips([features]), graphs)
    starts = np.flatnonzero(np.diff(path.node, prepend=-1))
    spans = [
        PhoneSpan(tuple(graphs.contexts[node].tolist()), int(graphs.word[node]), int(start), steps)
        for node, start, steps in zip(path.node[starts], starts, np.split(path.step, starts)[1:], strict=True)
    ]
    return Clip(utterance, frames, features, spans)
