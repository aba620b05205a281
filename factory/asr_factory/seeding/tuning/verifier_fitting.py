"""Fitting the verifier to its trials."""

import warnings

import numpy as np
from sklearn.exceptions import ConvergenceWarning
from sklearn.neural_network import MLPClassifier

from asr_factory.search.verification import CAUSES, Verifier
from asr_factory.seeding.recipe import Verification
from asr_factory.seeding.tuning.verifier_trials import Trials

_NETWORKS, _UNITS = 5, 16  # several small ones, whose log-odds are averaged, are smoother than one
_ITERATIONS = 120
_DIGITS = 4


def fit_verifier(trials: Trials, options: Verification) -> Verifier:
    """Each kind of trial counts as often as `options.mix` says. Bayes' rule then moves talk to its two real rates."""
    measures, causes = np.array([trial.measures for trial in trials.found]), [trial.cause for trial in trials.found]
    mix: dict[str, float] = dict(options.mix.items())
    weights = np.array([trial.weight * mix[trial.kind] / trials.searches[trial.kind] for trial in trials.found])
    mean, spread = measures.mean(axis=0), measures.std(axis=0) + 1e-6
    # One made-up trial of each cause, so that none is missing from a small run.
    inputs = np.vstack([(measures - mean) / spread, np.zeros((len(CAUSES), len(mean)))])
    wanted = [CAUSES.index(cause) for cause in (*causes, *CAUSES)]
    weights = np.append(weights * trials.searches["command"], np.full(len(CAUSES), 0.01))
    hidden, output, bias = [], [], np.zeros(len(CAUSES))
    for seed in range(_NETWORKS):
        network = MLPClassifier((_UNITS,), solver="lbfgs", alpha=options.ridge, max_iter=_ITERATIONS, random_state=seed)
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
            network.fit(inputs.astype(np.float32), wanted, weights)
        (first, second), (first_bias, second_bias) = network.coefs_, network.intercepts_
        hidden.append(np.vstack([first / spread[:, None], first_bias - mean / spread @ first]))
        output.append(second / _NETWORKS)
        bias += second_bias / _NETWORKS
    is_talk, (calm, talkative) = np.equal(CAUSES, "talk"), np.log(np.array(options.talk) / mix["talk"])
    parts = np.hstack(hidden), np.vstack([*output, bias + calm * is_talk]), (talkative - calm) * is_talk
    return Verifier(*(part.round(_DIGITS) for part in parts))
