"""The one error that bad input raises."""

from pathlib import Path


class InputError(Exception):
    """Something that the user gave cannot be used. The message names the file, the cause and the remedy."""

    def __init__(self, source: Path | str, cause: str, remedy: str = "", line: int | None = None) -> None:
        super().__init__(source, cause, remedy, line)
        self.source, self.cause, self.remedy, self.line = source, cause, remedy, line

    def __str__(self) -> str:
        place = f"{self.source}:{self.line}" if self.line else str(self.source)
        return f"{place}: {self.cause.rstrip('.')}. {self.remedy}".rstrip()


def install_remedy(extra: str) -> str:
    """pip takes the extra's packages from the installed copy's metadata, wherever that copy came from."""
    return f'Run `pip install "asr-factory[{extra}]"`.'
