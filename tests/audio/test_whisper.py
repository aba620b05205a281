"""The front end against transformers' Whisper, with the weights that the seed recipe names."""

import numpy as np
import pytest
from huggingface_hub import try_to_load_from_cache
from safetensors import safe_open

from asr_factory import InputError
from asr_factory.audio.encoder import STEP, Encoder
from asr_factory.audio.log_mel import log_mel
from asr_factory.audio.reading import read_audio
from asr_factory.audio.transformer import LONGEST, Transformer, float_matrices, quantize
from asr_factory.porting.encoder_weights import _REVISIONS, fetch_matrices
from asr_factory.seeding.padding import summarize_padding
from asr_factory.seeding.recipe import load_seed_recipe
from running import manifest_rows
from toy_encoder import LAYERS, random_tensors

OPTIONS = load_seed_recipe("seed").encoder


def their_layers(tensors, mel, taps):
    """Normalized and side by side, as ours. Their encoder takes the one length that it was made for."""
    import torch
    from transformers.models.whisper.modeling_whisper import WhisperConfig, WhisperEncoder, sinusoids

    torch.set_num_threads(1)
    width, count = len(tensors["conv1.bias"]), len(mel) // 2
    sizes = {"d_model": width, "encoder_attention_heads": width // 64, "encoder_ffn_dim": 4 * width}
    with torch.device("meta"):
        encoder = WhisperEncoder(WhisperConfig(**sizes, encoder_layers=max(taps), max_source_positions=count)).eval()
    state = {name: torch.from_numpy(tensor) for name, tensor in tensors.items()}
    state["embed_positions.weight"] = state.get("embed_positions.weight", sinusoids(count, width))[:count]
    encoder.layer_norm = torch.nn.Identity()  # it follows the last layer alone
    assert not encoder.load_state_dict(state, strict=False, assign=True).missing_keys
    with torch.no_grad():
        hidden = encoder(torch.from_numpy(mel.T[None].copy()), output_hidden_states=True).hidden_states
    return np.hstack([torch.nn.functional.layer_norm(hidden[tap][0], (width,)).numpy() for tap in taps])


def cosines(ours, theirs):
    return (ours * theirs).sum(axis=1) / np.linalg.norm(ours, axis=1) / np.linalg.norm(theirs, axis=1)


def clips(manifest, count):
    rows = manifest_rows(manifest)
    return [read_audio(row["audio"]).samples for row in rows[:: len(rows) // count][:count]]


@pytest.fixture(scope="module")
def weights():
    try:
        return quantize(fetch_matrices(OPTIONS.name, OPTIONS.checksum, max(OPTIONS.taps)))
    except InputError as error:
        if "cannot be downloaded" not in error.cause:
            raise
        pytest.skip(f"the hub is out of reach: {OPTIONS.name} {error.cause}")


@pytest.fixture(scope="module")
def tensors(weights):
    path = try_to_load_from_cache(OPTIONS.name, "model.safetensors", revision=_REVISIONS[OPTIONS.checksum])
    with safe_open(path, "numpy") as stored:
        names = stored.keys()
        return {name.removeprefix("model.encoder."): stored.get_tensor(name) for name in names if ".encoder." in name}


@pytest.fixture(scope="module")
def encoder(speech, weights):
    """Its frames are its layers."""
    heard = [clips(speech / "dutch/train.tsv", 1)[0][: 150 * STEP]]
    padding, size = summarize_padding(weights, max(OPTIONS.taps), heard, 48), len(OPTIONS.taps) * weights.width
    return Encoder(OPTIONS.name, OPTIONS.checksum, OPTIONS.taps, padding, np.eye(size + 1, size, dtype="f"), 1, weights)


@pytest.fixture(scope="module")
def sentence(speech):
    samples = clips(speech / "libri/test.tsv", 1)[0][: 150 * STEP]
    return samples[: len(samples) // STEP * STEP]


@pytest.mark.parametrize(("length", "level"), [(16000, 0.5), (4321, 0.01), (800, 1e-5), (800, 0)])
def test_log_mel_equals_whispers(length, level):
    from transformers import WhisperFeatureExtractor

    rng, times = np.random.default_rng(0), np.arange(length)
    samples = (level * (np.sin(times**2 / 12000) + 0.01 * rng.normal(size=length))).astype(np.float32)
    theirs = WhisperFeatureExtractor()(samples, sampling_rate=16000, padding="longest").input_features[0].T
    np.testing.assert_allclose(log_mel(samples, levelled=False), theirs, atol=2e-4)


def test_random_weights_give_what_transformers_gives():
    mel = np.random.default_rng(0).uniform(-1, 1, (60, 80)).astype(np.float32)
    (ours,) = Transformer(quantize(float_matrices(random_tensors(), LAYERS)), (1, 2), None)(mel)
    np.testing.assert_allclose(ours, their_layers(random_tensors(), mel, (1, 2)), atol=0.1)


def test_on_the_clips_own_length_it_equals_whisper(weights, tensors, sentence):
    mel = log_mel(sentence)
    alike = cosines(Transformer(weights, OPTIONS.taps, None)(mel)[0], their_layers(tensors, mel, OPTIONS.taps))
    assert alike.mean() > 0.99 and np.percentile(alike, 5) > 0.98


def test_the_summary_stands_in_for_30_seconds_of_padding(encoder, weights, tensors, sentence):
    padded = log_mel(np.pad(sentence, (0, LONGEST * STEP - len(sentence))))
    theirs = their_layers(tensors, padded, OPTIONS.taps)[: len(sentence) // STEP]
    with_it = cosines(encoder.frames(sentence), theirs)
    without = cosines(Transformer(weights, OPTIONS.taps, None)(log_mel(sentence))[0], theirs)
    assert with_it.mean() > 0.98 and with_it.min() > 0.8
    assert 1 - with_it.mean() < (1 - without.mean()) / 2


def test_long_audio_through_windows_agrees_with_the_whole(encoder, speech):
    """The layers also hold a frame's place in its window, so a later window's frames are alike and not equal."""
    samples = np.concatenate(clips(speech / "libri/test.tsv", 4))[: 600 * STEP]
    windowed, whole = encoder.frames(samples), encoder.layers(samples)
    alike = cosines(windowed, whole)
    assert len(alike) == 600 and alike[:300].mean() > 0.98 and alike[300:].mean() > 0.8
    assert ((windowed @ whole.T).argmax(axis=1) == np.arange(600)).mean() > 0.95
