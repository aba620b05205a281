import itertools

import numpy as np
import pytest
from hmmlearn.hmm import GaussianHMM
from scipy.special import logsumexp

from asr_factory.search.alignment import align, join_clips
from asr_factory.search.segments import segment
from asr_factory.search.transcript_graph import transcript_graphs
from toy import all_paths, random_model, sample_frames, state_chain, with_pauses

TRANSCRIPT = [[(1, 2), (3,)], [(2,), (1, 3)]]


def brute_force(model, frames):
    scores = model.mixtures.score(frames)
    return [
        path
        for pronunciations in itertools.product(*TRANSCRIPT)
        for units, _ in with_pauses(pronunciations, len(frames) // 2)
        for path in all_paths(model, scores, state_chain(model, units))
    ]


@pytest.mark.parametrize("seed", range(6))
def test_viterbi_and_forward_backward_equal_brute_force(seed):
    rng = np.random.default_rng(seed)
    model, frames = random_model(rng), rng.normal(size=(10, 3)).astype(np.float32)
    scores, paths = map(np.array, zip(*brute_force(model, frames), strict=True))
    clips, graphs = join_clips([frames]), transcript_graphs([TRANSCRIPT])

    best = align(model, clips, graphs)
    assert best.log_likelihood[0] == pytest.approx(scores.max(), abs=1e-3)
    assert best.state.tolist() == paths[scores.argmax()].tolist()

    soft, shares = align(model, clips, graphs, soft=True), np.exp(scores - logsumexp(scores))
    assert soft.log_likelihood[0] == pytest.approx(logsumexp(scores), abs=1e-3)
    found, expected = np.zeros((2, len(frames), model.tree.states))
    np.add.at(found, (soft.frame, soft.state), soft.weight)
    np.add.at(expected, (np.arange(len(frames)), paths), shares[:, None])
    np.testing.assert_allclose(found, expected, atol=1e-3)
    assert soft.entered.sum() == pytest.approx(shares @ (1 + (np.diff(paths) != 0).sum(axis=1)), abs=1e-2)


def test_posteriors_equal_hmmlearns():
    rng = np.random.default_rng(0)
    model = random_model(rng, splits=0, most=1, spread=0.7)
    chain = state_chain(model, [(0,), (1, 2, 3), (0,)])
    frames = sample_frames(rng, model.mixtures, np.repeat(chain, 4))
    graphs = transcript_graphs([[[(1, 2, 3)]]])
    # Both pauses once each: a plain chain. hmmlearn may end anywhere, so a far last frame pins it to an exit state.
    graphs = graphs._replace(
        may_start=np.arange(5) == 0,
        may_end=np.arange(5) == 4,
        first_arc=np.int32([0, 1, 2, 3, 4, 4]),
        arc_target=np.int32([1, 2, 3, 4]),
    )
    oracle, self_loop_prob = GaussianHMM(len(chain) + 1), np.append(model.self_loop_prob[chain].astype(float), 1)
    oracle.startprob_, oracle.transmat_ = (
        np.eye(len(self_loop_prob))[0],
        np.diag(self_loop_prob) + np.diag(1 - self_loop_prob[:-1], 1),
    )
    oracle.means_ = np.vstack([model.mixtures.means[chain], np.full(3, 1000)])
    oracle.covars_ = np.vstack([model.mixtures.variances[chain], np.ones(3)])
    extended = np.vstack([frames, np.full(3, 1000)])

    soft, found = align(model, join_clips([frames]), graphs, soft=True), np.zeros((len(frames), len(chain)))
    found[soft.frame, 2 * soft.node + soft.step] = soft.weight
    np.testing.assert_allclose(found, oracle.predict_proba(extended)[:-1, :-1], atol=1e-3)
    best = align(model, join_clips([frames]), graphs)
    assert (2 * best.node + best.step).tolist() == oracle.predict(extended)[:-1].tolist()


@pytest.mark.parametrize("soft", [False, True])
@pytest.mark.parametrize("length", [0, 1, 3])
def test_a_clip_too_short_for_its_transcript_harms_no_other(soft, length):
    rng = np.random.default_rng(0)
    model, frames = random_model(rng), rng.normal(size=(12, 3)).astype(np.float32)
    alone = align(model, join_clips([frames]), transcript_graphs([TRANSCRIPT]), soft)
    both = align(model, join_clips([frames[:length], frames]), transcript_graphs([TRANSCRIPT] * 2), soft)
    assert both.log_likelihood.tolist() == [-np.inf, alone.log_likelihood[0]]
    assert (both.frame - length).tolist() == alone.frame.tolist()


def test_segments_give_the_variant_and_the_times_that_were_spoken():
    rng = np.random.default_rng(0)
    model = random_model(rng, dimension=12, spread=3)
    frames = sample_frames(rng, model.mixtures, np.repeat(state_chain(model, [(0,), (3,), (0,), (1, 3), (1, 3)]), 5))
    lexicon = {"x": (("a", "b"), ("c",)), "y": (("b",), ("a", "c"))}
    words, phones = segment(model, frames, ["x", "y", "y"], lexicon)
    assert words == [("x", 10, 20), ("y", 30, 50), ("y", 50, 70)]
    assert phones == [("c", 10, 20), ("a", 30, 40), ("c", 40, 50), ("a", 50, 60), ("c", 60, 70)]
