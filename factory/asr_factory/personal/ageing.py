"""The middle step of the elderly cascade: from the general model toward older speakers at large.

Longer phones and pauses gained nothing on actors of 57 to 66, so the recipe `elderly` leaves both factors at 1.
"""

from dataclasses import replace

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.bundle.bundle import Acoustics
from asr_factory.search.vocabulary import PronunciationProbs
from asr_factory.training.recipe import Ageing


def slowed(acoustics: Acoustics, options: Ageing) -> Acoustics:
    """Longer phones, and more and longer pauses inside a command."""
    model, usage = acoustics.model, acoustics.usage
    factors = np.where(model.tree.phone_of == SILENT, options.pauses, options.phones)
    self_loop_prob = (1 - (1 - model.self_loop_prob) / factors).astype(np.float32)

    def likelier(pause: float) -> float:
        return min(0.99, options.pauses * pause / (options.pauses * pause + 1 - pause))

    heard = {
        word: tuple(variant._replace(pause_after=likelier(variant.pause_after)) for variant in variants)
        for word, variants in usage.heard.items()
    }
    return replace(
        acoustics,
        model=replace(model, self_loop_prob=self_loop_prob),
        usage=PronunciationProbs(heard, likelier(usage.pause_after)),
    )
