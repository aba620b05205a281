"""A microphone through PortAudio. One that is lost gives silence, and is opened again when it is back."""

import queue
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from typing import Any

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE, check_rate
from asr_factory.audio.stream_resampler import StreamResampler
from asr_factory.errors import InputError, install_remedy

_BLOCK = 0.05  # seconds
_BLOCKS_AHEAD = 1200  # a minute waits while the recognizer is busy
_DEAD = 2.0  # seconds without a block; also between tries to open it again
_STALL = 0.5  # seconds
_CARD_NUMBER = re.compile(r"(?<=\(hw:)\d+")  # in ALSA's names; it may change when a device is plugged in again


class Microphone:
    """`device` is a number or part of a name. `warn` is told when sound is lost."""

    def __init__(self, device: str | None, rate: int | None, warn: Callable[[str], None]) -> None:
        self.name, self._warn = "microphone" if device is None else f"microphone {device}", warn
        if rate is not None:
            check_rate(rate, self.name)
        self._audio, self._rate = _sounddevice(), rate
        self._device = int(device) if device and device.isdecimal() else device
        self._blocks: queue.Queue[tuple[StreamResampler, bytes]] = queue.Queue(_BLOCKS_AHEAD)
        self._arrived, self._closed, self._overflowed, self._lost = threading.Event(), threading.Event(), False, False
        try:
            self._usable_rate()
            self._in_use = self._audio.query_devices(self._device, "input")
        except (self._audio.PortAudioError, ValueError) as error:
            raise self._unusable(error) from error
        self._other_names = {device["name"] for device in self._inputs()} - {self._in_use["name"]}

    def __iter__(self) -> Iterator[np.ndarray]:
        """Mono floats at 16 kHz, without end."""
        try:
            stream = self._open()
        except (self._audio.PortAudioError, ValueError) as error:
            raise self._unusable(error) from error
        # In a thread of its own, because a driver may hang on a device that was pulled out.
        keeper = threading.Thread(target=self._keep_open, args=[stream], daemon=True)
        keeper.start()
        try:
            while True:
                yield self._next_block()
        finally:
            self._closed.set()
            self._arrived.set()
            keeper.join(_DEAD)

    def _next_block(self) -> np.ndarray:
        try:
            chunks, data = self._blocks.get(timeout=_STALL)
        except queue.Empty:  # silence ends the command that was being said
            return np.zeros(round(_STALL * SAMPLE_RATE) if self._lost else 0, np.float32)
        if self._overflowed and self._blocks.empty():
            self._overflowed = False
            self._warn(f"Some sound from the {self.name} was dropped: this machine did not keep up.")
        return chunks.samples(data)

    def _usable_rate(self) -> int:
        rate = self._rate or SAMPLE_RATE
        try:
            self._audio.check_input_settings(self._device, channels=1, dtype="int16", samplerate=rate)
        except self._audio.PortAudioError:
            if self._rate:
                raise
            rate = round(self._audio.query_devices(self._device, "input")["default_samplerate"])
        return rate

    def _open(self) -> Any:
        rate = self._usable_rate()
        chunks = StreamResampler(rate)

        def receive(data: Any, _frames: int, _time: Any, status: Any) -> None:
            self._arrived.set()
            self._lost = False
            if status.input_overflow or self._blocks.full():
                self._overflowed = True
            with suppress(queue.Full):
                self._blocks.put_nowait((chunks, bytes(data)))

        stream = self._audio.RawInputStream(
            samplerate=rate,
            blocksize=round(_BLOCK * rate),
            device=self._device,
            channels=1,
            dtype="int16",
            latency="high",
            callback=receive,
        )
        try:
            stream.start()
        except self._audio.PortAudioError:
            stream.close()
            raise
        return stream

    def _keep_open(self, stream: Any) -> None:
        while stream is not None:
            with closing(stream):
                while not self._closed.wait(_DEAD / 10) and self._arrived.wait(_DEAD):
                    self._arrived.clear()
                if not self._lost and not self._closed.is_set():
                    self._lost = True
                    self._warn(f"The {self.name} is lost. It is opened again as soon as it is back.")
            stream = self._reopened()

    def _reopened(self) -> Any:
        while not self._closed.wait(_DEAD):
            with suppress(self._audio.PortAudioError):
                self._audio._terminate()  # PortAudio looks for devices only when it starts
            with suppress(self._audio.PortAudioError, ValueError, InputError):
                self._audio._initialize()
                return self._open_again()
        return None

    def _open_again(self) -> Any:
        """A number stands for the device that had it at the start. The default, or a name, may come to mean another."""
        if isinstance(self._device, int):
            self._device = self._number_now()
        before, found = self._in_use, self._audio.query_devices(self._device, "input")
        stream = self._open()
        self._in_use = found
        if not _alike(before, found) or found["name"] in self._other_names - {before["name"]}:
            self._warn(f"The {self.name} is now another device: {found['name']}, in place of {before['name']}.")
        return stream

    def _number_now(self) -> int:
        """PortAudio numbers its devices anew at each start. A twin that was there all along is not the lost one."""
        alike = [device for device in self._inputs() if _alike(device, self._in_use)]
        ours = [device for device in alike if device["name"] not in self._other_names]
        if not ours:
            raise ValueError("The device is not back.")
        same = [device for device in ours if device["name"] == self._in_use["name"]] or ours
        numbers: list[int] = [device["index"] for device in same]
        return min(numbers, key=lambda number: number != self._device)

    def _inputs(self) -> list[dict[str, Any]]:
        return [device for device in self._audio.query_devices() if device["max_input_channels"]]

    def _unusable(self, error: Exception) -> InputError:
        devices = self._inputs()
        names = "; ".join(f"{device['index']}: {device['name']}" for device in devices)
        remedy = f"Give --device a number or part of a name: {names}." if devices else "Connect one, or name a file."
        return InputError(self.name, f"cannot be opened ({error})", remedy)


def _alike(first: dict[str, Any], second: dict[str, Any]) -> bool:
    names = {_CARD_NUMBER.sub("", device["name"]) for device in (first, second)}
    return len(names) == 1 and first.get("hostapi") == second.get("hostapi")


def _sounddevice() -> Any:
    try:
        import sounddevice
    except ImportError as error:
        remedy = install_remedy("microphone")
        raise InputError("the microphone", "needs sounddevice, which is not installed", remedy) from error
    except OSError as error:
        remedy = "On Debian, run `sudo apt install libportaudio2`."
        raise InputError("the microphone", "needs PortAudio, which is not installed", remedy) from error
    return sounddevice
