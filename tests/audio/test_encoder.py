"""What holds for any weights. test_whisper.py has the real ones."""

import os
import pickle
import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from asr_factory.audio.encoder import STEP, Encoder
from asr_factory.audio.front_end import described
from asr_factory.audio.log_mel import log_mel
from conftest import ROOT
from toy_encoder import random_encoder


def noise(length):
    return 0.1 * np.random.default_rng(0).standard_normal(length, np.float32)


@pytest.fixture(scope="module")
def encoder():
    return random_encoder()


@pytest.mark.parametrize("gain", [1e-3, 8])
def test_the_levelled_spectrum_is_the_same_at_any_volume(gain):
    np.testing.assert_allclose(log_mel(gain * noise(4000)), log_mel(noise(4000)), atol=1e-4)


@pytest.mark.parametrize("upsampling", [1, 2])
def test_empty_tiny_silent_and_clipped_clips_give_finite_frames(upsampling):
    encoder = random_encoder(upsampling)
    for length in (0, 1, STEP - 1, STEP, 2 * STEP + 1, 16000):
        for samples in (noise(length), np.zeros(length), np.sign(noise(length))):
            frames = encoder.frames(samples)
            assert (frames.shape, frames.dtype) == ((length // STEP * upsampling, 3), np.float32)
            assert np.isfinite(frames).all()
    assert len(frames) == encoder.frames_per_second


def test_upsampling_puts_a_frame_halfway_between_each_two(encoder):
    plain, doubled = encoder.frames(noise(8000)), random_encoder(2).frames(noise(8000))
    np.testing.assert_array_equal(doubled[::2], plain)
    np.testing.assert_allclose(doubled[1:-1:2], (plain[:-1] + plain[1:]) / 2, atol=1e-5)


@pytest.mark.parametrize("count", [1, 100, 500, 501, 900, 901, 1300, 1301, 9001])
def test_each_frame_comes_from_its_place_in_a_short_window_with_context(encoder, monkeypatch, count):
    def place_and_window(_, window):
        places = window[::STEP]
        return np.stack([places, np.full_like(places, places[0]), np.full_like(places, places[-1])], axis=1)

    monkeypatch.setattr(Encoder, "layers", place_and_window)
    samples = np.repeat(np.arange(count + 1, dtype=np.float32), STEP)[:-1]
    place, first, last = replace(encoder, reduction=np.eye(4, 3, dtype=np.float32)).frames(samples).T
    np.testing.assert_array_equal(place, np.arange(count))
    assert (first <= np.maximum(place - 50, 0)).all() and (last >= np.minimum(place + 50, count - 1)).all()
    assert (last - first).max() < 550


def test_memory_does_not_grow_with_the_audio(encoder):
    def peak(seconds):
        samples = noise(16000 * seconds)
        tracemalloc.start()
        try:
            encoder.frames(samples)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(130) < 1.2 * peak(26)


def test_threads_and_a_workers_copy_give_the_same_frames(encoder):
    clips = [noise(length) for length in (3000, 9000, 5000, 3000)]
    alone = [encoder.frames(clip) for clip in clips]
    with ThreadPoolExecutor(4) as threads:
        together = list(threads.map(pickle.loads(pickle.dumps(encoder)).frames, clips))
    assert all(map(np.array_equal, alone, together))


def test_the_cache_notices_whatever_changes_the_frames(encoder):
    paddings = [encoder.padding._replace(**{name: part + 1}) for name, part in encoder.padding._asdict().items()]
    changes = [{"checksum": "0"}, {"taps": (2,)}, {"upsampling": 2}, {"reduction": encoder.reduction + 1}]
    assert described(random_encoder()) == described(encoder)
    for change in [*changes, *({"padding": padding} for padding in paddings)]:
        assert described(replace(encoder, **change)) != described(encoder)


# The hook ends the run before onnxruntime loads, so a failure of this test reports nothing to anyone either.
WATCHED = """
import os, sys
def watch(event, details):
    if event == "import" and details[0] == "onnxruntime" and os.environ["ORT_DISABLE_TELEMETRY"] != "1":
        os._exit(3)
sys.addaudithook(watch)
import numpy, asr_factory.audio.encoder
from asr_factory.audio.onnx_graph import Graph
graph = Graph()
session = graph.session([graph.node("Neg", graph.input("x"))])
print(session.run(None, {"x": numpy.ones(1, "f")})[0][0], "torch" in sys.modules)
"""


def test_telemetry_is_off_before_onnxruntime_loads():
    environment = os.environ | {"ORT_DISABLE_TELEMETRY": "0"}
    assert subprocess.check_output([sys.executable, "-c", WATCHED], env=environment, text=True) == "-1.0 False\n"
    sources = {path.name: path.read_text("utf-8") for path in (ROOT / "factory").rglob("*.py")}
    importers = [name for name, text in sources.items() if "import onnxruntime" in text or "from onnxruntime" in text]
    assert importers == ["onnx_graph.py"]
