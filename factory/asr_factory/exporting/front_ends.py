"""Which front ends Kaldi and Julius can compute for themselves."""

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import deltas
from asr_factory.audio.encoder import Encoder
from asr_factory.audio.mfcc import Mfcc
from asr_factory.audio.sliding_cmn import SlidingCmn

_WHOLE_CLIP = 2000  # frames: Julius takes no more
_NO_LOUDNESS = 1e-5  # weights then differ by a part in a thousand


def subtracts_clip_mean(normalizer: SlidingCmn) -> bool:
    covers = min(normalizer.behind, normalizer.ahead) >= _WHOLE_CLIP
    return covers and not normalizer.prior_frames and normalizer.loudness < _NO_LOUDNESS


def beyond_kaldi(model: AcousticModel) -> list[str]:
    """The parts of the front end that it lacks. Precomputed features are Kaldi's own."""
    if isinstance(model.front_end, Encoder):
        return ["the encoder"]
    return ["the layers of a network"] if len(model.layers) > 1 or model.layers[0].rectified else []


def beyond_julius(model: AcousticModel) -> list[str]:
    if not isinstance(model.front_end, Mfcc):
        return ["the encoder" if isinstance(model.front_end, Encoder) else "the precomputed features"]
    layer, plain = model.layers[0], deltas(model.layers[0].inputs)
    is_deltas = layer.offsets == plain.offsets and np.array_equal(layer.weight, plain.weight) and not layer.bias.any()
    transform = [] if is_deltas else ["the transform of the cepstra (LDA, MLLT or fMLLR)"]
    mean = [] if subtracts_clip_mean(model.normalizer) else ["the sliding, weighted mean"]
    return [*mean, *(beyond_kaldi(model) or transform)]
