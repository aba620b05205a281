"""An evaluation in a home as one HTML file, with misses plotted against alarms per hour."""

from math import ceil, log10
from typing import Any, NamedTuple

from asr_factory.reports.rendering import render

_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 580, 16, 280  # the plot's edges, in pixels
_MOST_ALARMS = 100  # that are listed


class Point(NamedTuple):
    x: float
    y: float
    label: str


def home_page(report: dict[str, Any]) -> str:
    """Alarms stand on a scale of log(1 + alarms per hour), which has room for none."""
    curve = [point for point in report["curve"] if point["heard"] is not None]
    decades = max(1, ceil(log10(1 + max((point["alarms_per_hour"] for point in curve), default=0))))
    most_lost = max(10, 10 * ceil(max((100 - point["heard"] for point in curve), default=0) / 10))

    def place(alarms: float, lost: float, label: object) -> Point:
        x = _LEFT + (_RIGHT - _LEFT) * log10(1 + alarms) / log10(1 + 10**decades)
        return Point(round(x, 1), round(_BOTTOM - (_BOTTOM - _TOP) * lost / most_lost, 1), f"{label}")

    points = [place(point["alarms_per_hour"], 100 - point["heard"], point["threshold"]) for point in curve]
    labelled = list({(point.x // 30, point.y // 14): point for point in points}.values())
    return render(
        "home.html",
        report=report,
        points=points,
        labelled=labelled,
        columns=[place(alarms, 0, alarms) for alarms in (0, *(10**power for power in range(decades + 1)))],
        rows=[place(0, lost, lost) for lost in range(0, most_lost + 1, most_lost // 5)],
        most_alarms=_MOST_ALARMS,
    )
