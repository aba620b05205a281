import itertools
from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.acoustic.context_tree import CENTRE, POSITION, POSITIONS
from asr_factory.acoustic.model import SpeakerSpace
from asr_factory.acoustic.projection import Layer
from asr_factory.bundle.bundle import Acoustics, acoustics_from_parts, acoustics_to_parts
from asr_factory.bundle.container import read_parts, write_parts
from asr_factory.porting.substitution import own_or_plain, substitute
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import PronunciationProbs
from toy import random_mixtures, random_model


def random_seed(rng, splits):
    """Its six phones share three pairs of roots, and its tree also asks about the phone itself."""
    model = random_model(rng, "abc", splits=splits)
    states, groups = model.tree.states, [0, 1, 2, 3, *rng.integers(1, 4, 3)]
    column = np.where(rng.random(splits) < 0.3, CENTRE, model.tree.column).astype(np.int32)
    tree = replace(model.tree, roots=model.tree.roots[groups], column=column, members=rng.random((splits, 7)) < 0.5)
    return replace(
        model,
        phones=("sil", *"abcdef"),
        tree=tree,
        tokens=np.arange(states, dtype=np.float32),
        floored=rng.random(states, np.float32),
        speakers=SpeakerSpace(random_mixtures(rng, states, 3), np.ones((1, 3, 4), np.float32)),
        network=(Layer((0,), rng.standard_normal((3, states), np.float32), rng.standard_normal(states, np.float32)),),
        network_share=0.5,
    )


@given(st.integers(0, 10_000), st.integers(0, 40), st.lists(st.sampled_from("abcdef"), min_size=1, max_size=8))
def test_every_context_keeps_the_states_of_its_sources(number, splits, sources):
    rng = np.random.default_rng(number)
    seed = random_seed(rng, splits)
    ported = substitute(seed, {f"new{index}": source for index, source in enumerate(sources)})
    phones = range(len(ported.phones))
    contexts = np.array(list(itertools.product(phones, phones, phones, range(POSITIONS))))
    theirs = contexts.copy()
    theirs[:, :POSITION] = np.array([0, *map(seed.phones.index, sources)])[contexts[:, :POSITION]]
    new, old = ported.tree.lookup(contexts), seed.tree.lookup(theirs)

    frames = rng.standard_normal((2, 3), np.float32)
    for view in (
        lambda model: model.score(model.scorer_input(frames)).T,
        lambda model: model.unadapted.score(frames).T,
        lambda model: np.stack([model.self_loop_prob, model.tokens, model.floored], axis=1),
    ):
        np.testing.assert_allclose(view(ported)[new], view(seed)[old], atol=1e-4)
    assert (ported.tree.phone_of[new] == contexts[:, [CENTRE]]).all()  # no two phones share a state
    assert len(np.unique(new)) == ported.tree.states == ported.mixtures.states  # and none is out of reach


def test_a_seed_and_its_ports_pass_a_bundles_checks(tmp_path):
    seed = random_seed(np.random.default_rng(0), 30)
    for model in (seed, substitute(seed, {"x": "e"}), substitute(seed, dict(zip("stuvwxyz", "aabcdeff", strict=True)))):
        parts = acoustics_to_parts(Acoustics(model, SearchSettings(), PronunciationProbs()))
        write_parts(tmp_path / "m", parts)
        np.testing.assert_equal(acoustics_to_parts(acoustics_from_parts(read_parts(tmp_path / "m"))), parts)


def test_a_language_gets_its_own_phone_where_the_seed_has_one():
    seed = random_model(np.random.default_rng(0), ["a", "b", "x:a", "y:b"])
    assert [own_or_plain(seed, "x", sound) for sound in "ab"] == ["x:a", "b"]
