"""A calibration as JSON: each weight under the name of its measure."""

from typing import Any

import numpy as np

from asr_factory.bundle.checks import number
from asr_factory.search.confidence import Calibration
from asr_factory.search.confidence_features import SENTENCE_MEASURES, WORD_MEASURES

_MEASURES = {"sentence": SENTENCE_MEASURES, "spotted": WORD_MEASURES, "word": WORD_MEASURES}


def calibration_to_json(calibration: Calibration) -> dict[str, Any]:
    return {
        part: dict(zip(names, getattr(calibration, part).tolist(), strict=True)) for part, names in _MEASURES.items()
    }


def calibration_from_json(stated: dict[str, Any]) -> Calibration:
    return Calibration(
        **{
            part: np.array([number(stated[part][name], "a confidence's weight", -1e3, 1e3) for name in names])
            for part, names in _MEASURES.items()
        }
    )
