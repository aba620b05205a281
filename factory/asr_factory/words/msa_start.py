"""A first word model from the generic HMM: retrain, prune, decode, and align (Ayllón Clemente 2014, 5.2).

The thesis cuts a long sequence at its end, and takes transitions from the cost matrix, which has no self-loops. Here
states are thinned or repeated evenly, and self-loops start from the word's duration.
"""

from collections.abc import Sequence

import numpy as np

from asr_factory.scorers.trellis import stretched
from asr_factory.scorers.word_models import MOST_STATES, WordModel, some_states
from asr_factory.words.baum_welch import self_loop_prob_for
from asr_factory.words.ergodic import Ergodic, pruned, retrained
from asr_factory.words.gaussians import Flooring
from asr_factory.words.options import Options
from asr_factory.words.sequence_alignment import merged_sequence
from asr_factory.words.uniform_start import LEAST_STATES

_FRAMES_PER_STATE = (2, 8)  # the fewest and the most. The thesis's limit of 25 states would not hold a phrase


def msa_start(spoken: Sequence[np.ndarray], flooring: Flooring, generic: Ergodic, options: Options) -> WordModel:
    """`spoken` holds the examples without their silences."""
    model = pruned(retrained(generic, spoken, flooring)[0], spoken)
    model = retrained(model, spoken, flooring)[0]
    states = np.array(merged_sequence(model.decode(spoken), forward=options.merge == "forward"))
    duration = int(np.median([len(clip) for clip in spoken]))
    most, least = (int(np.clip(duration // frames, LEAST_STATES, MOST_STATES)) for frames in _FRAMES_PER_STATE)
    if len(states) > most:
        states = states[np.linspace(0, len(states) - 1, most).round().astype(int)]
    states = stretched(states, least)
    return WordModel(
        some_states(model.mixtures, states), self_loop_prob_for(np.full(len(states), duration / len(states)))
    )
