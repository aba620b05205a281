import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asr_factory import InputError
from asr_factory.audio.endpointer import Endpointer
from asr_factory.audio.stream_resampler import StreamResampler

RATE = 16000


def room(seconds, bursts=(), level=0.002):
    times = np.arange(round(seconds * RATE)) / RATE
    sound = sum(((start <= times) & (times < end)) * 0.1 * np.sin(2 * np.pi * 700 * times) for start, end in bursts)
    return (sound + np.random.default_rng(0).normal(0, level, len(times))).astype(np.float32)


def segments(samples, cuts=(), patience=0.7):
    endpointer = Endpointer(patience)
    found = [segment for chunk in np.split(samples, sorted(cuts)) for segment in endpointer.feed(chunk)]
    found += filter(None, [endpointer.finish()])
    for segment in found:
        np.testing.assert_array_equal(segment.samples, samples[segment.start :][: len(segment.samples)])
    return [(s.start / RATE, (s.start + len(s.samples)) / RATE) for s in found]


@pytest.mark.parametrize("level", [0, 1e-4, 0.002, 0.03])
@pytest.mark.parametrize("bursts", [(), [(0, 0.4)], [(0.1, 0.5), (3, 4)], [(1, 1.3), (5.5, 6)]])
def test_each_sound_is_found_whole_in_any_steady_noise_and_at_either_end(level, bursts):
    found = segments(room(6, bursts, level))
    assert len(found) == len(bursts)
    assert all(
        a - 0.4 <= start <= a and b <= end <= b + 0.4 for (start, end), (a, b) in zip(found, bursts, strict=True)
    )


@settings(max_examples=20)
@given(st.lists(st.integers(0, 4 * RATE), max_size=30))
def test_chunking_changes_nothing(cuts):
    samples = room(4, [(0.5, 1), (2.5, 3)])
    assert segments(samples, cuts) == segments(samples)


def test_patience_spans_a_pause():
    samples = room(6, [(1, 1.5), (2.7, 3)])
    assert [len(segments(samples, patience=seconds)) for seconds in (0.7, 1.5)] == [2, 1]


def test_unbroken_sound_is_cut_with_nothing_lost():
    found = segments(room(40, [(start, start + 0.3) for start in np.arange(0, 40, 0.5)]))
    assert max(end - start for start, end in found) <= 12
    assert [start for start, _ in found[1:]] == pytest.approx([end for _, end in found[:-1]])
    assert (found[0][0], found[-1][1]) == (0, 40)


@pytest.mark.parametrize("level", [1e-4, 1e-3])
@pytest.mark.parametrize("faint", [0.002, 0.005])
def test_faint_sound_after_an_utterance_does_not_bring_it_back(level, faint):
    """It is too far under the utterance to prolong it, and stands out once the utterance has ended."""
    samples = 9 * room(6, [(1, 1.5)], level / 9) + 10 * faint * room(6, [(1.5, 3)], 0)
    found = segments(samples)
    assert sum(start < 1.4 for start, _ in found) == 1


def test_a_noise_that_stays_becomes_the_floor():
    assert segments(np.concatenate([room(2), room(20, level=0.05)]))[-1][1] < 7


@pytest.mark.parametrize("rate", [8000, 16000, 44100])
def test_bytes_may_be_cut_anywhere_at_any_rate(rate):
    data = (1e4 * np.sin(2 * np.pi * 300 * np.arange(rate) / rate)).astype("<i2").tobytes()
    chunks = StreamResampler(rate)
    parts = [chunks.samples(data[first : first + 333]) for first in range(0, len(data), 333)]
    samples = np.concatenate([*parts, chunks.samples(b"", last=True)])
    wanted = 1e4 / 2**15 * np.sin(2 * np.pi * 300 * np.arange(RATE) / RATE)
    np.testing.assert_allclose(samples[100:-100], wanted[100:-100], atol=2e-3)


@pytest.mark.parametrize(
    "chunk",
    [
        np.zeros((2, 2, 2)),
        np.zeros((2, 800)),
        np.zeros((4, 0)),
        np.zeros(4, np.int64),
        np.array(["a"]),
    ],
)
def test_a_chunk_that_is_no_sound_is_refused(chunk):
    with pytest.raises(InputError):
        StreamResampler(RATE).samples(chunk)


@pytest.mark.parametrize("glitch", [np.nan, np.inf, -np.inf, 1e300])
@pytest.mark.parametrize(("rate", "channels"), [(16000, 1), (44100, 1), (16000, 2)])
def test_a_glitch_spoils_no_sample_far_from_it(glitch, rate, channels):
    sound = np.outer(room(1, [(0, 1)]), np.ones(channels))
    broken = sound.copy()
    broken[5000, 0] = glitch
    found, wanted = (StreamResampler(rate).samples(chunk) for chunk in (broken, sound))
    assert np.isfinite(found).all() and np.mean(np.abs(found - wanted) > 1e-3) < 0.06


@pytest.mark.parametrize("gains", [(1, 1), (1, -1), (0, 1), (1, -1, 0, 1)])
@pytest.mark.parametrize("size", [1, 333, 5000])
def test_no_channel_cancels_another_in_chunks_of_any_size(gains, size):
    sound, chunks = room(0.21, [(0, 1)]), StreamResampler(RATE)
    channels = np.outer(sound, gains)
    parts = [chunks.samples(channels[first : first + size]) for first in range(0, len(sound), size)]
    np.testing.assert_allclose(np.concatenate([*parts, chunks.samples(b"", last=True)]), sound, atol=1e-6)
