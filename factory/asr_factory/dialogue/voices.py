"""The sound of the prompts: a recording, a Piper voice or espeak. All give floats at 16 kHz."""

import json
import os
import subprocess
import sys
import tempfile
import wave
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE, read_audio
from asr_factory.bundle.dialogue import LONGEST_PROMPT
from asr_factory.dialogue import espeak_program
from asr_factory.dialogue.file import DialogueFile
from asr_factory.errors import InputError

_PEAK = 0.9
_SILENT = 1e-3  # a peak
_EDGE = 0.03  # of the peak: what is fainter is cut from both ends, since no answer is heard until a prompt is over
_MARGIN = SAMPLE_RATE // 10


def prompt_sounds(stated: DialogueFile, voice: str, source: str) -> dict[str, np.ndarray]:
    """`voice` is espeak's for the language, and `source` names the dialogue's file."""
    prompts = dict(stated.prompts)
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: prompt.audio or Path(folder, f"{name}.wav") for name, prompt in prompts.items()}
        if texts := {str(paths[name]): prompt.text for name, prompt in prompts.items() if not prompt.audio}:
            _piper(texts, stated.piper) if stated.piper else _espeak(texts, stated.voice or voice, source)
        return {name: _trimmed(path, name, prompts[name].audio or source) for name, path in paths.items()}


def _trimmed(path: Path, name: str, source: Path | str) -> np.ndarray:
    samples = read_audio(path).samples
    if (peak := np.abs(samples).max(initial=0)) < _SILENT:
        raise InputError(source, f"gives no sound for the prompt `{name}`", "Give words, or a recording of them.")
    first, last = np.flatnonzero(np.abs(samples) >= _EDGE * peak)[[0, -1]]
    samples = samples[max(0, first - _MARGIN) : last + _MARGIN]
    if len(samples) > LONGEST_PROMPT * SAMPLE_RATE:
        raise InputError(source, f"makes the prompt `{name}` longer than {LONGEST_PROMPT} s", "Shorten it.")
    return samples * (_PEAK / peak)


def run_espeak(texts: Mapping[str, str], voice: str) -> subprocess.CompletedProcess[str]:
    """Speaks each text into the WAV file that its key names."""
    command = [sys.executable, "-P", espeak_program.__file__, voice]
    return subprocess.run(command, input=json.dumps(texts), text=True, errors="replace", capture_output=True)


def _espeak(texts: Mapping[str, str], voice: str, source: str) -> None:
    run = run_espeak(texts, voice)
    if run.returncode == espeak_program.NO_SUCH_VOICE:
        raise InputError(source, f"espeak has no voice {voice}", "Set `voice` to one of espeak's, or leave it out.")
    if run.returncode:
        cause = f"cannot be spoken by espeak ({run.stderr.strip()[-200:] or f'status {run.returncode}'})"
        raise InputError(source, cause, "Give each prompt a recording as `audio`.")


def _piper(texts: Mapping[str, str], model: Path) -> None:
    for path in (model, Path(f"{model}.json")):
        if not os.path.isfile(path):  # noqa: PTH113 (Path's raises on a name that is too long)
            raise InputError(path, "does not exist", "A Piper voice is an .onnx file, with its .onnx.json beside it.")
    try:
        from piper import PiperVoice
    except ImportError as error:
        raise InputError(model, "needs Piper, which is not installed", "Run `pip install piper-tts`.") from error
    try:
        voice = PiperVoice.load(model)
        for name, text in texts.items():
            with wave.open(name, "wb") as file:
                voice.synthesize_wav(text, file)
    except Exception as error:  # onnxruntime's errors have no narrower base
        raise InputError(model, f"cannot be used as a Piper voice ({error!s:.200})", "Download it again.") from error
