"""The one error that bad input raises."""

import sys
from pathlib import Path


class InputError(Exception):
    """Something that the user gave cannot be used. The message names the file, the cause and the remedy."""

    def __init__(self, source: Path | str, cause: str, remedy: str = "", line: int | None = None) -> None:
        super().__init__(source, cause, remedy, line)
        self.source, self.cause, self.remedy, self.line = source, cause, remedy, line

    def __str__(self) -> str:
        place = f"{self.source}:{self.line}" if self.line else str(self.source)
        return f"{place}: {self.cause.rstrip('.')}. {self.remedy}".rstrip()


def install_remedy(extra: str = "", part: str = "") -> str:
    """How to get an extra, or with none the plain install. `part` is what the listening install calls the same thing.

    The package is not published, so a hint never gives its name: an index might hold a stranger's package under it.
    """
    if not Path(sys.prefix, "listener-install").exists():
        return f'Run `pip install ".[{extra}]"` in a clone.' if extra else "Run `pip install .` in a clone."
    if (part := part or extra) in ("av", "grammars", "home-assistant", "https", "neighbours", "notify"):
        return f"Run `python3 factory/install_listener.py {sys.prefix} --with {part}` in a clone."
    wanted = f'".[{extra}]"' if extra else "."
    return (
        f"This install only listens and serves. For the rest, run `pip install {wanted}` in a clone, in another venv."
    )
