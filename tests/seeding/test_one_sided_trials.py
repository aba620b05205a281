import numpy as np
import pytest

from asr_factory.search.confidence_features import SENTENCE_MEASURES, WORD_MEASURES
from asr_factory.seeding.calibration import calibrate
from asr_factory.seeding.trials import Trial

KINDS = ["sentence", "spotted", "word"]


def trials(kind, outcomes):
    size = len(SENTENCE_MEASURES if kind == "sentence" else WORD_MEASURES)
    return [Trial(kind, "command", right, np.append(1, np.full(size - 1, float(right)))) for right in outcomes]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("outcomes", "odds"), [([False] * 3, 1 / 4), ([True] * 3, 4), ([], 1)])
def test_trials_that_all_end_alike_give_a_constant_and_a_warning(kind, outcomes, odds, caplog):
    found = calibrate([one for own in KINDS for one in trials(own, outcomes if own == kind else [True, False])])
    weights = getattr(found, kind)
    assert np.exp(weights[0]) == pytest.approx(odds, rel=1e-3) and not weights[1:].any()
    assert all(getattr(found, other)[1:].all() for other in KINDS if other != kind)
    assert caplog.text.count("Hold out more speech") == 1 and f"Every {kind} " in caplog.text
