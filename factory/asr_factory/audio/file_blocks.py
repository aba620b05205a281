"""An audio file of any length, a block at a time."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile

from asr_factory.audio.mixer import Mixer
from asr_factory.audio.opening import check_decoded, damaged, open_whole
from asr_factory.audio.reading import FLOATS, full_scale, open_audio, peak_of
from asr_factory.audio.stream_resampler import StreamResampler

_BLOCK = 0.5  # seconds


class _ForwardOnly(soundfile.SoundFile):
    def seekable(self) -> bool:
        """soundfile seeks after each read of a seekable file, which leaves a glitch in MP3."""
        return False


class FileBlocks:
    def __init__(self, path: Path) -> None:
        self.name, self._path = str(path), path
        with open_audio(path) as recording:
            self._rate, self._has_floats = recording.rate, recording.subtype in FLOATS

    def __iter__(self) -> Iterator[np.ndarray]:
        """Mono floats at 16 kHz."""
        # Floats have no fixed scale, and a quiet block alone does not show which one they have.
        peak = max(peak_of(block, self._path) for block in self._blocks()) if self._has_floats else 1.0
        chunks, mixer = StreamResampler(self._rate), Mixer()
        for block in self._blocks():
            yield chunks.samples(mixer.mono(block / full_scale(peak)))
        yield chunks.samples(b"", last=True)

    def _blocks(self) -> Iterator[np.ndarray]:
        with open_whole(self._path, _ForwardOnly) as file:
            frames = 0
            try:
                while len(block := file.read(round(_BLOCK * self._rate), "float32", always_2d=True)):
                    frames += len(block)
                    yield block
            except soundfile.SoundFileError as error:
                raise damaged(self._path, error) from error
            check_decoded(file, self._path, frames, file.frames)
