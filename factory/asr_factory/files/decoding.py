"""The one place where a user's text file becomes a string."""

import unicodedata
from pathlib import Path

from asr_factory.errors import InputError


def read_text(path: Path) -> str:
    """The file's text, composed (NFC) and with `\\n` line ends, however it was saved."""
    try:
        text = path.read_bytes().decode("utf-8-sig")
    except (OSError, UnicodeDecodeError) as error:
        raise InputError(path, f"cannot be read ({error})", "Check the path, and save it as UTF-8.") from error
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n"))
