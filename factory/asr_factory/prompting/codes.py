"""Finding the shipped data for a language's code."""

import re
from collections.abc import Collection


def closest_code(code: str, known: Collection[str]) -> str | None:
    """A regional code, such as `xx-YY`, falls back to its language."""
    return next((name for name in (code, re.split("[-_]", code.lower())[0]) if name in known), None)
