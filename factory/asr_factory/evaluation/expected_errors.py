"""The word errors to expect on real speech, as a prediction interval over the languages that a seed was measured on.

The model is a least-squares line from one measure of coverage to the log of the error rate, or a constant if no measure
predicts left-out languages better. `benchmarks/expected_errors.py` measures the languages and stores the fit.
Run it again after training the seeds.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from math import exp, log, sqrt
from typing import Any

import numpy as np

from asr_factory.evaluation.seed_coverage import MEASURES
from asr_factory.files.decoding import read_text
from asr_factory.files.shipped import shipped

FITS = "expected_errors.json"  # beside the shipped seeds
LEVEL = 0.9  # of the prediction interval

Row = Mapping[str, Any]  # a language's `wer`, and its coverage by each of MEASURES


@dataclass(frozen=True)
class Fit:
    measure: str | None  # None for the constant
    languages: int
    mean_log_wer: float
    margin: float  # the residuals' standard deviation, times Student's t for LEVEL
    slope: float = 0.0
    mean_coverage: float = 0.0
    coverage_scatter: float = 1.0  # the sum of squares about the mean

    def log_wer(self, coverage: Row) -> float:
        return self.mean_log_wer + self.slope * self._offset(coverage)

    def interval(self, coverage: Row) -> tuple[float, float]:
        """In percent, at most 100. It widens away from the languages that were measured."""
        half = self.margin * sqrt(1 + 1 / self.languages + self._offset(coverage) ** 2 / self.coverage_scatter)
        middle = self.log_wer(coverage)
        return min(exp(middle - half), 100.0), min(exp(middle + half), 100.0)

    def _offset(self, coverage: Row) -> float:
        return float(coverage[self.measure] - self.mean_coverage) if self.measure else 0.0


def fit_line(rows: Sequence[Row], measure: str | None) -> Fit:
    from scipy.special import stdtrit

    errors = np.log([row["wer"] for row in rows])
    covered = np.array([row[measure] if measure else 0.0 for row in rows])
    offsets, residuals = covered - covered.mean(), errors - errors.mean()
    scatter = float(offsets @ offsets) or 1.0
    slope, freedom = float(offsets @ residuals) / scatter, len(rows) - (2 if measure else 1)
    margin = stdtrit(freedom, (1 + LEVEL) / 2) * np.linalg.norm(residuals - slope * offsets) / sqrt(freedom)
    return Fit(measure, len(rows), float(errors.mean()), float(margin), slope, float(covered.mean()), scatter)


def left_out_gain(rows: Sequence[Row], measure: str) -> float:
    """The share of the constant's squared error on left-out languages that the measure removes. It may be negative."""

    def squared_error(own: str | None) -> float:
        return sum((fit_line(rest, own).log_wer(row) - log(row["wer"])) ** 2 for row, rest in _leaving_one_out(rows))

    return 1 - squared_error(measure) / squared_error(None)


def best_fit(rows: Sequence[Row]) -> Fit:
    """A measure counts only if it beats the constant, and more coverage means fewer errors."""
    gains = {measure: left_out_gain(rows, measure) for measure in MEASURES if fit_line(rows, measure).slope < 0}
    useful = [measure for measure, gain in gains.items() if gain > 0]
    return fit_line(rows, max(useful, key=gains.__getitem__, default=None))


def left_out_intervals(rows: Sequence[Row]) -> list[tuple[float, float]]:
    """Each language's interval from the others alone, which also choose the measure."""
    return [best_fit(rest).interval(row) for row, rest in _leaving_one_out(rows)]


def _leaving_one_out(rows: Sequence[Row]) -> list[tuple[Row, list[Row]]]:
    return [(row, [*rows[:index], *rows[index + 1 :]]) for index, row in enumerate(rows)]


def expected_errors(seed: str, coverage: Mapping[str, float]) -> dict[str, Any] | None:
    """None for a seed that has no fit. `seed` is the name of a shipped one."""
    stored = json.loads(read_text(shipped("seeds") / FITS))
    if not (own := stored["seeds"].get(seed)):
        return None
    fit = Fit(**own["fit"])
    low, high = fit.interval(coverage)
    return {
        "low": int(low),
        "high": int(np.ceil(high)),
        "loop_words": stored["loop_words"],
        "predictor": fit.measure,
        "gain": own["gain"],
        "coverage": dict(coverage),
        "languages": fit.languages,
        "held": own["held"],
        "stand_ins": own["stand_ins"],
    }
