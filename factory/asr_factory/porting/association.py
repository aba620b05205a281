"""Data-driven association (Caon 4.2.3.2): which of the seed's phones is heard where each target phone is said."""

from collections.abc import Mapping

import numpy as np

from asr_factory.acoustic.context_tree import CENTRE
from asr_factory.acoustic.model import AcousticModel
from asr_factory.lm.sources import word_loop
from asr_factory.porting.knowledge import Source
from asr_factory.search.alignment import Alignment, Clips
from asr_factory.search.decoder import Decoder, SearchSettings
from asr_factory.search.transcript_graph import TranscriptGraphs
from asr_factory.search.vocabulary import Variant
from asr_factory.text import articulation

_LEAST_FRAMES = 30
_LEAD = 3.0  # times as often as the present source
_FARTHEST = 3.0  # by articulatory features; anything further is a mishearing, or a neighbouring phone


def count_associations(
    features: Clips,
    graphs: TranscriptGraphs,
    alignment: Alignment,
    phones: int,
    seed: AcousticModel,
    settings: SearchSettings,
) -> np.ndarray:
    """Frames (target's phones, seed's phones), from aligning the former and recognizing the latter freely."""
    vocabulary = {phone: (Variant((phone,)),) for phone in seed.phones[1:]}
    decoder = Decoder(seed, word_loop(vocabulary).graph, vocabulary, phone_loop=True)
    heard = np.zeros(len(features.frames), np.int64)
    for clip, first in zip(features.each(), features.first, strict=False):
        best = decoder.decode(seed.scorer_input(clip), seed.score, settings).best()
        for span in best.spans if best else ():
            heard[first + span.start : first + span.end] = seed.phone_index[span.word]
    counts = np.zeros((phones, len(seed.phones)))
    np.add.at(counts, (graphs.contexts[alignment.node, CENTRE], heard[alignment.frame]), 1)
    return counts


def associate(
    sources: Mapping[str, Source], counts: np.ndarray, phones: tuple[str, ...], sounds: tuple[str, ...]
) -> dict[str, Source]:
    """Changes a source only on clear evidence, never an override, and never so that two phones in use become one."""
    chosen, said = dict(sources), {phone for phone, row in zip(phones, counts, strict=True) if row.any()}
    for index in np.argsort(-counts.sum(axis=1), kind="stable").tolist():
        phone, row = phones[index], counts[index]
        if phone not in sources or sources[phone].method == "override":
            continue
        best = 1 + int(row[1:].argmax())
        taken = any(source.phones == (sounds[best],) for other, source in chosen.items() if other in said)
        if not taken and row[best] >= max(_LEAST_FRAMES, _LEAD * row[sounds.index(sources[phone].phones[0])]):
            distance = articulation.distance(phone, sounds[best])
            if distance is None or distance <= _FARTHEST:
                chosen[phone] = Source((sounds[best],), distance, "association")
    return chosen
