"""A softmax layer over a model's states, for training the layers below it."""

from dataclasses import replace

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.acoustic.projection import Layer

NETWORK_SCALE = 5.5  # on a tuned seed's log-likelihoods, which makes them as sharp as the Gaussians'
_GAUSSIAN_SCALE = 0.35  # they are overconfident


def log_priors(model: AcousticModel) -> np.ndarray:
    """(states,): each state's share of the frames that the model was trained on."""
    frames = (model.tokens + 1) / (1 - model.self_loop_prob)
    return np.log(frames / frames.sum())


def output_layer(model: AcousticModel, classifier: Layer) -> Layer:
    """The inverse of `state_classifier`, for a model with an output layer."""
    bias = (NETWORK_SCALE * (classifier.bias - log_priors(model))).astype(np.float32)
    return replace(classifier, weight=classifier.weight * NETWORK_SCALE, bias=bias)


def state_classifier(model: AcousticModel) -> Layer:
    """From features to the states' log-odds: the model's output layer, or else one made from its Gaussians."""
    if model.network:
        (output,) = model.network
        bias = (output.bias / NETWORK_SCALE + log_priors(model)).astype(np.float32)
        return replace(output, weight=output.weight / NETWORK_SCALE, bias=bias)
    # As if each state were one Gaussian, and all shared their variances.
    mixtures, weights = model.mixtures, model.mixtures.weights[:, None]
    means = np.add.reduceat(weights * mixtures.means, mixtures.first[:-1])
    squares = np.add.reduceat(weights * (mixtures.variances + mixtures.means**2), mixtures.first[:-1])
    weight = _GAUSSIAN_SCALE * means / (squares - means**2).mean(axis=0)
    bias = log_priors(model) - 0.5 * (weight * means).sum(axis=1)
    return Layer((0,), weight.T.astype(np.float32, order="C"), bias.astype(np.float32))
