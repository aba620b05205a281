import pytest

from asr_factory.files import cache
from asr_factory.training.shards import AUGMENTATION_CODE, FRAME_CODE
from source_imports import imports


@pytest.fixture
def key(tmp_path, monkeypatch):
    """Of a small package, and not remembered between calls."""
    (tmp_path / "a/inner").mkdir(parents=True)
    for name in ("__init__", "one", "two", "inner/three"):
        (tmp_path / f"a/{name}.py").write_text(name)
    monkeypatch.setattr(cache, "_PACKAGE", tmp_path)
    return cache.code_key.__wrapped__


@pytest.mark.parametrize(("edited", "changed"), [("one", [True, True]), ("inner/three", [True, False])])
def test_a_key_changes_with_what_it_names_and_nothing_else(key, tmp_path, edited, changed):
    before = {name: key(name) for name in ("a", "a.one")}
    (tmp_path / f"a/{edited}.py").write_text("edited")
    assert [key(name) != old for name, old in before.items()] == changed


def test_a_moved_module_is_an_error(key):
    with pytest.raises(ModuleNotFoundError, match=r"a\.gone"):
        key("a", "a.gone")


def test_the_key_of_cached_frames_covers_all_that_its_modules_import():
    """But for modules that compute nothing of a frame. A recipe's options are in the key by their values."""
    harmless = {"corpus.utterance", "errors", "support.kernels", "support.memory", "training.recipe"}
    for named in (FRAME_CODE, FRAME_CODE + AUGMENTATION_CODE):
        assert {other for module in named for other in imports()[module]} - harmless <= set(named)
