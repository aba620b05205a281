"""Fitting the verifier to its trials."""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from asr_factory.search.verification import Verifier
from asr_factory.seeding.recipe import Verification
from asr_factory.seeding.tuning.verifier_trials import Trials

_NETWORKS, _UNITS = 4, 10  # several small ones, whose log-odds are averaged, are smoother than one
_DIGITS = 4


def fit_verifier(trials: Trials, options: Verification) -> Verifier:
    """Each kind of trial counts as often as `options.mix` says, so that the output is a probability under that mix."""
    measures = np.array([trial.measures for trial in trials.found])
    wanted = np.array([(trial.alone, trial.said) for trial in trials.found])
    mix: dict[str, float] = dict(options.mix.items())
    weights = np.array([mix[trial.kind] / trials.windows[trial.kind] for trial in trials.found])
    weights *= trials.windows["command"]
    mean, spread = measures.mean(axis=0), measures.std(axis=0) + 1e-6
    hidden, output, bias = [], [], np.zeros(2)
    for seed in range(_NETWORKS):
        network = MLPClassifier((_UNITS,), "tanh", solver="lbfgs", alpha=options.ridge, max_iter=150, random_state=seed)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            network.fit((measures - mean) / spread, wanted, weights)
        (first, second), (first_bias, second_bias) = network.coefs_, network.intercepts_
        hidden.append(np.vstack([first / spread[:, None], first_bias - mean / spread @ first]))
        output.append(second / _NETWORKS)
        bias += second_bias / _NETWORKS
    return Verifier(np.hstack(hidden).round(_DIGITS), np.vstack([*output, bias]).round(_DIGITS))
