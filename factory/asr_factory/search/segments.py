"""Where each word and phone of a known transcript lies in a clip."""

from collections.abc import Sequence

import numpy as np

from asr_factory.acoustic.context_tree import CENTRE
from asr_factory.acoustic.model import AcousticModel
from asr_factory.phones.lexicon import Lexicon
from asr_factory.search.alignment import align, join_clips
from asr_factory.search.lattice import Span
from asr_factory.search.transcript_graph import transcript_graphs


def segment(
    model: AcousticModel, features: np.ndarray, words: Sequence[str], lexicon: Lexicon
) -> tuple[list[Span], list[Span]] | None:
    """The words and the phones, without silence. None if the transcript cannot be aligned."""
    graphs = transcript_graphs([[model.indices(lexicon[word]) for word in words]])
    nodes = align(model.unadapted, join_clips([features]), graphs).node
    if not len(nodes):
        return None
    places = graphs.word[nodes]
    return (
        [Span(words[places[start]], start, end) for start, end in _runs(places) if places[start] >= 0],
        [
            Span(model.phones[graphs.contexts[nodes[start], CENTRE]], start, end)
            for start, end in _runs(nodes)
            if places[start] >= 0
        ],
    )


def _runs(values: np.ndarray) -> list[tuple[int, int]]:
    changes = (np.flatnonzero(np.diff(values)) + 1).tolist()
    return list(zip([0, *changes], [*changes, len(values)], strict=True))
