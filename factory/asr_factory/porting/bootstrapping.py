"""A larger tree and new mixtures from hours of speech. The seed aligns it, and stays as the prior.

The tree grows from the seed's. One from nothing would merge contexts that the seed tells apart, and with them lose
the prior, on which all voices unlike the corpus's depend.
"""

from dataclasses import replace

import numpy as np

from asr_factory.acoustic.copying import with_states
from asr_factory.acoustic.model import AcousticModel
from asr_factory.porting.blending import blend
from asr_factory.porting.voices import trust
from asr_factory.training.maximum_likelihood import accumulate, state_frames
from asr_factory.training.stages import Trainer


def bootstrap(ported: AcousticModel, trainer: Trainer, voices: float) -> AcousticModel:
    learnt, origin = trainer.split_and_iterate(ported, trainer.recipe.lda)
    prior, data = replace(with_states(ported, origin), tree=learnt.tree), trainer.data
    features = data.features(prior)
    statistics = data.total(accumulate, [features, data.align(prior, features)], learnt)
    shares = trust(state_frames(learnt.mixtures, statistics), voices)
    return replace(
        prior,
        mixtures=blend(prior.mixtures, learnt.mixtures, shares),
        self_loop_prob=(prior.self_loop_prob + shares * (learnt.self_loop_prob - prior.self_loop_prob)).astype(
            np.float32
        ),
        tokens=prior.tokens + learnt.tokens,
        floored=learnt.floored,
    )
