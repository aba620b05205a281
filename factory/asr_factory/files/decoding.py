"""The one place where a user's text file becomes a string."""

import codecs
import gzip
import re
import stat
import unicodedata
import zlib
from collections.abc import Iterator
from pathlib import Path

from asr_factory.errors import InputError

MAX_BYTES = 1 << 30
CONTROL = re.compile(r"[\x00-\x08\x0e-\x1b]")

_BLOCK = 1 << 20
_GZIP = b"\x1f\x8b"
_MOST_MARKS = 30  # on one letter, as in Unicode's stream-safe text
_MAY_BE_MARKS = re.compile(f"[^\0-\u02ff]{{{_MOST_MARKS + 1},}}")
_SAVE_AS_UTF8 = "Save it as UTF-8."
# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_NUL = re.compile("\0")
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xc5][\x80-\xbf]|\xe2[\x80-\xbf]{2}")
# Any bytes decode as Windows-1252. Those of another code page give accents that no one alphabet has together, ...
_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿäöñ",
    "áéíóúüñïçàèò",
    "áéíóúàèëïöüäêâôûîçñ",
    "äöüßéèàå",
    "àèéìíòóù",
    "áâãàçéêíóôõúü",
    "æøåé",
)
_SIGNS = "\xa0¡¿«»‘’“”„…–—€£°ºª©®™§·•´×½¼²"
# ... or signs inside words, and letters where none of those alphabets puts them.
_MISPLACED = re.compile(
    r"""[^\W\d_][©®™§•×ºª½¼“‘][^\W\d_] | [^\W\d_][£¡¿„]
    | [À-ÿ]{4} | \b[À-ÿ]{2,}\b | [a-z][À-Þ] | [ìÌ][^\W\d_] | [èÈ][aiou]""",
    re.VERBOSE,
)


def read_text(path: Path, max_bytes: int = MAX_BYTES, max_lines: int | None = None, controls: bool = False) -> str:
    """The file's text, composed (NFC) and with `\\n` line ends, however it was saved or gzipped.

    With `controls`, control characters other than NUL are left for the caller, which can drop their line alone.
    """
    try:
        text = _decode(_read_bytes(path, max_bytes), path)
        if "\r" in text:
            text = re.sub(r"(?<!\r)\r++\n", "\n", text).replace("\r", "\n")
        if max_lines is not None and text.count("\n") > max_lines:
            raise InputError(path, f"has more than {max_lines:,} lines", "Check the path, or split the file.")
        # Files that were joined have marks in the middle; DOS ends a file with Ctrl-Z.
        text = text.replace("\ufeff", "").removesuffix("\x1a")
        if control := (_NUL if controls else CONTROL).search(text):
            cause = f"is not a text file (it holds the byte {ord(control.group()):#04x})"
            raise InputError(path, cause, "Check the path, or save it as UTF-8 text.", _line_at(text, control.start()))
        return compose(text)
    except MemoryError as error:
        raise InputError(path, "does not fit in the memory that is free", "Split the file.") from error


def compose(text: str) -> str:
    """NFC in linear time. Sorting a long run of marks is quadratic, so a joiner parts such runs, as in UAX 15."""
    if unicodedata.is_normalized("NFC", text):
        return text
    return unicodedata.normalize("NFC", _MAY_BE_MARKS.sub(_with_joiners, text))


def _with_joiners(run: re.Match[str]) -> str:
    pieces, marks = [], 0
    for character in run[0]:
        marks = marks + 1 if unicodedata.combining(unicodedata.normalize("NFD", character)[0]) else 0
        pieces.append(character + "\u034f" if marks and marks % _MOST_MARKS == 0 else character)
    return "".join(pieces)


def _read_bytes(path: Path, max_bytes: int) -> bytes:
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError(path, "is a folder, where a text file is expected", "Name the file itself.")
        if status.st_size > max_bytes:
            raise _too_large(path, max_bytes)
        if stat.S_ISREG(status.st_mode) and _is_gzip(path):
            for _ in _blocks(path, max_bytes):  # what unpacks to too much is refused before it takes any memory
                pass
        return b"".join(_blocks(path, max_bytes))
    except FileNotFoundError as error:
        raise InputError(path, "does not exist", "Check the path.") from error
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(path, f"is a damaged gzip file ({error})", "Copy or compress it again.") from error
    except (OSError, ValueError) as error:
        cause = f"cannot be read ({getattr(error, 'strerror', None) or error})"
        raise InputError(path, cause, "Check the path and its permissions.") from error


def _is_gzip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == _GZIP


def _blocks(path: Path, max_bytes: int) -> Iterator[bytes]:
    with path.open("rb") as file:
        stream, size = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == _GZIP else file, 0
        while block := stream.read(_BLOCK):
            if not size:
                _refuse_other_kinds(block, path)
            if (size := size + len(block)) > max_bytes:
                raise _too_large(path, max_bytes)
            yield block


def _refuse_other_kinds(head: bytes, path: Path) -> None:
    if head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf1", b"%PDF-")):
        raise InputError(path, "is an archive or an office document, not text", "Unpack it, or save it as UTF-8 text.")
    if head.startswith((b"BZh91AY&SY", b"\xfd7zXZ\0", b"\x28\xb5\x2f\xfd")):
        raise InputError(path, "is compressed with bzip2, xz or zstd", "Unpack it, or compress it with gzip.")
    if bytes(8) in head[:4096]:  # more zeros than even UTF-32 has in a row
        raise InputError(path, "is not a text file", "Check the path, or save it as UTF-8 text.")


def _too_large(path: Path, max_bytes: int) -> InputError:
    return InputError(path, f"holds more than {max_bytes:,} bytes of text", "Check the path, or split the file.")


def _decode(data: bytes, path: Path) -> str:
    declared = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _wide_encoding(data)
    try:
        return data.decode(declared or "utf-8")
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(declared or "utf-8").count("\n") + 1
        if b"\0" in data and not declared:
            raise InputError(path, "is not a text file", "Check the path, or save it as UTF-8 text.") from error
        if declared or _UTF8_SEQUENCE.search(data):
            cause = f"is {(declared or 'utf-8').upper()} in part, but is damaged or changes its encoding here"
            raise InputError(path, cause, f"Mend that line. {_SAVE_AS_UTF8}", line) from error
        text = _as_windows_1252(data)
        if text is None:
            cause = f"is not UTF-8, and its code page is uncertain (byte {data[error.start]:#04x})"
            raise InputError(path, cause, _SAVE_AS_UTF8, line) from error
        return text


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 and UTF-32 without a mark, known by the side on which spaces, digits and line ends have their zeros."""
    head = data[:4096]
    if b"\0" not in head:
        return None
    for name, top in (("utf-32-le", 3), ("utf-32-be", 0)):
        if len(data) % 4 == 0 and not any(head[top::4]) and max(head[2 if top else 1 :: 4]) <= 0x10:
            return name
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if len(data) % 2 or max(even, odd) < max(4 * min(even, odd), len(head) // 50, min(2, len(head) // 2)):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _as_windows_1252(data: bytes) -> str | None:
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        return None
    letters = {character.lower() for character in set(text) if not character.isascii()} - set(_SIGNS)
    fits = any(letters <= set(alphabet) for alphabet in _ALPHABETS)
    return text if fits and not _MISPLACED.search(text) else None


def _line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
