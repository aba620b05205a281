"""Training a word together with the silence around it (Ayllón Clemente 2014, 3.4.3 and 4.1.4).

The thesis trains silence like a word. Here all words share it, so no one word's settings apply: it has fixed
transitions, and always the global floor.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.statistics import GaussianStats
from asr_factory.scorers.trellis import stretched
from asr_factory.scorers.word_models import SILENCE_STATES, WordModel, joined
from asr_factory.training.recipe import Floor
from asr_factory.words.forward_backward import expectations
from asr_factory.words.gaussians import Flooring, implied_sums, split_heaviest
from asr_factory.words.k_means import k_means
from asr_factory.words.options import Options

_SILENCE_COMPONENTS = 6
_SILENCE_FLOORING = Flooring(Floor(basis="global"))
_PRIOR_FRAMES = 10.0  # what the model of the pass before counts for in each state, in the MAP pass
_SELF_LOOP_RANGE = (0.2, 0.95)  # one example must not fix a state's duration


class Silence(NamedTuple):
    mixtures: DiagGmms
    counts: np.ndarray  # float32 (gaussians,)


def first_silence(frames: np.ndarray) -> Silence:
    """From frames outside the words."""
    frames = stretched(frames, SILENCE_STATES)
    state = k_means(frames, np.zeros(len(frames), np.int64), SILENCE_STATES)
    if len(np.unique(state)) < SILENCE_STATES:
        state = np.arange(len(frames)) % SILENCE_STATES
    mixtures = _SILENCE_FLOORING.clustered(frames, state, _SILENCE_COMPONENTS)
    return Silence(mixtures, (mixtures.weights * np.bincount(state)[mixtures.state_of]).astype(np.float32))


def self_loop_prob_for(durations: np.ndarray) -> np.ndarray:
    """The self-loops that give the states these mean durations in frames."""
    return np.clip(1 - 1 / np.maximum(durations, 1), *_SELF_LOOP_RANGE).astype(np.float32)


def train_word(
    word: WordModel, silence: Silence, clips: Sequence[np.ndarray], flooring: Flooring, options: Options
) -> tuple[WordModel, Silence]:
    """Passes of maximum likelihood, with Gaussians split on the way, and then one of MAP."""
    clips = [stretched(clip, len(word.self_loop_prob)) for clip in clips]
    accumulated = implied_sums(*silence)
    for done in range(options.passes):
        due = min(options.components, 1 + done * (options.components + 1) // options.passes)
        while np.diff(word.mixtures.first).max() < due:
            word = WordModel(split_heaviest(word.mixtures), word.self_loop_prob)
        prior_frames = _PRIOR_FRAMES if done == options.passes - 1 else 0.0
        word, silence, _ = reestimate(word, silence.mixtures, accumulated, clips, flooring, prior_frames)
    return word, silence


def reestimate(
    word: WordModel,
    silence: DiagGmms,
    accumulated: np.ndarray,
    clips: Sequence[np.ndarray],
    flooring: Flooring,
    prior_frames: float = 0.0,
) -> tuple[WordModel, Silence, float]:
    """One pass, and the log-likelihood before it. `accumulated` holds the moments of the silence heard earlier."""
    found = expectations(joined([silence, word.mixtures]), word.trellis, clips)
    silent, spoken = found.sums[: len(accumulated)] + accumulated, found.sums[len(accumulated) :]
    if prior_frames:
        spoken = spoken + implied_sums(word.mixtures, prior_frames * word.mixtures.weights)
    # With no skips, each clip leaves each state once.
    self_loop_prob = self_loop_prob_for(1 + found.arcs[: len(word.self_loop_prob)] / len(clips))
    counts = GaussianStats(silent, silence.dimension).counts.astype(np.float32)
    updated = Silence(_SILENCE_FLOORING.update(silence, silent), counts)
    return WordModel(flooring.update(word.mixtures, spoken), self_loop_prob), updated, found.log_likelihood
