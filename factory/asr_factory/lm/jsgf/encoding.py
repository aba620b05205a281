"""The text of a JSGF file, whose header may name its encoding and whose characters may be escaped."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.files.decoding import compose, read_text
from asr_factory.lm import limits

_JAVA_ENCODINGS = {"JIS": "iso2022_jp", "MS1252": "cp1252"}
_PYTHON_ONLY = ("idna", "punycode", "unicode-escape", "raw-unicode-escape")
_DECLARED_ENCODING = re.compile(rb"\s*#JSGF[ \t]+V[\d.]+[ \t]+([\w-]{1,40})", re.IGNORECASE)
_UNICODE_ESCAPES = re.compile(r"\\\\|((?:\\u++[0-9a-fA-F]{4})++)")


def read_jsgf_text(path: Path) -> str:
    return compose(_UNICODE_ESCAPES.sub(_unescaped, _read_declared(path)))


def _unescaped(match: re.Match[str]) -> str:
    """Java's escapes, by which a file holds a character that its encoding lacks."""
    try:
        return bytes.fromhex(re.sub(r"[\\u]", "", match[1])).decode("utf-16-be") if match[1] else match[0]
    except UnicodeError:  # half of a pair
        return match[0]


def _read_declared(path: Path) -> str:
    """The header's encoding counts unless the bytes are UTF-8: editors convert a file and leave its header alone."""
    data = b""
    with suppress(OSError):  # read_text explains what is wrong with the file
        if path.is_file() and path.stat().st_size <= limits.MAX_GRAMMAR_BYTES:
            data = path.read_bytes()
    declared = _DECLARED_ENCODING.match(data)
    if not declared or (b"\x1b" not in data and data.decode("utf-8", "ignore").encode() == data):
        return read_text(path, limits.MAX_GRAMMAR_BYTES)
    name = declared[1].decode()
    try:
        codec = codecs.lookup(_JAVA_ENCODINGS.get(name.upper(), name)).name
        if codec in _PYTHON_ONLY:
            raise LookupError(codec)
        if codec.startswith("utf") or codec == "ascii":  # The bytes have shown this to be wrong.
            return read_text(path, limits.MAX_GRAMMAR_BYTES)
        # What calls itself Latin-1 is mostly Windows-1252, which adds œ and curly quotes.
        text = data.decode("cp1252" if codec == "iso8859-1" else codec)
    except (LookupError, UnicodeError) as error:
        raise InputError(path, f"cannot be read as {name}, which its header names", "Save it as UTF-8.", 1) from error
    return re.sub(r"\r\n?", "\n", text)
