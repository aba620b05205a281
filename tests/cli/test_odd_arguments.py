from pathlib import Path

import pytest

from running import in_process

BUNDLE = Path(__file__).parents[1] / "formats" / "2" / "verified.bundle"


@pytest.mark.parametrize("flags", [["-o", "x" * 300], ["-o", "new.bundle", "--seed", "x" * 300]], ids=["out", "seed"])
def test_a_name_that_is_too_long_is_bad_input(flags, tmp_path):
    assert "too long" in in_process("update", BUNDLE, *flags, expect=2, cwd=tmp_path).stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["en=~nobody-here/clips"], "does not exist"),
        (["en=loop"], "loop"),
        (["en =clips"], "no language's code"),
        (["\udcff=clips"], "no language's code"),
        (["en=clips", "--encoder", "weights"], "--encoder: has no use"),
    ],
)
def test_a_bad_argument_of_seed_is_named(arguments, cause, tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    assert cause in in_process("seed", "-o", "s", "--features", "mfcc", *arguments, expect=2, cwd=tmp_path).stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ["evaluate", BUNDLE, "clips", "--rooms", ""],
        ["evaluate", BUNDLE, "clips", "--background", ""],
        ["listen", BUNDLE, "day.wav", "--keep", ""],
        ["kept", "", "--erase-all"],
        ["update", "", "-o", "new"],
        ["update", BUNDLE, "-o", ""],
        ["update", BUNDLE, "-o", "new.bundle", "--recordings", ""],
    ],
)
def test_an_empty_path_is_not_the_current_folder(arguments, tmp_path):
    assert "it is empty" in in_process(*arguments, expect=2, cwd=tmp_path).stderr and not any(tmp_path.iterdir())
