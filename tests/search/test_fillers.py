import itertools

import numpy as np
import pytest

from asr_factory.corpus.utterance import Utterance
from asr_factory.evaluation.scoring import Outcome, score
from asr_factory.lm.sources import from_grammar
from asr_factory.runtime.result import Result
from asr_factory.search.fillers import _PHONE_COST, Fillers
from asr_factory.search.nearest_intent import nearest_intent
from asr_factory.seeding.calibration import _fit
from asr_factory.seeding.trials import Trial

GRAMMAR = """
intents:
  On: {data: [{sentences: ["turn on the light in the {room}"]}]}
  Help: {data: [{sentences: ["help", "I need help now"]}]}
lists:
  room: {values: [hall, kitchen]}
"""


@pytest.fixture
def meanings(tmp_path):
    (tmp_path / "g.yaml").write_text(GRAMMAR)
    return from_grammar(tmp_path / "g.yaml", lambda text: tuple(text.lower().split())).meanings


@pytest.mark.parametrize("seed", range(5))
def test_the_phone_loop_equals_brute_force(seed):
    pooled = np.random.default_rng(seed).normal(0, 3, (6, 3, 2)).astype(np.float32)

    def total(path):
        moves = list(itertools.pairwise([(-1, 1), *path]))
        if path[-1][1] != 1 or not all(b in (a, (a[0], a[1] + 1)) or (a[1], b[1]) == (1, 0) for a, b in moves):
            return -np.inf
        entered = sum(a[1] == 1 and b[1] == 0 and b[0] != 0 for a, b in moves)
        return sum(pooled[time, *place] for time, place in enumerate(path)) - _PHONE_COST * entered

    paths = [[]]
    for _ in pooled:
        paths = [
            [*path, (p, s)]
            for path in paths
            for p in range(3)
            for s in range(2)
            if not s or (path and path[-1][0] == p)
        ]
    best = max(paths, key=total)
    np.testing.assert_allclose(
        Fillers.phone_loop(pooled).loop, [pooled[time, *place] for time, place in enumerate(best)]
    )


@pytest.mark.parametrize(
    ("text", "intent", "slots"),
    [
        ("turn on light kitchen now", None, None),
        ("turn on light in the kitchen", "On", {"room": "kitchen"}),
        ("turn on the the light in hall", "On", {"room": "hall"}),
        ("turn on the light in the", None, None),
        ("i need help", "Help", {}),
        ("need help", None, None),
    ],
)
def test_the_nearest_meaning_is_close_and_makes_up_no_slot(meanings, text, intent, slots):
    found = nearest_intent(meanings, text.split())
    assert (found and found.intent, found and found.slots) == (intent, slots)


def test_errors_in_meaning_are_counted(meanings):
    hall = "turn on the light in the hall"
    cases = [
        (hall, Result("x", "On", {"room": "kitchen"}), {}),
        (hall, Result(), {}),
        ("help", Result("i need help now", "Help"), {}),
        ("please do help", Result("help", "Help"), {"intent": "Help"}),
        ("", Result("help", "Help"), {}),
        ("good morning", Result(), {}),
    ]
    outcomes = [
        Outcome(Utterance("", None, "", "", columns=c, words=tuple(t.split())), t.split(), r.text.split(), r)
        for t, r, c in cases
    ]
    report = score(outcomes, meanings)
    rates = [report[key] for key in ("intent_accuracy", "concept_error_rate", "false_rejects", "false_accepts")]
    assert rates == [75, 50, 25, 50]
    assert report["intervals"]["false_accepts"] == pytest.approx([9.45, 90.55])  # Wilson's, for 1 in 2


def test_calibration_recovers_planted_weights():
    rng, planted = np.random.default_rng(0), np.array([0.5, -2.0, 1.0])
    measures = np.column_stack([np.ones(4000), rng.normal(size=(4000, 2))])
    right = rng.random(4000) < 1 / (1 + np.exp(-measures @ planted))
    trials = [Trial("word", "command", *row) for row in zip(right, measures, strict=True)]
    np.testing.assert_allclose(_fit(trials, 3), planted, atol=0.15)
