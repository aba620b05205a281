"""Speaker-adaptive training: the model learns from frames that each speaker's own transform has moved."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.adaptation import fmllr
from asr_factory.adaptation.fmllr_estimator import FmllrEstimator
from asr_factory.search.alignment import Alignment, Clips
from asr_factory.training.shards import Shard

_LONGEST_TURN = 6000  # frames; a long speaker counts as several, since sessions differ too


def turn_transforms(features: Clips, alignment: Alignment, shard: Shard, model: AcousticModel) -> list[np.ndarray]:
    return [transform for _, transform in _fit_turns(features, alignment, shard, model)]


def adapt_shard(features: Clips, alignment: Alignment, shard: Shard, model: AcousticModel) -> Clips:
    adapted = np.empty_like(features.frames)
    for turn, transform in _fit_turns(features, alignment, shard, model):
        adapted[turn] = fmllr.apply(transform, features.frames[turn])
    return Clips(adapted, features.first.copy())


def _turns(clips: Clips, shard: Shard) -> Iterator[slice]:
    for _, run in groupby(range(len(shard)), lambda clip: shard[clip].speaker):
        own = list(run)
        frames = clips.first[own[-1] + 1] - clips.first[own[0]]
        for part in np.array_split(own, min(len(own), frames // _LONGEST_TURN + 1)):
            yield slice(part[0], part[-1] + 1)


def _fit_turns(
    features: Clips, alignment: Alignment, shard: Shard, model: AcousticModel
) -> Iterator[tuple[slice, np.ndarray]]:
    fitter = FmllrEstimator(model)
    for turn in _turns(features, shard):
        start, end = features.first[turn.start], features.first[turn.stop]
        entries = slice(*alignment.frame.searchsorted([start, end]))
        yield slice(start, end), fitter.fit(features.frames[alignment.frame[entries]], alignment.state[entries])
