"""The takes, as an ordinary corpus: a WAV file and a text of the same name for each sentence."""

import hashlib
import io
from pathlib import Path

import numpy as np
import soundfile

from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.errors import InputError
from asr_factory.files.atomic import atomic_write, check_writable, write_text


def take_name(text: str) -> str:
    """By the text and not by its place in the list, so that other prompts never get this one's audio."""
    return f"take-{hashlib.sha256(text.encode()).hexdigest()[:10]}"


class Recordings:
    """The folder is all the state there is, so a restart resumes."""

    def __init__(self, folder: Path) -> None:
        check_writable(folder / "take.wav")
        self.folder = folder

    def audio(self, name: str) -> Path:
        return self.folder / f"{name}.wav"

    def has(self, name: str) -> bool:
        return self.audio(name).is_file() and (self.folder / f"{name}.txt").is_file()

    def make_folder(self) -> None:
        try:
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # a voice is private
        except OSError as error:
            raise InputError(self.folder, f"cannot be made ({error.strerror})", "Check the free space.") from error

    def save(self, text: str, samples: np.ndarray) -> None:
        self.make_folder()
        name, wav = take_name(text), io.BytesIO()
        soundfile.write(wav, samples, SAMPLE_RATE, "PCM_16", format="WAV")
        write_text(self.folder / f"{name}.txt", f"{text}\n")
        with atomic_write(self.audio(name)) as stream:
            stream.write(wav.getvalue())
