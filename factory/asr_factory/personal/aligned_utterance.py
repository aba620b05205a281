"""Forced alignment of one recording, with a measure of how well its transcript fits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from asr_factory.acoustic.context_tree import CENTRE, SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.phones.lexicon import Lexicon
from asr_factory.search.alignment import Alignment, align, join_clips
from asr_factory.search.transcript_graph import Transcript, TranscriptGraphs, transcript_graphs

_BEAM = 2000.0  # a wrong text must be aligned too, to see how wrong it is
_DECOYS = 3
_BLOCK = 1024


@dataclass(frozen=True, eq=False)
class AlignedUtterance:
    id: str
    words: tuple[str, ...]
    frames: np.ndarray  # the front end's
    graphs: TranscriptGraphs
    alignment: Alignment
    misfit: float  # near 0 where the words are the best that can be said of it, near 1 where any would do as well

    @cached_property
    def phones(self) -> np.ndarray:
        """Of each frame."""
        return self.graphs.contexts[self.alignment.node, CENTRE]

    @cached_property
    def places(self) -> np.ndarray:
        """The word of each frame. A pause goes with the word before it."""
        return np.maximum.accumulate(np.maximum(self.graphs.word[self.alignment.node], 0))

    @cached_property
    def said(self) -> list[int]:
        """The phones, in the pronunciations that fit best."""
        starts = np.diff(self.alignment.node, prepend=-1) != 0
        return [phone for phone in self.phones[starts].tolist() if phone != SILENT]


def align_utterance(
    model: AcousticModel, name: str, frames: np.ndarray, words: tuple[str, ...], lexicon: Lexicon
) -> AlignedUtterance | None:
    """None where the clip is too short for its words."""
    model, transcript = model.unadapted, [model.indices(lexicon[word]) for word in words]
    features, graphs = model.features(frames), transcript_graphs([transcript])
    alignment = align(model, join_clips([features]), graphs, beam=_BEAM)
    if not len(alignment.state):
        return None
    decoys = align(model, join_clips([features] * _DECOYS), _decoys(transcript, len(model.phones)), beam=_BEAM)
    paths = np.concatenate([alignment.state, decoys.state]).reshape(-1, len(features))
    own, *others = _shortfalls(model, features, paths)
    return AlignedUtterance(
        name, words, frames, graphs, alignment, float(own / max(np.mean(others), 1e-3)) if others else 1.0
    )


def _decoys(transcript: Transcript, phones: int) -> TranscriptGraphs:
    """Nonsense of the same length, half of it from the transcript's own phones."""
    rng, own = np.random.default_rng(0), [phone for variants in transcript for phone in variants[0]]
    choices = np.concatenate([own, rng.integers(1, phones, len(own) + 2)])
    return transcript_graphs(
        [[rng.choice(choices, min(map(len, variants))).tolist()] for variants in transcript] for _ in range(_DECOYS)
    )


def _shortfalls(model: AcousticModel, features: np.ndarray, paths: np.ndarray) -> np.ndarray:
    """How far each of (paths, frames) falls short of every frame's best state, where that or the path is speech."""
    totals, is_speech = np.zeros(len(paths)), model.tree.phone_of != SILENT
    for first in range(0, len(features), _BLOCK):
        scores, states = model.mixtures.score(features[first : first + _BLOCK]), paths[:, first : first + _BLOCK]
        gaps = scores.max(axis=1) - scores[np.arange(len(scores)), states]
        totals += (gaps * (is_speech[states] | is_speech[scores.argmax(axis=1)])).sum(axis=1)
    return totals
