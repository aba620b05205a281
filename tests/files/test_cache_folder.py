import os
import tempfile
from pathlib import Path

import pytest

from asr_factory import InputError
from asr_factory.files.cache import cache_folder


@pytest.fixture
def homeless(tmp_path, monkeypatch):
    """A file stands for a read-only home, since permissions do not hold root back. Gives the spare folder."""
    (tmp_path / "home").touch()
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    for name in ("ASR_FACTORY_CACHE", "XDG_CACHE_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path / f"asr-factory-{os.getuid()}"


def test_a_read_only_or_unknown_home_gives_a_private_folder(homeless, monkeypatch):
    def unknown():
        raise RuntimeError("Could not determine home directory.")

    assert cache_folder() == homeless and not homeless.stat().st_mode & 0o077
    monkeypatch.setattr(Path, "home", unknown)
    assert cache_folder() == homeless


@pytest.mark.parametrize("is_link", [False, True])
def test_a_spare_folder_that_another_user_may_have_made_is_not_used(homeless, tmp_path, is_link):
    homeless.symlink_to(tmp_path) if is_link else (homeless.mkdir(), homeless.chmod(0o777))
    with pytest.raises(InputError, match=r"is not private.*ASR_FACTORY_CACHE"):
        cache_folder()


def test_a_folder_that_the_user_names_is_never_passed_over(homeless, tmp_path, monkeypatch):
    monkeypatch.setenv("ASR_FACTORY_CACHE", str(tmp_path / "home" / "cache"))
    with pytest.raises(InputError, match="home/cache: the cache cannot be written"):
        cache_folder()
