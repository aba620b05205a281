"""Keeping a seed's Gaussians beside those that a few voices trained, so that other voices lose next to nothing."""

import numpy as np

from asr_factory.acoustic.diag_gmms import DiagGmms

_NEGLIGIBLE = 0.02


def blend(prior: DiagGmms, learnt: DiagGmms, shares: np.ndarray) -> DiagGmms:
    """`shares` (states,) is the weight of the learnt Gaussians. A side with a negligible one is left out."""
    shares = np.where(shares < _NEGLIGIBLE, 0, np.where(shares > 1 - _NEGLIGIBLE, 1, shares))
    weights = np.concatenate([prior.weights * (1 - shares)[prior.state_of], learnt.weights * shares[learnt.state_of]])
    states = np.concatenate([prior.state_of, learnt.state_of])
    order = np.argsort(states, kind="stable")
    order = order[weights[order] > 0]
    return DiagGmms(
        np.searchsorted(states[order], np.arange(prior.states + 1)).astype(np.int32),
        np.maximum(weights[order], 1e-12).astype(np.float32),
        np.concatenate([prior.means, learnt.means])[order],
        np.concatenate([prior.variances, learnt.variances])[order],
    )
