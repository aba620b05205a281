"""Calibrating a seed's confidences: logistic regression on trials with held-out speakers, languages and noises."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from asr_factory.bundle.bundle import Acoustics
from asr_factory.corpus.utterance import Utterance
from asr_factory.phones.tags import tag_of
from asr_factory.search.confidence import Calibration
from asr_factory.search.confidence_features import SENTENCE_MEASURES, WORD_MEASURES
from asr_factory.seeding.material import Material
from asr_factory.seeding.measuring import ported_to
from asr_factory.seeding.noises import cut_noise, split_noises
from asr_factory.seeding.trials import Trial, Trials
from asr_factory.support.progress import advance
from asr_factory.training.augmentation import AugmentedCopy

_MOST_SENTENCES = 60  # of one language
_RIDGE = 1.0
# The mix of clips under which a confidence is a probability. Words among others are rarely a command.
_MIX = {
    "sentence": {"command": 0.5, "other": 0.35, "noise": 0.15},
    "spotted": {"command": 0.1, "other": 0.6, "noise": 0.3},
    "word": {"command": 1.0},
}


def run_trials(acoustics: Acoustics, material: Material, held: Sequence[Utterance]) -> list[Trial]:
    pool, codes = material.pool, sorted({tag_of(utterance.corpus) for utterance in held})
    trials: list[Trial] = []
    noises = [clip for noise in split_noises(material.noises)[1] for draw in (0, 1) for clip in cut_noise(noise, draw)]
    copy = AugmentedCopy(
        0, material.recipe.word_augment, tuple(noise.audio for noise in material.noises if noise.audio)
    )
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
    return Calibration(**{kind: _fit([t for t in trials if t.kind == kind], size) for kind, size in sizes.items()})


def _fit(trials: Sequence[Trial], size: int) -> np.ndarray:
    measures, right = np.array([t.measures[:size] for t in trials]), np.array([t.right for t in trials])
    clips = np.array([trial.clip for trial in trials])
    weights = sum(
        (clips == clip) * share / max(np.mean(clips == clip), 1e-9) for clip, share in _MIX[trials[0].kind].items()
    )
    ridge = _RIDGE * measures.var(axis=0)

    def loss(factors: np.ndarray) -> tuple[float, np.ndarray]:
        odds = measures @ factors
        value = weights @ (np.logaddexp(0, odds) - right * odds) + 0.5 * ridge @ factors**2
        return value, (weights * (expit(odds) - right)) @ measures + ridge * factors

    return np.round(minimize(loss, np.zeros(size), jac=True, method="BFGS").x, 4)
