"""What an adapted bundle keeps so that it can be adapted again: the base model, and sums over the person's speech."""

from dataclasses import astuple, dataclass
from typing import Any, NamedTuple

import numpy as np

from asr_factory.acoustic.diag_gmms import moment_width
from asr_factory.acoustic.model import AcousticModel
from asr_factory.adaptation.transform_statistics import TransformStatistics
from asr_factory.bundle.checks import array, number, require, strings, table
from asr_factory.bundle.container import Parts
from asr_factory.bundle.model_parts import model_from_parts, model_to_parts

_BASE = "personal/base/"
_LARGEST = 1e24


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
    same = (base.phones, base.mixtures.dimension) == (adapted.phones, adapted.mixtures.dimension)
    trees = zip(astuple(base.tree), astuple(adapted.tree), strict=True)
    require(same and all(np.array_equal(*pair) for pair in trees), "the base model is not the adapted one's")
    stated = table(parts, "personal")
    gaussians, size = base.mixtures.means.shape
    seen, sums = (
        array(parts, "personal/seen", np.int32, (None,), 0, gaussians - 1),
        np.zeros((gaussians, moment_width(size))),
    )
    sums[seen] = array(parts, "personal/sums", np.float64, (len(seen), sums.shape[1]), -_LARGEST, _LARGEST)
    require((sums[:, 2 * size] >= 0).all(), "a count is negative")
    transform = TransformStatistics(
        number(stated["frames"], "the person's frames", 0, 1e12),
        array(parts, "personal/linear", np.float64, (size, size + 1), -_LARGEST, _LARGEST),
        array(parts, "personal/quadratic", np.float64, (size, size + 1, size + 1), -_LARGEST, _LARGEST),
    )
    tokens = array(parts, "personal/tokens", np.float64, (base.tree.states,), 0, 1e12)
    digests = strings(stated["digests"], "the recordings' digests")
    return Personal(base, SpeakerStatistics(sums, tokens, transform), digests)
