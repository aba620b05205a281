"""Reading what `evaluate --rooms` and `--background` name."""

import numpy as np
import pytest
import soundfile

from asr_factory import InputError
from asr_factory.evaluation.scenes import read_home


@pytest.fixture
def clap(tmp_path):
    soundfile.write(path := tmp_path / "clap.wav", 0.5 * np.cos(np.arange(4000)) * 0.998 ** np.arange(4000), 16000)
    return path


def test_one_file_may_be_shorter_than_a_second(clap):
    home = read_home(clap, clap, None)
    assert [len(room) for room in home.rooms] == [4000] and len(list(home.background_alone())) == 1


def test_a_row_that_is_left_out_is_told_of(clap, caplog):
    (table := clap.with_name("rooms.csv")).write_text("audio,text,start\nclap.wav,,\nclap.wav,,nan\n")
    assert len(read_home(table, None, None).rooms) == 1 and "rooms.csv:3" in caplog.text


def test_rooms_have_a_limit(clap, monkeypatch):
    monkeypatch.setattr("asr_factory.evaluation.scenes._ALL_RESPONSES", 0.2)
    with pytest.raises(InputError, match="fewer rooms"):
        read_home(clap, None, None)
