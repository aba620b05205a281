"""Downloads the encoder and compiles the largest kernels, so that the tests' workers do not each do so."""

import os
import tempfile
from contextlib import suppress
from pathlib import Path

import asr_factory
from synthetic_speech import write_corpus

with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    os.environ["ASR_FACTORY_CACHE"] = str(folder / "cache")
    corpus = write_corpus(folder, ["call my son"], "en-us", ["m1"])
    asr_factory.build("en", folder / "trained", seed="none", corpus=corpus)
    asr_factory.build("en", folder / "ported", seed="mfcc")
    asr_factory.load(folder / "ported").recognize(folder / "m1-0.wav", nbest=2)
    with suppress(asr_factory.InputError):  # the tests say so if the hub is out of reach
        asr_factory.build("en", folder / "encoder")
