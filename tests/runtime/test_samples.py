"""The rejection policy can look at the audio that it decides on."""

from pathlib import Path

import numpy as np
import pytest

import asr_factory
from asr_factory.audio.reading import SAMPLE_RATE, read_audio
from asr_factory.runtime.rejection import RejectionPolicy

FOLDER = Path(__file__).parent.parent / "formats" / "1"


@pytest.fixture
def decided(monkeypatch):
    """Rejects everything, so that a stream joins its segments."""
    seen = []

    def decide(self, decoding, *_):
        seen.append(decoding.utterance)
        return asr_factory.Result()

    monkeypatch.setattr(RejectionPolicy, "decide", decide)
    return seen


def test_a_clip_keeps_its_samples(decided):
    asr_factory.load(FOLDER / "cepstra.bundle").recognize(FOLDER / "water.flac")
    np.testing.assert_array_equal(decided[0].samples, read_audio(FOLDER / "water.flac").samples)


@pytest.mark.parametrize(("pause", "repeats"), [(1.5, 3), (0, 40)], ids=["joined", "cut"])
def test_a_streams_samples_stay_in_step_with_its_frames(decided, pause, repeats, monkeypatch):
    monkeypatch.setattr("asr_factory.audio.mfcc._noise", lambda: np.zeros(1 << 17, np.float32))  # it varies with time
    recognizer, clip = (
        asr_factory.load(FOLDER / "cepstra.bundle", threshold=0),
        read_audio(FOLDER / "help-me.flac").samples,
    )
    stream, front_end = recognizer.stream(), recognizer._decoder.model.front_end
    segments = stream.feed(np.tile(np.pad(clip, (0, round(pause * SAMPLE_RATE))), repeats)) + stream.finish()
    assert len(segments) > 1
    hop, differing = round(SAMPLE_RATE / front_end.frames_per_second), []
    for utterance in decided:
        assert abs(len(utterance.samples) / hop - len(utterance.frames)) < 3
        again = front_end.frames(utterance.samples)
        cepstra = utterance.frames[: len(again), : front_end.dimension]
        differing.append((~np.isclose(again, cepstra, atol=1e-2)).any(1).sum())
    assert max(differing) <= 8  # only the frames whose windows lie across a seam
