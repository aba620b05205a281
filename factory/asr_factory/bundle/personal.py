"""What an adapted bundle keeps so that it can be adapted again: the base model, and sums over the person's speech."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from asr_factory.acoustic.mixtures import moment_width
from asr_factory.acoustic.model import AcousticModel
from asr_factory.adaptation.transform_statistics import TransformStatistics
from asr_factory.bundle.checks import array, number, require, strings
from asr_factory.bundle.container import Parts
from asr_factory.bundle.model_parts import model_from_parts, model_to_parts

_BASE = "personal/base/"


class SpeakerStatistics(NamedTuple):
    gaussians: np.ndarray  # float64 (gaussians, moment_width): of the base model's features
    tokens: np.ndarray  # float64 (states,)
    transform: TransformStatistics


@dataclass(frozen=True)
class Personal:
    base: AcousticModel
    statistics: SpeakerStatistics
    digests: tuple[str, ...]  # of the recordings, so that none counts twice


def personal_to_parts(personal: Personal) -> dict[str, Any]:
    sums, tokens, transform = personal.statistics
    seen = np.flatnonzero(sums.any(axis=1)).astype(np.int32)
    return {_BASE + name: value for name, value in model_to_parts(personal.base).items()} | {
        "personal": {"frames": transform.frames, "digests": personal.digests},
        "personal/seen": seen,
        "personal/sums": sums[seen],
        "personal/tokens": tokens,
        "personal/linear": transform.linear,
        "personal/quadratic": transform.quadratic,
    }


def personal_from_parts(parts: Parts, adapted: AcousticModel) -> Personal:
    own = {name.removeprefix(_BASE): value for name, value in parts.items() if name.startswith(_BASE)}
    base = model_from_parts(own, adapted.front_end)
    same = base.phones == adapted.phones and np.array_equal(base.tree.phone_of, adapted.tree.phone_of)
    require(same, "the base model is not the adapted one's")
    gaussians, size = base.mixtures.means.shape
    seen, sums = (
        array(parts, "personal/seen", np.int32, (None,), 0, gaussians - 1),
        np.zeros((gaussians, moment_width(size))),
    )
    sums[seen] = array(parts, "personal/sums", np.float64, (len(seen), sums.shape[1]))
    require((sums[:, 2 * size] >= 0).all(), "a count is negative")
    transform = TransformStatistics(
        number(parts["personal"]["frames"], "the person's frames", 0, 1e12),
        array(parts, "personal/linear", np.float64, (size, size + 1)),
        array(parts, "personal/quadratic", np.float64, (size, size + 1, size + 1)),
    )
    statistics = SpeakerStatistics(sums, array(parts, "personal/tokens", np.float64, (base.tree.states,), 0), transform)
    return Personal(base, statistics, strings(parts["personal"]["digests"], "the recordings' digests"))
