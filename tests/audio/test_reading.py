import numpy as np
import pytest
import soundfile

from asr_factory.audio.file_blocks import FileBlocks
from asr_factory.audio.reading import open_audio, read_audio, to_mono_16k
from asr_factory.errors import InputError


def tone(rate=16000, seconds=0.5):
    return 0.5 * np.sin(2 * np.pi * 443 * np.arange(int(rate * seconds)) / rate)


def assert_is_tone(samples, tolerance=0.02):
    assert (samples.dtype, samples.shape) == (np.float32, (8000,))
    np.testing.assert_allclose(samples[800:-800], tone()[800:-800], atol=tolerance)


@pytest.fixture
def saved(tmp_path):
    def saved(samples, rate=16000, **options):
        soundfile.write(tmp_path / "clip.wav", samples, rate, **options)
        return tmp_path / "clip.wav"

    return saved


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW"])
@pytest.mark.parametrize("rate", [8000, 16000, 44100, 96000])
def test_depths_and_rates(saved, subtype, rate):
    audio = read_audio(saved(tone(rate), rate, subtype=subtype))
    assert_is_tone(audio.samples)
    assert audio.source_rate == rate
    assert audio.clipped_share < 0.1  # coarse steps flatten a pure tone's tops a little


@pytest.mark.parametrize("kind", ["AIFF", "FLAC", "OGG", "MP3", "NIST"])
def test_the_content_counts_not_the_name(saved, kind):
    assert_is_tone(read_audio(saved(tone(), format=kind)).samples, tolerance=0.05)


@pytest.mark.parametrize("gains", [(1, 1), (1, 0), (0, 1), (1, -1), (0.001, 1), (1, 0, -1, 1)])
def test_dead_and_inverted_channels(saved, gains):
    assert_is_tone(read_audio(saved(np.outer(tone(), gains), subtype="FLOAT")).samples)


def test_floats_beyond_full_scale(saved):
    assert_is_tone(read_audio(saved(tone() * 32768, subtype="FLOAT")).samples)
    assert_is_tone(read_audio(saved(tone() * 3, subtype="FLOAT")).samples / 2)


@pytest.mark.parametrize(
    "array",
    [
        tone(48000),
        (tone(48000) * 2**15).astype(np.int16),
        (tone(48000) * 2**15).astype(np.int64),
        (tone(48000) * 2**31).astype(np.int32),
        (tone(48000) * 128 + 128).astype(np.uint8),
        np.outer(tone(48000), [1, -1]),
        np.outer([0, 1], tone(48000)),
    ],
)
def test_arrays(array):
    assert_is_tone(to_mono_16k(array, 48000))


@pytest.mark.parametrize(
    ("array", "rate"), [(np.zeros((2, 2, 2)), 16000), (np.array([0, np.nan]), 16000), (tone(), 16)]
)
def test_bad_arrays(array, rate):
    with pytest.raises(InputError):
        to_mono_16k(array, rate)


def test_spans(saved):
    path = saved(tone(seconds=2), format="FLAC")
    whole = read_audio(path).samples
    np.testing.assert_array_equal(read_audio(path, 0.5, 1.25).samples, whole[8000:20000])
    np.testing.assert_array_equal(read_audio(path, 1.5, 2.2).samples, whole[24000:])
    for span in [(1, 0.5), (2, 2.1), (-1, 1), (0, 1500), (float("nan"), 1)]:
        with pytest.raises(InputError, match=r"lasts 2\.00 s"):
            read_audio(path, *span)


@pytest.mark.parametrize("kind", ["WAV", "AIFF", "FLAC", "OGG", "MP3", "NIST", "AU", "W64", "RF64"])
def test_truncated_files(saved, kind):
    path = saved(np.random.default_rng(0).normal(0, 0.1, 64000), format=kind)
    assert len(read_audio(path).samples) == 64000
    path.write_bytes(path.read_bytes()[: path.stat().st_size * 2 // 3])
    with pytest.raises(InputError, match="truncated"):
        read_audio(path)


@pytest.mark.parametrize("size", [0, 0x7FFFF000, 0xFFFFFFFF])
def test_a_wav_that_was_written_to_a_pipe_is_whole(saved, size):
    path = saved(tone())
    data = bytearray(path.read_bytes())
    data[4:8] = data[40:44] = size.to_bytes(4, "little")
    path.write_bytes(data)
    assert_is_tone(read_audio(path).samples)


@pytest.mark.parametrize(("rate", "channels"), [(8000, 1), (22050, 2), (44100, 1), (48000, 2)])
@pytest.mark.parametrize(("mode", "gains"), [("VARIABLE", [1, 0, 0]), ("VARIABLE", [0, 1, 1]), ("CONSTANT", [0, 1, 1])])
def test_an_mp3_that_states_no_length_is_read_to_its_end(saved, rate, channels, mode, gains):
    sound = np.repeat(gains, rate)[:, None] * np.random.default_rng(0).normal(0, 0.1, (3 * rate, channels))
    path = saved(sound, rate, format="MP3", bitrate_mode=mode, compression_level=0.5)
    data = path.read_bytes()
    picture = b"ID3\3\0\0\0\4\0\0" + bytes(1 << 16)
    path.write_bytes(picture * (mode == "CONSTANT") + data[data.index(data[:2], data.index(b"LAME") + 36) :])
    whole = read_audio(path).samples
    assert 3 <= len(whole) / 16000 < 3.3
    assert sum(map(len, FileBlocks(path))) == pytest.approx(len(whole), abs=1)


@pytest.mark.parametrize(("kind", "subtype"), [("WAV", "GSM610"), ("WAV", "IMA_ADPCM"), ("OGG", "VORBIS")])
def test_spans_in_any_order_through_one_handle(saved, kind, subtype):
    path = saved(np.random.default_rng(0).normal(0, 0.1, 64000), format=kind, subtype=subtype)
    whole = read_audio(path).samples
    with open_audio(path) as recording:
        for second in (1, 2, 0):
            np.testing.assert_allclose(recording.read(second, second + 1).samples, whole[16000 * second :][:16000])


def test_joined_ogg_files_are_not_taken_for_the_first(saved):
    first = saved(tone(), format="OGG").read_bytes()
    path = saved(tone(), format="OGG")
    path.write_bytes(first + path.read_bytes())
    with pytest.raises(InputError, match="several Ogg streams"):
        read_audio(path)


@pytest.mark.parametrize("gain", [3, 32768])
def test_blocks_of_floats_share_one_scale(saved, gain):
    path = saved(gain * np.concatenate([tone() / 5000, tone()]), subtype="FLOAT")
    np.testing.assert_allclose(np.concatenate(list(FileBlocks(path))), read_audio(path).samples, atol=1e-5)


def test_a_very_long_file_is_read_only_in_spans(saved):
    path, size = saved(np.zeros(4000), 4000, subtype="PCM_U8"), 5 * 3600 * 4000
    with path.open("r+b") as file:
        file.write(b"RIFF" + (size + 36).to_bytes(4, "little"))
        file.seek(40)
        file.write(size.to_bytes(4, "little"))
        file.truncate(size + 44)
    assert len(read_audio(path, 17000, 17001).samples) == 16000
    with pytest.raises(InputError, match=r"too long to read at once \(5\.0 hours\)"):
        read_audio(path)


def test_what_is_not_audio(saved, tmp_path):
    (tmp_path / "empty.wav").touch()
    for name in ("text.wav", "bare.raw"):
        (tmp_path / name).write_text("hello " * 50)
    saved(np.zeros(0))
    causes = {"none.wav": "not exist", "empty.wav": "is empty", "clip.wav": "no samples", ".": "folder"}
    for name, cause in (causes | {"text.wav": "not audio", "bare.raw": "not audio"}).items():
        with pytest.raises(InputError, match=cause):
            read_audio(tmp_path / name)
    with pytest.raises(InputError, match="not finite"):
        read_audio(saved(np.array([0, np.inf]), subtype="FLOAT"))


@pytest.mark.parametrize("gain", [1, 0.5])
def test_clipping_is_seen_also_after_turning_down(saved, gain):
    clipped = read_audio(saved(gain * np.clip(4 * tone(), -1, 1)))
    assert clipped.clipped_share == pytest.approx(2 / 3, abs=0.07)
