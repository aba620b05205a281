"""Phrases as espeak says them, in one of its variants of a voice."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from asr_factory.audio.reading import read_audio
from asr_factory.dialogue.voices import run_espeak
from asr_factory.errors import InputError
from asr_factory.text.espeak import voice_file

_REMEDY = "`asr-factory evaluate` measures the bundle on recordings."


def synthesize(texts: Sequence[str], voice: str, variant: str) -> list[np.ndarray]:
    """Floats at 16 kHz for each text."""
    try:
        speaker = f"{voice_file(voice)}+{variant}"
    except InputError as error:
        raise InputError(f"voice {voice}", "espeak has no such voice", _REMEDY) from error
    with tempfile.TemporaryDirectory() as folder:
        paths = {str(Path(folder, f"{number}.wav")): text for number, text in enumerate(texts)}
        run = run_espeak(paths, speaker)
        if run.returncode:
            cause = f"espeak cannot speak the phrases ({run.stderr.strip()[-200:] or f'status {run.returncode}'})"
            raise InputError(f"voice {voice}", cause, _REMEDY)
        return [read_audio(Path(path)).samples for path in paths]
