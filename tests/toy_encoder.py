"""A Whisper encoder that is small and random, as tensors, as a file and as a front end."""

import hashlib
from dataclasses import replace

import numpy as np
import safetensors.numpy

from asr_factory.audio.encoder import Encoder
from asr_factory.audio.transformer import Padding, float_matrices, quantize
from toy import random_model

NAME, WIDTH, LAYERS = "toy/whisper", 64, 2


def random_tensors():
    """As transformers names them."""
    rng = np.random.default_rng(0)
    shapes = {"conv1": (WIDTH, 80, 3), "conv2": (WIDTH, WIDTH, 3)}
    for layer in range(LAYERS):
        own = {f"self_attn.{name}_proj": (WIDTH, WIDTH) for name in ("q", "k", "v", "out")}
        own |= {"fc1": (4 * WIDTH, WIDTH), "fc2": (WIDTH, 4 * WIDTH)}
        own |= {"self_attn_layer_norm": (WIDTH,), "final_layer_norm": (WIDTH,)}
        shapes |= {f"layers.{layer}.{name}": shape for name, shape in own.items()}
    tensors = {f"{name}.weight": rng.normal(0, np.prod(shape[1:]) ** -0.5, shape) for name, shape in shapes.items()}
    tensors |= {f"{name}.bias": rng.normal(0, 0.3, shape[0]) for name, shape in shapes.items() if "k_proj" not in name}
    return {name: tensor.astype(np.float32) for name, tensor in tensors.items()}


FILE = safetensors.numpy.save({f"model.encoder.{name}": tensor for name, tensor in random_tensors().items()})
CHECKSUM = hashlib.sha256(FILE).hexdigest()


def random_encoder(upsampling=1, dimension=3):
    rng = np.random.default_rng(1)
    keys, values = rng.standard_normal((2, LAYERS, 1, 4, 64), np.float32)
    padding = Padding(keys, values, np.zeros(keys.shape[:3], np.float32))
    reduction = rng.standard_normal((2 * WIDTH + 1, dimension), np.float32)
    return Encoder(
        NAME, CHECKSUM, (1, 2), padding, reduction, upsampling, quantize(float_matrices(random_tensors(), LAYERS))
    )


def model_on(encoder):
    return replace(random_model(np.random.default_rng(0), "aip"), front_end=encoder)
