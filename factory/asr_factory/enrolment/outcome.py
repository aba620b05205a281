"""What adapting changed, in terms that the page can word for the person."""

from typing import Any


def summary(report: dict[str, Any]) -> dict[str, Any]:
    """Of `adapt`'s report. `errors` are whole phone errors in a hundred, and None unless they describe a change."""
    errors = report["phone_errors"]
    shown = errors and {when: min(round(errors[when]), 100) for when in ("before", "after")}
    if report["method"] == "none":
        outcome, shown = "unchanged", None
    elif not shown:
        outcome = "untested"
    elif shown["after"] >= shown["before"]:  # a method is also chosen for its fit alone
        outcome = "no_gain"
    else:
        outcome = "better" if errors["gain"][0] > 0 else "perhaps_better"  # the low end of the gain's interval
    left_out = [row["id"] for row in report["left_out"]]
    return {"outcome": outcome, "errors": shown, "recordings": report["recordings"], "left_out": left_out}
