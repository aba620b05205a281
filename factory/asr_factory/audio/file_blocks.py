"""An audio file of any length, a block at a time."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import soundfile

from asr_factory.audio.mixer import Mixer
from asr_factory.audio.opening import check_decoded, damaged, open_whole
from asr_factory.audio.reading import FLOATS, full_scale, open_audio
from asr_factory.audio.stream_resampler import StreamResampler, finite

_BLOCK = 0.5  # seconds
_GLITCH = 8  # samples; so few do not set the scale of a whole file


class _ForwardOnly(soundfile.SoundFile):
    def seekable(self) -> bool:
        """soundfile seeks after each read of a seekable file, which leaves a glitch in MP3."""
        return False


def _peak(block: np.ndarray) -> float:
    sizes = np.abs(block).max(axis=1)
    return float(np.partition(sizes, -_GLITCH)[-_GLITCH]) if len(sizes) >= _GLITCH else 0.0


class FileBlocks:
    def __init__(self, path: Path) -> None:
        self.name, self._path = str(path), path
        with open_audio(path) as recording:
            self._rate, self._has_floats = recording.rate, recording.subtype in FLOATS

    def __iter__(self) -> Iterator[np.ndarray]:
        """Mono floats at 16 kHz."""
        # Floats have no fixed scale, and a quiet block alone does not show which one they have.
        peak = max(map(_peak, self._blocks())) if self._has_floats else 1.0
        chunks, mixer = StreamResampler(self._rate), Mixer()
        for block in self._blocks():
            yield chunks.samples(mixer.mono((block / full_scale(peak)).clip(-1, 1)))
        yield chunks.samples(b"", last=True)

    def _blocks(self) -> Iterator[np.ndarray]:
        with open_whole(self._path, _ForwardOnly) as file:
            frames = 0
            try:
                while len(block := file.read(round(_BLOCK * self._rate), "float32", always_2d=True)):
                    frames += len(block)
                    yield finite(block)
            except soundfile.SoundFileError as error:
                raise damaged(self._path, error) from error
            check_decoded(file, self._path, frames, file.frames)
