"""Models whose states are copies of another's."""

from dataclasses import replace

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.acoustic.model import AcousticModel


def with_states(model: AcousticModel, origin: np.ndarray) -> AcousticModel:
    """State s becomes a copy of `origin[s]`. The caller brings a tree that fits."""
    speakers, network = model.speakers, model.network
    if network:
        last = replace(network[-1], weight=network[-1].weight.take(origin, axis=1), bias=network[-1].bias[origin])
        network = (*network[:-1], last)
    return replace(
        model,
        mixtures=_copied_mixtures(model.mixtures, origin),
        self_loop_prob=model.self_loop_prob[origin],
        tokens=model.tokens[origin],
        speakers=speakers and replace(speakers, first_pass=_copied_mixtures(speakers.first_pass, origin)),
        network=network,
        floored=None if model.floored is None else model.floored[origin],
    )


def _copied_mixtures(mixtures: DiagGmms, origin: np.ndarray) -> DiagGmms:
    sizes = np.diff(mixtures.first)[origin]
    first = np.concatenate([[0], np.cumsum(sizes)]).astype(np.int32)
    rows = np.arange(first[-1]) + np.repeat(mixtures.first[origin] - first[:-1], sizes)
    return DiagGmms(first, mixtures.weights[rows], mixtures.means[rows], mixtures.variances[rows])
