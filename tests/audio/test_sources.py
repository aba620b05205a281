import io
import itertools
import os
import struct
import sys
import threading
from types import SimpleNamespace

import numpy as np
import pytest
import soundfile

from asr_factory import InputError
from asr_factory.audio import microphone, pipe
from asr_factory.audio.file_blocks import FileBlocks
from asr_factory.audio.microphone import Microphone
from asr_factory.audio.pipe import Pipe
from asr_factory.audio.reading import read_audio


def tone(rate, seconds=1.2):
    return 0.4 * np.sin(2 * np.pi * 440 * np.arange(round(seconds * rate)) / rate)


def encoded(samples, rate=16000, format="WAV", subtype=None):
    soundfile.write(stream := io.BytesIO(), samples, rate, subtype, format=format)
    return stream.getvalue()


@pytest.fixture
def piped(tmp_path, monkeypatch):
    monkeypatch.setattr(pipe, "_READ", 1001)  # so that reads end in mid-sample

    def read(data, rate=None):
        (tmp_path / "pipe").write_bytes(data)
        return np.concatenate(list(Pipe(tmp_path / "pipe", rate)))

    return read


@pytest.mark.parametrize(
    "format, subtype, rate, gains",
    [
        ("WAV", "PCM_16", 16000, [1]),
        ("WAV", "PCM_U8", 8000, [1]),
        ("WAV", "ULAW", 8000, [1]),
        ("WAV", "ALAW", 8000, [1]),
        ("WAV", "PCM_24", 44100, [1, -1]),
        ("WAV", "FLOAT", 48000, [0, 1]),
        ("WAVEX", "PCM_32", 16000, [1, 1, 1, 0]),
        ("RF64", "DOUBLE", 16000, [1]),
    ],
)
def test_wav_from_a_pipe_equals_the_file(piped, tmp_path, format, subtype, rate, gains):
    samples = piped(encoded(np.outer(tone(rate), gains), rate, format, subtype))
    whole = read_audio(tmp_path / "pipe").samples
    np.testing.assert_allclose(samples * np.sign(samples @ whole), whole, atol=1e-4)


@pytest.mark.parametrize("size", [0, 0x7FFFF000, 0x80000000, 0xFFFFFFFF])
def test_a_made_up_length_is_ignored(piped, size):
    data = encoded(tone(16000))
    np.testing.assert_allclose(piped(data[:40] + struct.pack("<I", size) + data[44:]), tone(16000), atol=1e-4)


def test_other_chunks_are_no_sound_and_files_may_follow_each_other(piped):
    odd = encoded(tone(16000)[:999], subtype="PCM_U8")
    samples = piped(odd + b"LIST\3\0\0\0abc\0" + encoded(tone(8000), 8000) + odd)
    assert len(samples) == 999 + 19200 + 999
    np.testing.assert_allclose(samples[-999:], tone(16000)[:999], atol=0.01)


@pytest.mark.parametrize("rate", [None, 8000, 48000])
def test_raw_samples(piped, rate):
    samples = piped(encoded(tone(rate or 16000), format="RAW", subtype="PCM_16") + b"\1", rate)
    np.testing.assert_allclose(samples[200:-200], tone(16000)[200:-200], atol=1e-3)


@pytest.mark.parametrize(
    "data, rate, cause",
    [
        (b"", None, "before any samples"),
        (encoded(tone(16000))[:44], None, "before any samples"),
        (encoded(tone(16000))[:30], None, "encoding"),
        (encoded(tone(16000), format="FLAC"), None, "neither raw"),
        (b"ID3\3" + bytes(100), None, "neither raw"),
        (encoded(tone(16000), format="AIFF"), None, "neither raw"),
        (encoded(tone(16000), subtype="IMA_ADPCM"), None, "encoding"),
        (encoded(tone(16000)), 8000, "not 8000 Hz"),
        (encoded(tone(100), 100), None, "sample rate"),
        (encoded(tone(16000)) + bytes(100), None, "longer than its header"),
        (b"RIFF\0\0\0\0WAVEdata\0\0\0\0", None, "damaged"),
        (bytes(100), 0, "sample rate"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_streams(piped, data, rate, cause):
    with pytest.raises(InputError, match=cause):
        piped(data, rate)


def test_a_closed_stdin_is_not_mistaken_for_the_next_file_opened(monkeypatch):
    monkeypatch.setattr(sys, "__stdin__", None)
    with pytest.raises(InputError, match="closed"):
        Pipe(None, None)


def test_a_stalled_pipe_gives_empty_blocks_and_goes_on(tmp_path, monkeypatch):
    monkeypatch.setattr(pipe, "_STALL", 0.01)
    os.mkfifo(tmp_path / "fifo")
    blocks = iter(Pipe(tmp_path / "fifo", None))
    assert not len(next(blocks))
    (tmp_path / "fifo").write_bytes(bytes(200))
    assert sum(map(len, blocks)) == 100


@pytest.mark.parametrize(
    "format, subtype, rate",
    [("FLAC", None, 44100), ("MP3", None, 16000), ("OGG", "OPUS", 16000), ("WAV", "GSM610", 8000)],
)
def test_a_file_in_blocks_equals_the_whole(tmp_path, format, subtype, rate):
    (path := tmp_path / "audio").write_bytes(encoded(tone(rate), rate, format, subtype))
    blocks = list(FileBlocks(path))
    assert max(map(len, blocks)) < 10000
    np.testing.assert_allclose(np.concatenate(blocks), read_audio(path).samples, atol=1e-4)


def test_a_cut_file_is_an_error(tmp_path):
    data = encoded(tone(16000, 3), format="FLAC")
    (path := tmp_path / "cut.flac").write_bytes(data[: len(data) // 2])
    with pytest.raises(InputError, match="truncated"):
        list(FileBlocks(path))


class PortAudio:
    """A stand-in with one device, of 48 kHz only. Like the real one, it sees a new device only when it starts."""

    class PortAudioError(Exception):
        pass

    def __init__(self):
        self.plugged = self.seen = True
        self.open = 0

    def _terminate(self):
        self.seen = False

    def _initialize(self):
        self.seen = self.plugged

    def query_devices(self, device=None, kind=None):
        found = {"index": 3, "name": "USB", "max_input_channels": 1, "default_samplerate": 48000.0}
        return found if kind else [found]

    def check_input_settings(self, device, samplerate, **_):
        if device not in (None, 3, "USB"):
            raise ValueError("No input device matching")
        if samplerate != 48000:
            raise self.PortAudioError("Invalid sample rate")

    def RawInputStream(self, samplerate, callback, **_):
        if not (self.plugged and self.seen):
            raise self.PortAudioError("Device unavailable")
        closed, data = threading.Event(), encoded(tone(samplerate, 0.05), format="RAW", subtype="PCM_16")

        def record():
            while not closed.wait(0.002) and self.plugged:
                callback(data, 0, 0, SimpleNamespace(input_overflow=False))

        def close():
            self.open -= 1
            closed.set()

        self.open += 1
        return SimpleNamespace(start=threading.Thread(target=record, daemon=True).start, close=close)


@pytest.fixture
def portaudio(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", audio := PortAudio())
    monkeypatch.setattr(microphone, "_DEAD", 0.2)
    monkeypatch.setattr(microphone, "_STALL", 0.01)
    return audio


def test_a_lost_microphone_is_noticed_gives_silence_and_comes_back(portaudio):
    warnings = []
    source = iter(Microphone("3", None, warnings.append))
    blocks = (block for block in itertools.islice(source, 6000) if len(block))
    assert next(blocks).any()
    portaudio.plugged = False
    assert any(not block.any() for block in blocks)
    portaudio.plugged = True
    assert any(block.any() for block in blocks)
    assert "microphone 3 is lost" in warnings[0]
    source.close()
    assert portaudio.open == 0


@pytest.mark.parametrize("device, rate", [("nothing", None), ("7", None), ("USB", 16000)])
def test_a_wrong_device_or_rate_lists_the_microphones(portaudio, device, rate):
    with pytest.raises(InputError, match="3: USB"):
        Microphone(device, rate, print)


def test_a_missing_extra_names_its_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", None)
    with pytest.raises(InputError, match=r"pip install .*microphone"):
        Microphone(None, None, print)
