from dataclasses import replace

import numpy as np
import pytest

from asr_factory.audio.rasta_plp import rasta_plp
from asr_factory.audio.reading import read_audio
from asr_factory.bundle.learned import WHOLE_WORD_METHODS
from asr_factory.scorers.word_models import WordModels
from asr_factory.words.ayllon import Options, is_settled, learn_word_models
from asr_factory.words.margin_strategies import train_margins
from asr_factory.words.options import BY_METHOD

TUNES = {"rise": (400, 900, 2000), "fall": (2000, 900, 400), "dip": (2000, 400, 2000)}
THESIS = Options(start="msa", floor="global", components=3)
VARIANTS = [
    Options(),
    Options(floor="fixed", components=3),
    Options(floor="mean", margin="means", strategy="sf"),
    replace(THESIS, floor="percentile", merge="forward"),
    replace(THESIS, margin="means", strategy="rlm"),
    replace(THESIS, margin="variances", strategy="cbs", margin_rounds=2),
]


def take(label, seed):
    chance = np.random.default_rng(seed)
    pitch = np.repeat([0, *TUNES[label], 0], chance.integers(1500, 2500, 5)) * chance.uniform(0.97, 1.03)
    samples = np.sin(2 * np.pi * np.cumsum(pitch) / 16000) * (pitch > 0)
    return rasta_plp(0.3 * samples + chance.normal(0, 0.003, len(samples)))


@pytest.fixture(scope="module")
def examples():
    return {label: [take(label, seed) for seed in range(4)] for label in TUNES}


@pytest.fixture(scope="module")
def models(examples):
    return learn_word_models(examples)


def heard(models, plp):
    return models.labels[models.scores(plp).argmax()]


@pytest.mark.parametrize("options", VARIANTS)
def test_every_variant_tells_new_takes_apart_and_survives_saving(examples, options):
    models = learn_word_models(examples, options)
    loaded = WordModels.from_arrays(models.labels, models.to_arrays())
    for label in TUNES:
        plp = take(label, 99)
        assert heard(models, plp) == label
        np.testing.assert_array_equal(loaded.scores(plp), models.scores(plp))


@pytest.mark.parametrize("options", VARIANTS)
@pytest.mark.parametrize("frames", [1, 3, 20])
def test_the_poorest_examples_still_give_sound_models(examples, options, frames):
    silent, brief = np.zeros((frames, 45), np.float32), examples["rise"][0][20 : 20 + frames]
    for poor in ({"a": [silent]}, {"a": [silent], "b": [silent]}, {"a": [brief, examples["dip"][0]], "b": [brief]}):
        models = learn_word_models(poor, options)
        loaded = WordModels.from_arrays(models.labels, models.to_arrays())
        assert all(np.isfinite(loaded.scores(plp)).all() for plp in (brief, brief[:0], examples["fall"][0]))


@pytest.mark.parametrize("clips", [[], [np.zeros((0, 45))], [np.zeros((9, 39))], [np.full((9, 45), np.nan)]])
def test_unusable_examples_are_refused_by_label(clips):
    with pytest.raises(ValueError, match="'word'"):
        learn_word_models({"word": clips})


@pytest.mark.parametrize("strategy", ["sf", "rlm", "cbs"])
def test_margin_training_moves_the_new_word_and_widens_no_old_one(examples, models, strategy):
    new = [models.labels.index("fall")]
    plain, trained = (
        models,
        train_margins(models, list(examples.values()), new, Options(margin="means", strategy=strategy)),
    )
    old, _, new = ([each.words[index].mixtures for each in (plain, trained)] for index in (0, 2, 1))
    assert np.array_equal(old[0].variances, old[1].variances) and not np.array_equal(new[0].means, new[1].means)
    np.testing.assert_allclose(new[1].variances / new[0].variances, 1.2 if strategy == "cbs" else 1.1, rtol=1e-5)


@pytest.fixture(scope="module")
def many_words():
    """Twenty-one tunes of two takes each."""
    chance = np.random.default_rng(0)
    tunes = chance.normal(size=(21, 4, 45)).repeat(5, axis=1)
    return {f"w{n}": list((tune + chance.normal(0, 0.5, (2, 20, 45))).astype("f")) for n, tune in enumerate(tunes)}


@pytest.mark.parametrize("method", WHOLE_WORD_METHODS)
def test_a_twenty_first_word_leaves_the_scores_of_the_others(many_words, method):
    options, clip = replace(BY_METHOD[method], passes=2), many_words["w3"][0]
    twenty = learn_word_models(dict(list(many_words.items())[:20]), replace(options, margin="none"))
    grown = learn_word_models(many_words, options, twenty, ["w20"])
    moved = np.flatnonzero(~np.isclose(grown.scores(clip)[:20], twenty.scores(clip), rtol=1e-6))
    assert len(moved) <= (6 if method == "ayllon-cbs" else 0)
    assert heard(grown, many_words["w20"][0]) == "w20"


@pytest.mark.parametrize(("words", "each", "settled"), [(20, 1, True), (5, 4, True), (5, 1, False), (2, 50, False)])
def test_models_are_kept_only_once_they_stand_on_enough_speech(words, each, settled):
    assert is_settled([range(each)] * words) == settled


def test_only_a_word_with_new_examples_is_learned_again(many_words):
    six = dict(list(many_words.items())[:6])
    before = learn_word_models(six)
    after = learn_word_models({"w1": many_words["w9"], "w2": six["w2"]}, earlier=before, changed=["w1"])
    assert after.words[1] is before.words[2] and heard(after, many_words["w9"][0]) == "w1"


def damaged(array):
    yield from (None, array.tolist(), array[:-1], array[None], array.astype(np.float64), array.astype(str))
    for value in (np.nan, np.inf, -1e30) if array.dtype.kind == "f" else (0, -1, array[-1] + 1, 2**31 - 1):
        changed = array.copy()
        changed.flat[-1] = value
        yield changed


def test_every_damaged_array_is_refused(models):
    arrays = models.to_arrays()
    cases = [(name, value) for name, array in arrays.items() for value in damaged(array)]
    cases += [(name, 0 * arrays[name]) for name in ("variances", "stay", "weights")]
    cases += [("stay", np.ones_like(arrays["stay"])), ("weights", arrays["weights"] / 2)]
    for name, value in cases:
        with pytest.raises(ValueError, match="word models"):
            WordModels.from_arrays(models.labels, arrays | {name: value})
    for labels in (["a", "b"], ["a", "a", "b"], ["a", "b", 3]):
        with pytest.raises(ValueError, match="word models"):
            WordModels.from_arrays(labels, arrays)


def test_the_most_extreme_arrays_that_load_score_finitely(examples, models):
    extremes = {"pca_weight": 1e6, "pca_bias": 1e6, "means": -1e6, "variances": 1e-6}
    arrays = models.to_arrays()
    arrays |= {name: np.full_like(arrays[name], value) for name, value in extremes.items()}
    assert np.isfinite(WordModels.from_arrays(models.labels, arrays).scores(examples["dip"][0])).all()


def test_three_takes_of_each_digit_recognize_the_speakers_other_takes(speech):
    def takes(digit, numbers):
        return [
            rasta_plp(read_audio(speech / "digits" / "audio" / f"{digit}_george_{n}.flac").samples) for n in numbers
        ]

    models = learn_word_models({digit: takes(digit, range(3)) for digit in "0123456789"})
    assert sum(heard(models, plp) == digit for digit in models.labels for plp in takes(digit, range(3, 8))) >= 46
