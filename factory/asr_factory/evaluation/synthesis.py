"""Phrases as espeak says them, in one of its variants of a voice."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np

from asr_factory.audio.reading import read_audio
from asr_factory.dialogue import espeak_program
from asr_factory.errors import InputError

_REMEDY = "`asr-factory evaluate` measures the bundle on recordings."


def synthesize(texts: Sequence[str], voice: str, variant: str) -> list[np.ndarray]:
    """Floats at 16 kHz for each text."""
    command = [sys.executable, "-P", espeak_program.__file__, f"{_voice_file(voice)}+{variant}"]
    with tempfile.TemporaryDirectory() as folder:
        paths = {str(Path(folder, f"{number}.wav")): text for number, text in enumerate(texts)}
        run = subprocess.run(command, input=json.dumps(paths), text=True, errors="replace", capture_output=True)
        if run.returncode:
            cause = f"espeak cannot speak the phrases ({run.stderr.strip()[-200:] or f'status {run.returncode}'})"
            raise InputError(f"voice {voice}", cause, _REMEDY)
        return [read_audio(Path(path)).samples for path in paths]


@cache
def _voice_file(voice: str) -> str:
    """espeak silently drops the variant of a voice that is named by its language, as in `fr-fr+f2`."""
    import espeakng_loader
    from phonemizer.backend.espeak.wrapper import EspeakWrapper

    EspeakWrapper.set_library(espeakng_loader.get_library_path())
    EspeakWrapper.set_data_path(espeakng_loader.get_data_path())
    speaker = EspeakWrapper()
    try:
        speaker.set_voice(voice)
    except RuntimeError as error:
        raise InputError(f"voice {voice}", "espeak has no such voice", _REMEDY) from error
    return str(speaker.voice.identifier)
