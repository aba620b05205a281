"""The numbers of the file format, and converting the parts of an older one in memory.

An addition keeps the number only if an older version gives the same results without it. For any other change, append a
function to `STEPS`, and add a folder to tests/formats. The files that are there are never made again.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

# Takes the parts of one format, and returns those of the next. It also sees seeds, which lack `task`, `language` and
# `calibration`. Its input is not yet checked; its output is, like any bundle's.
Step: TypeAlias = Callable[[dict[str, Any]], dict[str, Any]]


def _add_rivals_and_risky_intents(parts: dict[str, Any]) -> dict[str, Any]:
    if "task" not in parts:
        return parts
    task = parts["task"]
    meanings = task["meanings"] and {"risky": [], "fallback_states": []} | task["meanings"]
    return parts | {"task": {"rivals": {}} | task | {"meanings": meanings}}


# The first converts format 1 to 2, and so on. Appending a step raises the format. A released step never changes.
STEPS: tuple[Step, ...] = (_add_rivals_and_risky_intents,)

# What reading a part of the wrong form raises.
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)


def newest_format() -> int:
    """The format that this version writes."""
    return len(STEPS) + 1


def upgraded(parts: dict[str, Any], stored_format: int) -> dict[str, Any]:
    """The parts in the newest format. Raises ValueError if a step finds them malformed."""
    for step in STEPS[stored_format - 1 :]:
        try:
            parts = step(parts)
        except MALFORMED as error:
            raise ValueError(what_is_wrong(error)) from error
    return parts


def what_is_wrong(error: Exception) -> str:
    return f"{error} is missing" if isinstance(error, KeyError) else str(error)
