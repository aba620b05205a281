"""The error for text that has no reading."""


class UnspeakableError(ValueError):
    """The text cannot be turned into words. The caller knows the file and the line, and adds them."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason
