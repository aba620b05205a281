"""The teacher's Gaussians, moved by MAP to the tuned features of fresh mixtures."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.linear_classifier import NETWORK_SCALE
from asr_factory.acoustic.model import AcousticModel
from asr_factory.adaptation.maximum_a_posteriori import map_update
from asr_factory.search.alignment import Alignment, Clips, join_clips
from asr_factory.seeding.recipe import Tuning
from asr_factory.seeding.tuning.labels import NO_STATE
from asr_factory.seeding.tuning.mixtures import ABSENT, Mixer
from asr_factory.support.progress import advance
from asr_factory.training.maximum_likelihood import accumulate, floored
from asr_factory.training.recipe import Floor
from asr_factory.training.workers import Workers

_WINDOW, _WINDOWS_PER_SHARD = 200, 50
_FIRST_SEED = 1 << 31  # so that the windows are not those that the network saw
_ITERATIONS = 3
_SILENT_RUN = 25  # frames for which one state of silence stands for nobody


class _Labelled(NamedTuple):
    frames: np.ndarray
    first: np.ndarray
    state: np.ndarray


def fit_gaussians(model: AcousticModel, mixer: Mixer, options: Tuning, floor: Floor, workers: Workers) -> AcousticModel:
    """The teacher's have seen far more speech than these, and the features were held close to its own."""
    clips = [clip for clip in mixer.clips if clip.frames["state"][0] != NO_STATE]
    transcribed = replace(
        mixer, clips=clips, options=mixer.options.model_copy(update={"clean": options.gaussian_clean})
    )
    frames = options.gaussian_hours * 3600 * model.front_end.frames_per_second
    numbers = range(_FIRST_SEED, _FIRST_SEED + max(1, round(frames / _WINDOW / _WINDOWS_PER_SHARD)))
    labelled = workers.derive(_shard, [numbers], transcribed, model)
    features, alignments = workers.derive(_features, [labelled]), workers.derive(_alignment, [labelled])
    teacher, (output,) = model, model.network
    for iteration in range(_ITERATIONS):
        statistics = workers.total(accumulate, [features, alignments], model)
        moved = map_update(teacher.mixtures, statistics.gaussians, options.gaussian_prior)
        model = replace(model, mixtures=floored(teacher, moved, statistics.tokens, floor))
        advance("gaussians", iteration + 1, _ITERATIONS)
    sharper = output.then(NETWORK_SCALE * np.eye(model.tree.states))
    return replace(model, network=(sharper,), network_share=options.network_share)


def _shard(number: int, mixer: Mixer, model: AcousticModel) -> _Labelled:
    rng = np.random.default_rng(number)
    windows = [mixer.window(_WINDOW, rng) for _ in range(_WINDOWS_PER_SHARD)]
    features = join_clips([model.features(model.front_end.frames(window.samples)) for window in windows])
    state, silent = np.concatenate([window.frames["state"] for window in windows]), np.flatnonzero(mixer.is_silent)
    nobody = silent[np.arange(len(state)) // _SILENT_RUN % len(silent)]
    return _Labelled(*features, np.where(state == ABSENT, nobody, state).astype(np.int32))


def _features(labelled: _Labelled) -> Clips:
    return Clips(labelled.frames, labelled.first)


def _alignment(labelled: _Labelled) -> Alignment:
    state = labelled.state
    frame, unused = np.arange(len(state), dtype=np.int32), np.zeros(len(state), np.int32)
    entered = (np.diff(state, prepend=-1) != 0).astype(np.float32)
    return Alignment(frame, unused, unused, state, np.ones_like(entered), entered, np.zeros(len(labelled.first) - 1))
