import hashlib
import io
import json
import os
import random
import zipfile

import numpy as np
import pytest

from asr_factory import InputError
from asr_factory.bundle.container import read_parts, write_parts
from asr_factory.bundle.formats import newest_format

PARTS = {"a/weights": np.arange(6, dtype="f").reshape(2, 3), "a/flags": np.ones(3, bool), "b": {"c": [1, "é", None]}}


@pytest.fixture
def path(tmp_path):
    write_parts(tmp_path / "b", PARTS)
    return tmp_path / "b"


def rewrite(path, changes, signed=False, **manifest):
    """None removes a member. A `signed` archive gets the checksums of what it now holds."""
    with zipfile.ZipFile(path) as old:
        members = {name: old.read(name) for name in old.namelist()} | changes
    stated = json.loads(members["manifest.json"]) | manifest
    if signed:
        stated["sha256"] |= {name: hashlib.sha256(content).hexdigest() for name, content in changes.items()}
    with zipfile.ZipFile(path, "w") as new:
        for name, content in (members | {"manifest.json": json.dumps(stated)}).items():
            if content is not None:
                new.writestr(name, content)
    return path


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def with_header(text):
    return b"\x93NUMPY\x01\x00" + len(text).to_bytes(2, "little") + text.encode()


def test_a_cut_at_any_byte_is_refused(path):
    for size in reversed(range(path.stat().st_size)):
        os.truncate(path, size)
        with pytest.raises(InputError, match="is truncated" if size > 1 else "is empty|is not a bundle"):
            read_parts(path)


def test_a_change_of_any_byte_is_refused_or_changes_no_part(path):
    content, rng, refused = path.read_bytes(), random.Random(0), 0
    for place, byte in enumerate(content):
        with path.open("r+b") as stream:
            stream.write(content[:place] + bytes([byte ^ rng.randrange(1, 256)]) + content[place + 1 :])
        try:
            np.testing.assert_equal(read_parts(path), PARTS)
        except InputError:
            refused += 1
    assert refused > len(content) / 2


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"b.json": b"{}"}, "the checksum of b.json is wrong"),
        ({"b.json": None}, "b.json was removed"),
        ({"../run.py": b""}, "run.py is not in its manifest"),
    ],
)
def test_an_altered_bundle_is_refused_with_the_member(path, changes, cause):
    with pytest.raises(InputError, match=f"was altered: .*{cause}"):
        read_parts(rewrite(path, changes))


def test_a_newer_bundle_is_refused_whatever_else_it_holds(path):
    with pytest.raises(InputError, match=rf"has format {newest_format() + 1}.*newer.*Upgrade"):
        read_parts(rewrite(path, {"new.bin": b"?"}, format=newest_format() + 1, sha256=None))


@pytest.mark.parametrize("manifest", [{"format": 0}, {"format": "1"}, {"kind": "other"}, {"sha256": []}], ids=str)
def test_a_wrong_manifest_is_not_taken_for_a_newer_one(path, manifest):
    with pytest.raises(InputError, match="is damaged: its manifest"):
        read_parts(rewrite(path, {}, **manifest))


MALFORMED = {
    "pickled.npy": npy(np.array([{}], object)),
    "records.npy": npy(np.zeros(1, "i4,i4")),
    "swapped.npy": npy(np.zeros(1, ">f4")),
    "short.npy": npy(np.zeros(4))[:-1],
    "vast.npy": with_header("{'descr': '<f4', 'fortran_order': False, 'shape': (999999999, 999999999), }\n"),
    "void.npy": with_header("{'descr': '<f4', 'fortran_order': False, 'shape': (0, 999999999, 999999999, 99), }\n"),
    "unclosed.npy": with_header("{'descr': (((\n"),
    "deep.json": b"[" * 100_000,
    "nan.json": b"[NaN]",
    "digits.json": b"9" * 100_000,
    "code.py": b"1",
    "b.npy": npy(np.zeros(1)),
}


@pytest.mark.parametrize("name", MALFORMED)
def test_only_plain_json_and_numbers_are_read(path, name):
    with pytest.raises(InputError, match=f"is damaged: {name}"):
        read_parts(rewrite(path, {name: MALFORMED[name]}, signed=True))


def test_a_truth_value_is_0_or_1(path):
    changed = rewrite(path, {"a/flags.npy": npy(np.ones(3, bool))[:-3] + b"\0\2\xff"}, signed=True)
    assert read_parts(changed)["a/flags"].tobytes() == b"\0\1\1"


def test_what_is_no_bundle_is_said_to_be_so(tmp_path):
    with zipfile.ZipFile(tmp_path / "sheet", "w") as archive:
        archive.writestr("sheet.xml", "<a/>")
    os.mkfifo(tmp_path / "pipe")
    causes = {"sheet": "is not a bundle", "pipe": "is not a regular file", ".": "is a folder", "none": "cannot be read"}
    for name, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            read_parts(tmp_path / name)
