"""What browsers and phones record. The files are made here, by PyAV."""

import io
import socket
import struct
import sys

import av
import numpy as np
import pytest

from asr_factory import InputError
from asr_factory.audio import ffmpeg_decoding
from asr_factory.audio.file_blocks import FileBlocks
from asr_factory.audio.reading import open_audio, read_audio

KINDS = {
    "WebM": ("webm", "libopus", {}),
    "a browser's WebM, with no length": ("webm", "libopus", {"live": "1"}),
    "M4A": ("ipod", "aac", {}),
    "Safari's fragmented MP4": ("mp4", "aac", {"movflags": "empty_moov", "frag_duration": "300000"}),
    "lossless M4A": ("ipod", "alac", {}),
}


def recorded(form="webm", codec="libopus", options=None, rate=48000, layout="mono", picture=False):
    """Two seconds: 400 Hz, then 1000 Hz."""
    time = np.arange(2 * rate) / rate
    tones = 0.3 * np.sin(2 * np.pi * np.where(time < 1, 400, 1000) * time)
    with av.open(file := io.BytesIO(), "w", format=form, options=options) as container:
        video = container.add_stream("mpeg4", rate=1, width=16, height=16) if picture else None
        sound = container.add_stream(codec, rate=rate, layout=layout) if codec else None
        if video:
            for _ in range(4):
                container.mux(video.encode(av.VideoFrame.from_ndarray(np.zeros((16, 16, 3), np.uint8))))
            container.mux(video.encode(None))
        if sound:
            planes = np.tile(tones, (1 + (layout == "stereo"), 1)).astype(np.float32)
            frame = av.AudioFrame.from_ndarray(planes, format="fltp", layout=layout)
            frame.sample_rate, frame.pts = rate, 0
            container.mux([*sound.encode(frame), *sound.encode(None)])
    return file.getvalue()


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (path := tmp_path / f"{len(list(tmp_path.iterdir()))}.wav").write_bytes(content)  # the name does not count
        return path

    return save


def pitch(samples):
    return np.abs(np.fft.rfft(samples, 16000)).argmax()


@pytest.mark.parametrize("layout", ["mono", "stereo"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_recording_is_read_whole_in_spans_and_in_blocks(saved, kind, layout):
    path = saved(recorded(*KINDS[kind], layout=layout))
    whole = read_audio(path).samples
    assert len(whole) == pytest.approx(32000, abs=800)
    assert whole.std() == pytest.approx(0.3 / np.sqrt(2), rel=0.05)
    assert [pitch(read_audio(path, *span).samples) for span in ((1.2, 1.9), (0.1, 0.8))] == [1000, 400]
    np.testing.assert_allclose(np.concatenate(list(FileBlocks(path))), whole, atol=1e-3)


def test_a_video_gives_its_sound_or_says_that_it_has_none(saved):
    assert read_audio(saved(recorded("mp4", "aac", rate=44100, picture=True))).source_rate == 44100
    with pytest.raises(InputError, match="no audio track"):
        read_audio(saved(recorded("mp4", None, picture=True)))


def test_a_rare_codec_is_not_run(saved):
    with pytest.raises(InputError, match="codec that is not read"):
        read_audio(saved(recorded("matroska", "ac3")))


@pytest.mark.parametrize("share", [0.002, 0.05, 0.6])
@pytest.mark.parametrize("kind", ["WebM", "M4A"])
def test_a_cut_file_is_refused(saved, kind, share):
    content = recorded(*KINDS[kind])
    with pytest.raises(InputError, match=r"truncated|no samples"):
        read_audio(saved(content[: round(share * len(content))]))


@pytest.mark.parametrize("kind", KINDS)
def test_damage_gives_samples_or_a_message(saved, kind):
    content, random = np.frombuffer(recorded(*KINDS[kind]), np.uint8), np.random.default_rng(0)
    for _ in range(12):
        damaged = content.copy()
        damaged[random.integers(-700, 700, 6)] = random.integers(0, 256, 6)  # where the headers and indexes are
        path = saved(damaged.tobytes())
        try:
            assert np.isfinite(read_audio(path).samples).all()
        except InputError as error:
            assert error.source == path


def test_decoding_is_bounded(saved, monkeypatch):
    with open_audio(saved(recorded()), longest=0.5) as recording:
        assert 0.5 < recording.seconds() < 0.6
    monkeypatch.setattr(ffmpeg_decoding, "MAX_BYTES", 50_000)
    with pytest.raises(InputError, match="too long to decode"):
        read_audio(saved(recorded()))


def with_external_data(content, name):
    """An M4A whose samples are said to lie in the file `name`, by a QuickTime alias."""
    path = f"v:{name}".encode().ljust(32, b"\0")
    alias = bytes(14) + b"\1v".ljust(40, b"\0") + bytes([len(name)]) + name.encode().ljust(79, b"\0")
    alias += struct.pack(">HH16xHH", 1, 1, 2, len(path)) + path + b"\xff\xff\0\0"
    at = content.index(b"url ") - 4
    changed = bytearray(content[:at] + struct.pack(">I4s", 8 + len(alias), b"alis") + alias + content[at + 12 :])
    for box in (b"moov", b"trak", b"mdia", b"minf", b"dinf", b"dref"):
        start = changed.rindex(box, 0, at) - 4
        struct.pack_into(">I", changed, start, struct.unpack_from(">I", changed, start)[0] + len(alias) - 4)
    return bytes(changed)


def test_no_other_file_is_opened_for_a_track(saved):
    other = saved(content := recorded("ipod", "aac"))
    path = saved(with_external_data(content, other.name))
    with av.open(str(path), options={"enable_drefs": "1"}) as unguarded:
        assert list(unguarded.decode(audio=0)), "The reference is not one that FFmpeg would follow."
    with pytest.raises(InputError, match=r"no samples|truncated"):
        read_audio(path)


@pytest.mark.parametrize("disguise", [b"", b"\x1aE\xdf\xa3", b"\0\0\0\x08ftyp"])
def test_no_playlist_is_followed(saved, disguise):
    other = saved(recorded())
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/a.ts"
        hls = f"#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXTINF:2,\n{url}\n#EXT-X-ENDLIST\n"
        for playlist in (f"ffconcat version 1.0\nfile {other.name}\n", hls):
            with pytest.raises(InputError):
                read_audio(saved(disguise + playlist.encode()))
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_without_pyav_the_message_says_how_to_get_it(saved, monkeypatch):
    path = saved(recorded())
    monkeypatch.setitem(sys.modules, "av", None)
    with pytest.raises(InputError, match=r"needs PyAV.*pip install \."):
        read_audio(path)
