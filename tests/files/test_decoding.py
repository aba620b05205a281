import bz2
import gzip
import lzma
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.errors import InputError
from asr_factory.files.decoding import compose, read_text

TEXT = "L’été, déjà là : « cœur » à 5 €\nGarçon\n"
WIDE = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("text") / "sample.txt"

    def read(data, **options):
        path.write_bytes(data)
        return read_text(path, **options)

    return read


@pytest.mark.parametrize("encoding", ["utf-8", *WIDE])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_every_way_of_saving_gives_the_same_text(read, encoding, mark):
    for line_end in ("\n", "\r\n", "\r", "\r\r\n"):
        data = (mark + unicodedata.normalize("NFD", TEXT).replace("\n", line_end)).encode(encoding)
        assert read(data) == read(gzip.compress(data)) == TEXT


@pytest.mark.parametrize("encoding", WIDE)
def test_other_scripts_without_a_mark(read, encoding):
    assert read("да, это я\n".encode(encoding)) == "да, это я\n"


@pytest.mark.parametrize("text", [TEXT, "¿Qué año? ¡Sí, pingüino!", "één café, geëerd, ruïne", "Größe", "don’t – £5"])
def test_windows_1252(read, text):
    assert read(text.encode("cp1252")) == text


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("příliš žluťoučký", "cp1250"),
        ("můj přítel", "cp1250"),
        ("čaj", "cp1250"),
        ("łódź", "cp1250"),
        ("привет", "cp1251"),
        ("да", "cp1251"),
        ("ışık", "cp1254"),
        ("été déjà", "mac-roman"),
        ("été déjà", "cp850"),
        ("こんにちは", "cp932"),
    ],
)
def test_other_code_pages_are_refused_by_file_and_line(read, text, encoding):
    with pytest.raises(InputError, match=r"sample.txt:2: .*UTF-8"):
        read(f"first\n{text}\n".encode(encoding))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("été\n".encode() + "été".encode("cp1252"), ":2: is UTF-8 in part"),
        ("été".encode("utf-16")[:-1], "UTF-16-LE in part"),
        (b"RIFF\x24\x08\0\0WAVEfmt \x10\0\0\0\xff", "not a text file"),
        (b"one\ntw\0o and three\n", ":2: is not a text file"),
        (b"one two\0\nx", "not a text file"),
        (bytes(100), "not a text file"),
        (b"{\\rtf1\\ansi hello}", "office document"),
        (bz2.compress(b"abc"), "bzip2"),
        (lzma.compress(b"abc"), "xz"),
        (b"PK\x03\x04....", "office document"),
        (gzip.compress(b"abc" * 100, mtime=0)[:-9], "damaged gzip"),
    ],
)
def test_damage_is_named(read, data, cause):
    with pytest.raises(InputError, match=cause):
        read(data)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_limit_holds_after_unpacking(read, pack):
    assert len(read(pack(b"a" * 1000), max_bytes=1000)) == 1000
    with pytest.raises(InputError, match="more than 1,000 bytes"):
        read(pack(b"a" * 1001), max_bytes=1000)


def test_long_runs_of_line_ends_and_of_marks(read):
    assert read(b"\r" * 300_000 + b"a\r\r\n") == "\n" * 300_000 + "a\n"
    text = read(("x" + "\u0301\u0323" * 300).encode())
    assert max(map(len, text.split("\u034f"))) == 31 and len(text.replace("\u034f", "")) == 601


@given(st.text(st.characters(max_codepoint=0x1200, exclude_categories=["Cs"]), max_size=60))
def test_composing_is_nfc(text):
    assert compose(unicodedata.normalize("NFD", text + "й" * 40)) == unicodedata.normalize("NFC", text + "й" * 40)


def test_no_file(tmp_path):
    for path, cause in [(tmp_path / "none", "does not exist"), (tmp_path, "folder"), (tmp_path / ("x" * 999), "long")]:
        with pytest.raises(InputError, match=cause):
            read_text(path)


@given(st.binary(max_size=40))
def test_any_bytes_give_text_or_a_message(read, data):
    try:
        text = read(data)
    except InputError as error:
        assert "sample.txt" in str(error)
    else:
        assert not {"\0", "\r"} & set(text)
