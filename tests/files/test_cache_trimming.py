import os
import time

import pytest

from asr_factory.files import cache_trimming
from asr_factory.files.cache import content_key, entry_path, writing_to_cache


@pytest.fixture
def left(tmp_path):
    """Of entries of 100 bytes that were read so many days ago, the ages of those that outlast a write."""

    def run(*ages):
        paths = {age: entry_path(tmp_path, ("frames", "stages")[age % 2], content_key(age)) for age in ages}
        own = [tmp_path / "frames" / name for name in ("notes.txt", "mine.asr-factory")]
        for age, path in [*paths.items(), *((99, path) for path in own)]:
            path.parent.mkdir(exist_ok=True)
            path.write_bytes(bytes(100))
            os.utime(path, (time.time() - age * cache_trimming.DAY, 0))
        with writing_to_cache(tmp_path):
            assert all(path.exists() for path in own)
        return [age for age, path in paths.items() if path.exists()]

    return run


def test_what_is_unused_for_a_month_goes(left):
    assert left(0, 29, 31, 400) == [0, 29]


def test_a_full_cache_loses_the_least_recently_used(left, monkeypatch):
    monkeypatch.setattr(cache_trimming, "MAX_BYTES", 300)
    assert left(0, 9, 4, 5, 8) == [0, 4, 5]


def test_what_a_running_build_may_need_stays_even_then(left, monkeypatch):
    monkeypatch.setattr(cache_trimming, "MAX_BYTES", 0)
    assert left(0, 1, 3) == [0, 1]
