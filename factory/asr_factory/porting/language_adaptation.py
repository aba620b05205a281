"""MLLR and MAP toward a language, from minutes of its speech."""

from dataclasses import replace

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.adaptation.maximum_a_posteriori import map_update
from asr_factory.adaptation.mllr import mllr
from asr_factory.porting.blending import blend
from asr_factory.porting.voices import trust
from asr_factory.training.maximum_likelihood import accumulate, floored, state_frames
from asr_factory.training.recipe import Floor
from asr_factory.training.training_set import TrainingSet

_MLLR_PRIOR, _MAP_PRIOR = 2000.0, 20.0  # frames
_DEPTH = 3


def adapt_to_language(model: AcousticModel, data: TrainingSet, voices: float, floor: Floor) -> AcousticModel:
    """Silence stays as it is: the corpus's rooms are not the user's."""
    features, is_speech = data.features(model), model.tree.phone_of != SILENT
    columns = [features, data.align(model, features)]
    statistics = data.total(accumulate, columns, model)
    moved = replace(model, mixtures=mllr(model.mixtures, statistics.gaussians, is_speech, _MLLR_PRIOR, _DEPTH))
    statistics = data.total(accumulate, columns, moved)
    learnt = floored(moved, map_update(moved.mixtures, statistics.gaussians, _MAP_PRIOR), statistics.tokens, floor)
    shares = trust(state_frames(learnt, statistics), voices) * is_speech
    return replace(
        model, mixtures=blend(model.mixtures, learnt, shares), tokens=model.tokens + statistics.tokens.astype("f4")
    )
