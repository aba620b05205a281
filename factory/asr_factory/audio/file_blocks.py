"""An audio file of any length, a block at a time."""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile

from asr_factory.audio.chunks import Chunks
from asr_factory.audio.mixer import Mixer
from asr_factory.audio.reading import open_audio
from asr_factory.errors import InputError

_BLOCK = 0.5  # seconds
_COPY_AGAIN = "Copy or record it again."


class _ForwardOnly(soundfile.SoundFile):
    def seekable(self) -> bool:
        """soundfile seeks after each read of a seekable file, which leaves a glitch in MP3."""
        return False


class FileBlocks:
    def __init__(self, path: Path) -> None:
        self.name, self._path = str(path), path
        with open_audio(path) as recording:
            self._seconds = recording.seconds()

    def __iter__(self) -> Iterator[np.ndarray]:
        """Mono floats at 16 kHz."""
        try:
            with _ForwardOnly(os.fsencode(self._path) if os.name == "posix" else self._path) as file:
                chunks, mixer, frames = Chunks(file.samplerate), Mixer(), 0
                while len(block := file.read(round(_BLOCK * file.samplerate), "float32", always_2d=True)):
                    frames += len(block)
                    yield chunks.samples(mixer.mono(block))
                yield chunks.samples(b"", last=True)
                # The length of an MP3 file may be only an estimate from its size.
                if (found := frames / file.samplerate) < self._seconds * (0.9 if file.format == "MP3" else 0.99):
                    cause = f"is truncated: it holds {found:.2f} s of {self._seconds:.2f} s"
                    raise InputError(self._path, cause, _COPY_AGAIN)
        except soundfile.SoundFileError as error:
            cause = f"is truncated or damaged ({getattr(error, 'error_string', error)})"
            raise InputError(self._path, cause, _COPY_AGAIN) from error
