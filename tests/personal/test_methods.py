from dataclasses import replace

import numpy as np
import pytest

from asr_factory.acoustic.diag_gmms import moments
from asr_factory.adaptation import fmllr
from asr_factory.adaptation.mllr import free_entries
from asr_factory.bundle.bundle import Acoustics
from asr_factory.personal.ageing import slowed
from asr_factory.personal.aligned_utterance import align_utterance
from asr_factory.personal.folds import interval, sentence_folds, word_folds
from asr_factory.personal.methods import CANDIDATES, Adapter
from asr_factory.personal.statistics import statistics_by_fold, total, transformed
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import PronunciationProbs
from asr_factory.training.recipe import Ageing, Floor
from toy import random_model, sample_frames, state_chain

MODEL = random_model(np.random.default_rng(0), "abcdefgh", splits=0, dimension=6, spread=3.0)
LEXICON = {word: (tuple(word),) for word in ("abc", "de", "fgh", "hab", "ced", "gaf")}
VOICE = np.hstack([np.eye(6) + 0.08 * np.random.default_rng(1).normal(size=(6, 6)), np.full((6, 1), 0.7)])


def say(words, seed, frames=6, said=None):
    units = [(0,), *MODEL.indices(said or words), (0,)]
    clean = sample_frames(np.random.default_rng(seed), MODEL.mixtures, np.repeat(state_chain(MODEL, units), frames))
    return align_utterance(MODEL, str(seed), fmllr.apply(VOICE, clean), tuple(words), LEXICON)


def statistics(takes):
    return statistics_by_fold(MODEL, takes, [np.zeros(len(take.frames)) for take in takes], 1)[0]


def misses(model, take):
    """The mean squared distance of the frames from the nearest Gaussian of their states."""
    squares = ((model.features(take.frames)[:, None] - model.mixtures.means) ** 2).sum(axis=2)
    return np.where(model.mixtures.state_of == take.alignment.state[:, None], squares, np.inf).min(axis=1).mean()


@pytest.mark.parametrize("method", [method for method in CANDIDATES if not method.network], ids=str)
def test_every_method_moves_toward_the_voice_and_survives_one_word(method):
    adapter, new = Adapter(MODEL, Floor()), say(["hab", "ced", "gaf"], 99)
    adapted = adapter(method, statistics([say(["abc", "de", "fgh"], seed) for seed in range(30)]))
    assert misses(adapted, new) < 0.9 * misses(MODEL, new)
    thin = adapter(method, statistics([say(["de"], 0, frames=1)]))
    assert np.isfinite(thin.score(thin.features(new.frames))).all()
    assert (thin.mixtures.variances > 0.1 * MODEL.mixtures.variances).all()


def test_statistics_of_two_sittings_add_up_to_those_of_one():
    takes = [say(["abc", "de"], seed) for seed in range(4)]
    parts, whole = total([statistics(takes[:1]), statistics(takes[1:])]), statistics(takes)
    for one, other in zip((*parts[:2], *parts.transform), (*whole[:2], *whole.transform), strict=True):
        np.testing.assert_allclose(one, other, rtol=1e-3, atol=1e-2)


def test_transformed_moments_are_those_of_transformed_frames():
    frames = np.random.default_rng(0).normal(2, 1, (20000, 6)).astype(np.float32)
    sums = [moments(own).sum(axis=0, keepdims=True, dtype=np.float64) for own in (frames, fmllr.apply(VOICE, frames))]
    np.testing.assert_allclose(transformed(sums[0], VOICE), sums[1], rtol=5e-3)


@pytest.mark.parametrize("structure", ["bias", "diagonal", "block", "full"])
def test_a_restricted_transform_is_the_best_of_its_kind(structure):
    found, free = (
        statistics([say(["abc", "de", "fgh"], seed) for seed in range(5)]).transform,
        free_entries(structure, 6),
    )
    best = fmllr.full_transform(found, fmllr.identity(6), found, 0, free)
    np.testing.assert_allclose(best[~free], fmllr.identity(6)[~free], atol=1e-9)
    for step in np.random.default_rng(0).normal(0, 0.02, (20, 6, 7)):
        assert fmllr.objective(found, best + step * free) < fmllr.objective(found, best)


def test_a_wrong_text_fits_like_nonsense():
    assert say(["abc", "de"], 0).misfit < 0.3 < 0.7 < say(["fgh", "gaf"], 0, said=["abc", "de"]).misfit


def test_repeats_of_a_sentence_or_word_share_their_fold():
    takes = [say(words, seed) for seed, words in enumerate([["abc"], ["de", "abc"], ["fgh"], ["abc"]])]
    assert [set(folds) for folds in sentence_folds(takes)] == [{0}, {1}, {2}, {0}]
    assert [(folds[0], folds[-1]) for folds in word_folds(takes[:2])] == [(0, 0), (1, 0)]


def test_the_interval_holds_the_true_gain_about_95_times_in_100():
    draws = np.random.default_rng(0).normal(0.1, 0.2, (1000, 5))
    assert 0.93 < np.mean([low < 10 < high for low, high in (interval(row, np.ones(5)) for row in draws)]) < 0.97


def test_ageing_lengthens_phones_and_pauses():
    aged = slowed(Acoustics(MODEL, SearchSettings(), PronunciationProbs()), Ageing(phones=1.5, pauses=3))
    lengths = (1 - MODEL.self_loop_prob) / (1 - aged.model.self_loop_prob)
    np.testing.assert_allclose(lengths, np.where(MODEL.tree.phone_of == 0, 3, 1.5), rtol=1e-4)
    assert aged.usage == replace(PronunciationProbs(), pause_after=0.75)
