"""Stands in for sounddevice in another process: a speaker, and a microphone that hears `clip.wav`, then quiet."""

import threading

import numpy as np
import soundfile
import soxr


class PortAudioError(Exception):
    pass


class _Status:
    input_overflow = False


def check_input_settings(*_, **__):
    pass


check_output_settings = check_input_settings


class RawOutputStream:
    def __init__(self, **_):
        pass

    def start(self, *_):
        pass

    write = stop = close = start


class RawInputStream:
    def __init__(self, samplerate, blocksize, callback, **_):
        clip = soxr.resample(*soundfile.read("clip.wav"), samplerate)
        self._samples = np.concatenate([np.zeros(samplerate), clip, np.zeros(10 * samplerate)])
        self._size, self._callback, self._closed = blocksize, callback, threading.Event()

    def start(self):
        threading.Thread(target=self._play, daemon=True).start()

    def close(self):
        self._closed.set()

    def _play(self):
        room = self._samples + np.random.default_rng(0).normal(0, 0.002, len(self._samples))
        for block in np.array_split((32767 * room).astype("<i2"), len(room) // self._size):
            self._callback(block.tobytes(), len(block), None, _Status)
            if self._closed.wait(0.005):
                break


def query_devices(device=None, kind=None):
    found = {"index": 0, "name": "Mock", "hostapi": 0, "max_input_channels": 1, "default_samplerate": 16000.0}
    return found if kind else [found]
