"""A build's report as one HTML file."""

from collections.abc import Sequence
from math import isfinite
from typing import Any, NamedTuple

from asr_factory.reports import verdict
from asr_factory.reports.rendering import render

MAX_ROWS = 300  # of dropped utterances; the JSON report has them all
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 250, 12, 100  # the plot's edges, in pixels


class Plot(NamedTuple):
    points: list[tuple[float, float]]
    levels: dict[float, float]  # the highest and the lowest value, by their y


def build_page(report: dict[str, Any]) -> str:
    optional = dict.fromkeys(("porting", "accuracy", "training", "dropped", "notes"))
    return render("build.html", report=optional | report, verdict=verdict, plot_of=plot_of, max_rows=MAX_ROWS)


def plot_of(curve: Sequence[float]) -> Plot:
    values = {step: value for step, value in enumerate(curve) if isfinite(value)}
    if not values:
        return Plot([], {})
    low, high = min(values.values()), max(values.values())

    def height(value: float) -> float:
        return round(_BOTTOM - (_BOTTOM - _TOP) * ((value - low) / (high - low) if high > low else 0.5), 1)

    stride = (_RIGHT - _LEFT) / max(len(curve) - 1, 1)
    points = [(round(_LEFT + stride * step, 1), height(value)) for step, value in values.items()]
    return Plot(points, {height(high): high, height(low): low})
