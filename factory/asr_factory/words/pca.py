"""Decorrelating and normalizing frames, with no labels (Ayllón Clemente et al. 2010, 3.1)."""

import numpy as np

from asr_factory.acoustic.projection import Layer

_PRIOR_FRAMES = 200  # of uncorrelated features. One short clip cannot fill a covariance matrix


def principal_components(frames: np.ndarray) -> Layer:
    """Keeps every dimension, and gives each about unit variance."""
    mean, spread = frames.mean(axis=0, dtype=np.float64), np.maximum(frames.std(axis=0, dtype=np.float64), 1e-3)
    standard = (frames - mean) / spread
    correlations = (standard.T @ standard + _PRIOR_FRAMES * np.eye(len(mean))) / (len(frames) + _PRIOR_FRAMES)
    variances, axes = np.linalg.eigh(correlations)
    weight = axes[:, ::-1] / np.sqrt(variances[::-1]) / spread[:, None]
    return Layer((0,), weight.astype(np.float32), (-mean @ weight).astype(np.float32))
