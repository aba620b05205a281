"""A loudspeaker through PortAudio. A thread plays, so that listening never waits for it."""

import threading
from collections.abc import Callable
from contextlib import closing
from typing import Any

import numpy as np
import soxr

from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.errors import InputError, install_remedy

_BLOCK = 0.1  # seconds; a prompt can be broken off between two
_LAST_WORDS = 1.0  # seconds that the prompt before gets to stop


class Speaker:
    """`device` is a number or part of a name. It is opened for each prompt, so it may come and go."""

    def __init__(self, device: str | None, warn: Callable[[str], None] = lambda _: None) -> None:
        self.name, self._warn = "speaker" if device is None else f"speaker {device}", warn
        self._device = int(device) if device and device.isdecimal() else device
        self._thread: threading.Thread | None = None
        self._interrupted = threading.Event()
        self.fault: InputError | None = None  # of the last check or prompt

    @property
    def is_playing(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    def check(self) -> bool:
        """Whether it seems usable. This makes no sound."""
        return self._attempt(self._usable_rate)

    def play(self, samples: np.ndarray) -> None:
        """Starts to play floats at 16 kHz, in place of what is playing. A failure sets `fault`."""
        self._interrupted.set()
        before, self._interrupted = self._thread, threading.Event()
        interrupted = self._interrupted

        def run() -> None:
            if before:
                before.join(_LAST_WORDS)
            self._attempt(lambda audio: self._write(audio, samples, interrupted))

        self._thread = threading.Thread(target=run, name="speaker", daemon=True)
        self._thread.start()

    def wait(self, seconds: float) -> None:
        """Until it is silent, for this long at most."""
        if self._thread:
            self._thread.join(seconds)

    def close(self) -> None:
        self._interrupted.set()
        self.wait(_LAST_WORDS)

    def _attempt(self, use: Callable[[Any], object]) -> bool:
        try:
            import sounddevice
        except ImportError:
            return self._failed("needs sounddevice, which is not installed", install_remedy("microphone"))
        except OSError:
            return self._failed("needs PortAudio, which is not installed", "Run `sudo apt install libportaudio2`.")
        try:
            use(sounddevice)
        except (sounddevice.PortAudioError, ValueError) as error:
            return self._failed(f"cannot be used ({error})", "Connect one, and give --speaker a part of its name.")
        self.fault = None
        return True

    def _failed(self, cause: str, remedy: str) -> bool:
        was_failing, self.fault = self.fault, InputError(self.name, cause, remedy)
        if not was_failing:
            self._warn(f"{self.fault} Until then, a doubtful call raises the alarm without a question.")
        return False

    def _usable_rate(self, audio: Any) -> int:
        try:
            audio.check_output_settings(self._device, channels=1, dtype="int16", samplerate=SAMPLE_RATE)
        except audio.PortAudioError:
            return int(audio.query_devices(self._device, "output")["default_samplerate"])
        return SAMPLE_RATE

    def _write(self, audio: Any, samples: np.ndarray, interrupted: threading.Event) -> None:
        rate = self._usable_rate(audio)
        sound = (32767 * soxr.resample(samples, SAMPLE_RATE, rate).clip(-1, 1)).astype(np.int16)
        size = round(_BLOCK * rate)
        with closing(audio.RawOutputStream(samplerate=rate, device=self._device, channels=1, dtype="int16")) as stream:
            stream.start()
            for first in range(0, len(sound), size):
                if interrupted.is_set():
                    return
                stream.write(sound[first : first + size].tobytes())
            stream.stop()  # waits until all of it was played
