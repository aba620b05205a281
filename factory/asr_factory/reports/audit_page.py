"""The audit as one HTML file."""

from collections.abc import Iterable
from typing import Any

from asr_factory.reports.ipa_chart import chart_of
from asr_factory.reports.rendering import render

_WORST_LAST = ("trained", "thin", "substituted", "missing")


def audit_page(report: dict[str, Any]) -> str:
    rows = [row for language in report["languages"] for row in language["phones"] if row["status"] != "folded"]
    # Only one of two languages may know a substitute for a phone. The common chart shows the worse case.
    phones = _by_phone(sorted(rows, key=lambda row: _WORST_LAST.index(row["status"])))
    return render("audit.html", report=report, phones=phones, chart_of=chart_of, by_phone=_by_phone)


def _by_phone(rows: Iterable[dict[str, Any]]) -> dict[str, dict[str, Any]]:
    return {row["phone"]: row for row in rows}
