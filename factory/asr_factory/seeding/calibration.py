"""Calibrating a seed's confidences: logistic regression on trials with held-out speakers, languages and noises."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from sklearn.linear_model import LogisticRegression

from asr_factory.bundle.bundle import Acoustics
from asr_factory.corpus.utterance import Utterance
from asr_factory.phones.tags import tag_of
from asr_factory.search.confidence import Calibration
from asr_factory.search.confidence_features import SENTENCE_MEASURES, WORD_MEASURES
from asr_factory.seeding.measuring import ported_to
from asr_factory.seeding.noises import cut_noise, split_noises
from asr_factory.seeding.pool import Pool
from asr_factory.seeding.recipe import SeedRecipe
from asr_factory.seeding.trials import Trial, Trials
from asr_factory.support.progress import advance, log
from asr_factory.training.augmentation import AugmentedCopy

_MOST_SENTENCES = 60  # of one language
_RIDGE = 1.0
# The mix of clips under which a confidence is a probability. Words among others are rarely a command.
_MIX = {
    "sentence": {"command": 0.5, "other": 0.35, "noise": 0.15},
    "spotted": {"command": 0.1, "other": 0.6, "noise": 0.3},
    "word": {"command": 1.0},
}


def run_trials(
    acoustics: Acoustics, recipe: SeedRecipe, pool: Pool, held: Sequence[Utterance], all_noises: Sequence[Utterance]
) -> list[Trial]:
    codes, trials = sorted({tag_of(utterance.corpus) for utterance in held}), list[Trial]()
    noises = [clip for noise in split_noises(all_noises)[1] for draw in (0, 1) for clip in cut_noise(noise, draw)]
    copy = AugmentedCopy(0, recipe.word_augment, tuple(noise.audio for noise in all_noises if noise.audio))
    for number, code in enumerate(codes):
        own = [utterance for utterance in held if tag_of(utterance.corpus) == code]
        texts = [u.words for u in (*own, *pool.utterances) if tag_of(u.corpus) == code]
        lexicon = {word: pool.lexicon[word] for words in texts for word in words}
        ported = replace(acoustics, model=ported_to(acoustics.model, code, lexicon))
        language = Trials(ported, lexicon, texts, copy, np.random.default_rng(number))
        trials += language.run(own[:: len(own) // _MOST_SENTENCES + 1], noises[number :: len(codes)])
        advance("calibrating", number + 1, len(codes))
    return trials


def calibrate(trials: Sequence[Trial]) -> Calibration:
    sizes = {"sentence": len(SENTENCE_MEASURES), "spotted": len(WORD_MEASURES), "word": len(WORD_MEASURES)}
    weights = {}
    for kind, size in sizes.items():
        own = [trial for trial in trials if trial.kind == kind]
        weights[kind] = _fit(own, size) if len({trial.right for trial in own}) == 2 else _constant(own, kind, size)
    return Calibration(weights["sentence"], weights["spotted"], weights["word"])


def _constant(trials: Sequence[Trial], kind: str, size: int) -> np.ndarray:
    """Trials that all end alike weigh no measure. Laplace's rule gives their odds."""
    cause = f"its {len(trials)} trials are all right or all wrong"
    log.warning("Every %s confidence of this seed will be the same: %s. Hold out more speech.", kind, cause)
    right = sum(trial.right for trial in trials)
    return np.round(np.append(np.log((right + 1) / (len(trials) - right + 1)), np.zeros(size - 1)), 4)


def _fit(trials: Sequence[Trial], size: int) -> np.ndarray:
    measures, right = np.array([t.measures[:size] for t in trials]), np.array([t.right for t in trials])
    clips = np.array([trial.clip for trial in trials])
    weights = sum(
        (clips == clip) * share / max(np.mean(clips == clip), 1e-9) for clip, share in _MIX[trials[0].kind].items()
    )
    # The first measure is the constant. The others are standardized, so that the ridge bears on them equally.
    mean, spread = measures[:, 1:].mean(axis=0), np.maximum(measures[:, 1:].std(axis=0), 1e-9)
    fitted = LogisticRegression(C=1 / _RIDGE, tol=1e-8, max_iter=2000)
    fitted.fit((measures[:, 1:] - mean) / spread, right, weights)
    factors = fitted.coef_[0] / spread
    return np.round(np.append(fitted.intercept_ - mean @ factors, factors), 4)
