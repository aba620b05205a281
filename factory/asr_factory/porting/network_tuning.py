"""Fine-tuning a seed's network to a language. Most of an encoder seed's score comes from it, not from the Gaussians."""

import math

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.adaptation.fine_tuning import Example, can_fine_tune, fine_tune
from asr_factory.search.alignment import Alignment, Clips
from asr_factory.training.training_set import TrainingSet

_MOST_SECONDS = 1800.0  # all frames are in memory at once; of more audio, clips are taken evenly
_MOST_STEPS = 1500


def tune_network(model: AcousticModel, data: TrainingSet) -> AcousticModel:
    """A model whose Gaussians read no network stays as it is."""
    return tuned_on(model, examples_of(model, data)) if can_fine_tune(model) else model


def examples_of(model: AcousticModel, data: TrainingSet) -> list[Example]:
    columns = [data.frames, data.align(model, data.features(model))]
    return data.total(aligned_examples, columns, clip_step(data.seconds))


def tuned_on(model: AcousticModel, examples: list[Example]) -> AcousticModel:
    """The output layer learns too, so that phones with one source in the seed can part."""
    return fine_tune(model, examples, _MOST_STEPS, with_output=True) if examples else model


def clip_step(seconds: float) -> int:
    return max(1, math.ceil(seconds / _MOST_SECONDS))


def aligned_examples(frames: Clips, alignment: Alignment, step: int = 1) -> list[Example]:
    """Every `step`-th of the clips that could be aligned."""
    states = np.split(alignment.state, np.searchsorted(alignment.frame, frames.first[1:-1]))
    aligned = [(clip, own) for clip, own in zip(frames.each(), states, strict=True) if len(own)]
    return [Example(np.array(clip), np.array(own)) for clip, own in aligned[::step]]
