"""Keeping the audio of what a listener heard. A thread writes it, so a slow or full disk never holds up a command."""

import os
import queue
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import numpy as np

from asr_factory.audio.kept_utterances import KeptUtterances
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.audio.ring_buffer import RingBuffer
from asr_factory.audio.stream_resampler import StreamResampler
from asr_factory.errors import InputError
from asr_factory.events.notices import log
from asr_factory.runtime.result import Result

_MEGABYTES = 100
_NEAR_MISS = 0.02  # the least confidence of a rejected guess that is kept; the rest is other talk
_MOST_WAITING = 64  # utterances that are not written yet

# In seconds.
_HELD = 45.0  # more than the longest utterance and the longest patience together
_MARGIN = 0.3  # kept on each side of a command's words
_GUESS_MARGIN = 0.6  # a wrong guess may cover only part of what was said
_CLOSING = 5.0  # for the last writes


@contextmanager
def keeping(folder: Path | None, megabytes: int | None) -> Iterator["Keeper | None"]:
    """None without a folder: nothing is kept unless it is asked for."""
    if folder is None:
        if megabytes is not None:
            raise InputError("--keep-size", "limits a folder, and there is none", "Give --keep FOLDER too.")
        yield None
        return
    if os.path.isfile(folder):  # noqa: PTH113 (Path's raises on a name that is too long)
        raise InputError(folder, "is a file", "Give --keep a folder.")
    megabytes = megabytes or _MEGABYTES
    log.info("Keeping commands and near misses in %s, up to %d MB.", folder, megabytes)
    keeper = Keeper(KeptUtterances(folder), megabytes * 1_000_000)
    try:
        yield keeper
    finally:
        keeper.close()


class Keeper:
    def __init__(self, store: KeptUtterances, limit: int) -> None:
        self._store, self._limit, self._ring = store, limit, RingBuffer(_HELD)
        self._waiting: queue.Queue[tuple[np.ndarray, Result, bool] | None] = queue.Queue(_MOST_WAITING)
        self._is_failing = False
        self._thread = threading.Thread(target=self._write, name="keeper", daemon=True)
        self._thread.start()

    def recorded(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        """The same 16 kHz blocks. Each is held, as the stream will read it, before it is passed on."""
        converter = StreamResampler(SAMPLE_RATE)
        for block in blocks:
            self._ring.append(converter.samples(block))
            yield block

    def offer(self, result: Result) -> None:
        """Keeps a command or a near miss, by its times in the recorded blocks. It never waits."""
        is_accepted = bool(result.text)
        guess = result if is_accepted or not result.alternatives else result.alternatives[0]
        if not guess.words or (not is_accepted and guess.confidence < _NEAR_MISS):
            return
        margin = _MARGIN if is_accepted else _GUESS_MARGIN
        if (samples := self._ring.between(guess.words[0].start - margin, guess.words[-1].end + margin)) is not None:
            try:
                self._waiting.put_nowait((samples, guess, is_accepted))
            except queue.Full:
                self._failed(f"{self._store.folder}: is written too slowly.")

    def close(self) -> None:
        with suppress(queue.Full):
            self._waiting.put(None, timeout=_CLOSING)
            self._thread.join(_CLOSING)

    def _write(self) -> None:
        try:
            self._store.create()
        except InputError as error:
            self._failed(str(error))
        while waiting := self._waiting.get():
            samples, guess, is_accepted = waiting
            try:
                self._store.add(samples, guess.text, guess.confidence, is_accepted, self._limit)
            except InputError as error:
                self._failed(str(error))
                continue
            if self._is_failing:
                self._is_failing = False
                log.info("Utterances are kept again in %s.", self._store.folder)

    def _failed(self, reason: str) -> None:
        """Says so once, until a write succeeds."""
        if not self._is_failing:
            self._is_failing = True
            log.warning("Listening goes on, but utterances are not kept. %s", reason)
