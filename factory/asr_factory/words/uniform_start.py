"""The baseline's first word model: equal segments, then Viterbi, then k-means (Ayllón Clemente 2014, 5.3)."""

from collections.abc import Sequence

import numpy as np

from asr_factory.scorers.trellis import stretched
from asr_factory.scorers.word_models import MOST_STATES, SILENCE_STATES, WordModel
from asr_factory.words.baum_welch import self_loop_prob_for
from asr_factory.words.gaussians import Flooring
from asr_factory.words.options import Options

LEAST_STATES = 4


def uniform_start(spoken: Sequence[np.ndarray], flooring: Flooring, options: Options) -> WordModel:
    """`spoken` holds the examples without their silences."""
    duration = float(np.median([len(clip) for clip in spoken]))
    states = int(np.clip(round(duration / options.frames_per_state), LEAST_STATES, MOST_STATES))
    spoken = [stretched(clip, states) for clip in spoken]
    frames, self_loop_prob = np.concatenate(spoken), self_loop_prob_for(np.full(states, duration / states))
    equal = np.concatenate([np.arange(len(clip)) * states // len(clip) for clip in spoken])
    word = WordModel(flooring.clustered(frames, equal, 1), self_loop_prob)
    scores = np.hstack([np.full((len(frames), SILENCE_STATES), -np.inf, np.float32), word.mixtures.score(frames)])
    paths = [word.align(own)[1] for own in np.split(scores, np.cumsum([len(clip) for clip in spoken[:-1]], dtype=int))]
    return WordModel(
        flooring.clustered(frames, np.concatenate(paths) - SILENCE_STATES, options.components), self_loop_prob
    )
