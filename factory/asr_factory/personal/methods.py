"""The ways to adapt. A strength is the weight of the base model, in frames.

The adaptive variance floor applies to every method that moves the Gaussians.

These gained no more than `network-map` on five accented speakers and a far room, with an early checkpoint of the seed,
and are left out: copies of each recording in other rooms and noise; pronunciations made from the person's phone
confusions; a ridge regression from the last hidden layer to the states' means; and a change of low rank inside the
encoder, which also took ten times as long.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.context_tree import SILENT
from asr_factory.acoustic.model import AcousticModel
from asr_factory.adaptation.fmllr_estimator import FmllrEstimator
from asr_factory.adaptation.maximum_a_posteriori import map_update
from asr_factory.adaptation.mllr import mllr
from asr_factory.bundle.personal import SpeakerStatistics
from asr_factory.personal.statistics import transformed
from asr_factory.training.maximum_likelihood import Statistics, floored, state_frames
from asr_factory.training.recipe import Floor

_DEPTH = 3  # of the regression tree
_LEAST_FRAMES = 3.0  # for a Gaussian or a transition to be estimated from the person alone
_SPEAKER_PRIOR = 500.0  # for the transform that speaker-adaptive mixtures need under every method


class Method(NamedTuple):
    """Steps in this order. None leaves a step out."""

    name: str
    network: bool = False  # it has no statistics, so it goes on from the bundle as it is, with the new recordings
    fmllr: float | None = None
    mllr: float | None = None
    map: float | None = None
    ml: bool = False
    transitions: bool = False

    @property
    def strength(self) -> dict[str, float]:
        return {step: frames for step in ("fmllr", "mllr", "map") if (frames := getattr(self, step)) is not None}


CANDIDATES = (
    *(Method("fmllr", fmllr=frames) for frames in (250, 1000, 4000)),
    *(Method("mllr", mllr=frames) for frames in (250, 1000, 4000)),
    *(Method("map", map=frames) for frames in (10, 40)),
    *(Method("mllr-map", mllr=one, map=other) for one, other in ((1000, 10), (4000, 40))),
    *(Method("fmllr-map", fmllr=one, map=other) for one, other in ((250, 10), (1000, 10), (1000, 40), (4000, 40))),
    Method("network", network=True),
    Method("network-map", network=True, map=10),
    Method("ml", ml=True),
    Method("ml-transitions", ml=True, transitions=True),
)
# Beside a network, the Gaussians' methods seldom win, so `auto` spends little time on them.
BESIDE_NETWORK = (Method("fmllr-map", fmllr=1000, map=10), Method("mllr-map", mllr=1000, map=10))
NAMES = tuple(dict.fromkeys(method.name for method in CANDIDATES))


class Adapter:
    def __init__(self, base: AcousticModel, floor: Floor) -> None:
        self._base, self._floor, self._fitter = base, floor, FmllrEstimator(base)
        self._is_speech = base.tree.phone_of != SILENT

    def __call__(self, method: Method, statistics: SpeakerStatistics) -> AcousticModel:
        """The result decodes in one pass: the person's transform takes the place of each clip's."""
        base, sums = self._base, statistics.gaussians
        model, mixtures = replace(base, speakers=None), base.mixtures
        if method.fmllr or base.speakers:
            transform = self._fitter.from_statistics(statistics.transform, method.fmllr or _SPEAKER_PRIOR)
            model, sums = with_transform(model, transform), transformed(sums, transform)
        if method.mllr:
            mixtures = mllr(mixtures, sums, self._is_speech, method.mllr, _DEPTH, variances=True)
        if method.map:
            mixtures = map_update(mixtures, sums, method.map)
        if method.ml:
            enough = sums[:, 2 * mixtures.dimension, None] >= _LEAST_FRAMES
            mixtures = map_update(mixtures, sums * enough, 1e-3)
        if method.transitions:
            frames = state_frames(mixtures, Statistics(sums, statistics.tokens))
            own = np.clip(1 - statistics.tokens / np.maximum(frames, 1e-3), 0.05, 0.98)
            model = replace(
                model, self_loop_prob=np.where(frames >= _LEAST_FRAMES, own, base.self_loop_prob).astype(np.float32)
            )
        if mixtures is not base.mixtures:
            mixtures = floored(base, mixtures, statistics.tokens, self._floor)
        return replace(model, mixtures=mixtures)


def with_transform(model: AcousticModel, transform: np.ndarray) -> AcousticModel:
    """Folded into the last layer, where it costs nothing."""
    last = model.layers[-1].then(transform[:, :-1])
    moved = replace(last, bias=last.bias + transform[:, -1].astype(np.float32))
    return replace(model, layers=(*model.layers[:-1], moved))
