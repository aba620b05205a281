"""A calibration as JSON: each weight under the name of its measure."""

from typing import Any

import numpy as np

from asr_factory.bundle.checks import number, require, table
from asr_factory.search.confidence import Calibration
from asr_factory.search.confidence_features import SENTENCE_MEASURES, WORD_MEASURES
from asr_factory.search.verification import CAUSES, VERIFIER_MEASURES, Verifier

_MOST_UNITS = 1000
_MEASURES = {"sentence": SENTENCE_MEASURES, "spotted": WORD_MEASURES, "word": WORD_MEASURES}

# What every calibration has held since format 1, so that one without it is damaged. This never grows.
_FIRST_MEASURES = (
    "constant",
    "phone_doubt",
    "worst_phone_doubt",
    "phone_shortfall",
    "total_shortfall",
    "length",
    "root_shortfall",
    "rushed",
    "above_silence",
    "near_silence",
    "rivals",
    "choices",
)
_REQUIRED = {"sentence": (*_FIRST_MEASURES, "other_speech"), "spotted": _FIRST_MEASURES, "word": _FIRST_MEASURES}


def calibration_to_json(calibration: Calibration) -> dict[str, Any]:
    stated: dict[str, Any] = {
        part: dict(zip(names, weights.tolist(), strict=True))
        for part, names in _MEASURES.items()
        if (weights := getattr(calibration, part)) is not None
    }
    if verifier := calibration.verifier:
        hidden = dict(zip((*VERIFIER_MEASURES, "constant"), verifier.hidden.tolist(), strict=True))
        output = dict(zip(CAUSES, verifier.output.T.tolist(), strict=True))
        stated["verifier"] = {"hidden": hidden, "output": output, "talkative": verifier.talkative.tolist()}
    return stated


def calibration_from_json(stated: dict[str, Any]) -> Calibration:
    """An older calibration may lack what was added since.

    A missing measure gets the weight 0, which leaves every confidence as it was. A missing part keeps the default
    of its field in `Calibration`, None.
    """
    parts = [part for part in _MEASURES if part in stated or part in _REQUIRED]
    verifier = _verifier(table(stated, "verifier")) if "verifier" in stated else None
    return Calibration(**{part: _weights(part, table(stated, part)) for part in parts}, verifier=verifier)


def _verifier(stated: dict[str, Any]) -> Verifier:
    rows = table(stated, "hidden")
    units = len(rows["constant"])
    require(0 < units <= _MOST_UNITS, "the verifier has the wrong size")
    hidden = [_numbers(rows.get(name, [0] * units), units) for name in (*VERIFIER_MEASURES, "constant")]
    output = [_numbers(table(stated, "output")[name], units + 1) for name in CAUSES]
    return Verifier(np.array(hidden), np.array(output).T, _numbers(stated["talkative"], len(CAUSES)))


def _weights(part: str, stated: dict[str, Any]) -> np.ndarray:
    required = _REQUIRED.get(part, ())
    weights = [stated[name] if name in required else stated.get(name, 0.0) for name in _MEASURES[part]]
    return _numbers(weights, len(weights))


def _numbers(weights: Any, count: int) -> np.ndarray:
    require(isinstance(weights, list) and len(weights) == count, "the verifier has the wrong size")
    return np.array([number(weight, "a confidence's weight", -1e3, 1e3) for weight in weights])
