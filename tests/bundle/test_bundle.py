import io
import json
import zipfile

import numpy as np
import pytest

import asr_factory
from asr_factory import InputError
from asr_factory.bundle.bundle import load_bundle, save_bundle
from asr_factory.bundle.container import read_parts, write_parts


@pytest.fixture
def bundle(synthetic):
    return synthetic / "en.bundle"


def rewritten(source, target, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(name, old.read(name)))
    return target


def test_loaded_equals_saved(bundle, tmp_path):
    save_bundle(load_bundle(bundle), tmp_path / "copy")
    assert (tmp_path / "copy").read_bytes() == bundle.read_bytes()


def test_it_names_no_folder_of_its_builder(bundle, synthetic):
    assert str(synthetic) not in json.dumps([v for v in read_parts(bundle).values() if not isinstance(v, np.ndarray)])


@pytest.mark.parametrize("share", [0, 0.001, 0.5, 0.9999])
def test_a_truncated_bundle_is_refused(bundle, tmp_path, share):
    content = bundle.read_bytes()
    (tmp_path / "cut").write_bytes(content[: int(share * len(content))])
    with pytest.raises(InputError, match=r"cut: is (truncated|empty)"):
        load_bundle(tmp_path / "cut")


def test_an_altered_bundle_is_refused(bundle, tmp_path):
    altered = rewritten(bundle, tmp_path / "b", lambda name, data: data[:-1] + b"\1" if "means" in name else data)
    with pytest.raises(InputError, match="checksum of mixtures/means"):
        load_bundle(altered)


def test_a_newer_bundle_is_refused(bundle, tmp_path):
    newer = rewritten(bundle, tmp_path / "b", lambda _, data: data.replace(b'"format": 1,', b'"format": 99,'))
    with pytest.raises(InputError, match=r"format 99.*Upgrade"):
        load_bundle(newer)


def test_a_pickled_array_is_never_read(tmp_path, monkeypatch):
    pickled = io.BytesIO()
    np.save(pickled, np.array([{}], object))
    monkeypatch.setattr(np.lib.format, "write_array", lambda stream, *_, **__: stream.write(pickled.getvalue()))
    write_parts(tmp_path / "b", {"x": np.zeros(1)})
    with pytest.raises(InputError, match="no plain array"):
        read_parts(tmp_path / "b")


def test_every_array_is_checked_before_a_kernel_sees_it(bundle, tmp_path):
    parts = read_parts(bundle)
    arrays = {name: value for name, value in parts.items() if isinstance(value, np.ndarray) and value.size}
    assert len(arrays) > 15
    for name, value in arrays.items():
        poisoned = value.copy()
        poisoned.flat[-1] = np.nan if value.dtype.kind == "f" else 2**30
        for broken in (value[..., :-1], value.astype(np.float64), *([poisoned] * (value.dtype != bool))):
            write_parts(tmp_path / "b", parts | {name: broken})
            with pytest.raises(InputError, match="is damaged"):
                asr_factory.load(tmp_path / "b")


def test_every_missing_part_is_a_clear_error(bundle, tmp_path):
    parts = read_parts(bundle)
    for name in parts.keys() - {"model/floored"}:  # only the audit reads that
        write_parts(tmp_path / "b", {key: value for key, value in parts.items() if key != name})
        with pytest.raises(InputError, match="is missing"):
            load_bundle(tmp_path / "b")
