"""The loop of `listen`: blocks of one audio source go to a `Stream`, and its results to a `Publisher`."""

import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Protocol

import numpy as np

from asr_factory.audio.file_blocks import FileBlocks
from asr_factory.audio.microphone import Microphone
from asr_factory.audio.pipe import Pipe
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.errors import InputError
from asr_factory.events.keeper import Keeper
from asr_factory.events.notices import log
from asr_factory.events.publisher import Publisher
from asr_factory.events.systemd_notifier import SystemdNotifier
from asr_factory.runtime.recognizer import Recognizer, is_muted
from asr_factory.runtime.result import Result, Word
from asr_factory.runtime.stream import PATIENCE, Stream
from asr_factory.runtime.warming import warm_up

_NBEST = 3
_DEAF_AFTER = 60.0  # seconds by the clock, so that digital silence in a file is no fault
_STALLED_AFTER = 3.0
_RAW_SUFFIXES = (".raw", ".pcm")


class Source(Protocol):
    name: str

    def __iter__(self) -> Iterator[np.ndarray]: ...


def open_source(audio: str | None, rate: int | None, device: str | None) -> Source:
    """The microphone for no `audio`, and standard input for `-`."""
    if audio is None:
        return Microphone(device, rate, log.warning)
    if device is not None:
        raise InputError("--device", f"cannot be used with {audio}", "Give a microphone or audio, not both.")
    if audio == "-":
        return Pipe(None, rate)
    path = Path(audio)
    if _is_raw(path):
        return Pipe(path, rate)
    blocks = FileBlocks(path)
    if rate is not None:
        raise InputError(path, "states its own sample rate", "Leave out --rate.")
    return blocks


def _is_raw(path: Path) -> bool:
    try:
        return path.is_fifo() or (path.suffix.lower() in _RAW_SUFFIXES and path.is_file())
    except OSError:
        return False


def listen(
    recognizer: Recognizer,
    source: Source,
    publisher: Publisher,
    bundle: str,
    patience: float | None = None,
    partial: bool = False,
    keeper: Keeper | None = None,
) -> Generator[Result | str, None, None]:
    """Each accepted command, once its event is safe; with `partial`, also the words so far whenever they change."""
    stream = recognizer.stream(patience=PATIENCE if patience is None else patience, nbest=_NBEST)
    systemd = SystemdNotifier()
    warm_up(recognizer)
    log.info("Listening to %s.", source.name)
    systemd.ready()
    words = ""
    with closing(_watched(source, publisher, bundle)) as blocks:
        for results in _results(stream, keeper.recorded(blocks) if keeper else blocks):
            systemd.alive()
            for result in results:
                publisher.publish(result, bundle=bundle, source=source.name)
                if keeper:
                    keeper.offer(result)
            yield from (result for result in results if result.text)
            if partial:
                before, words = "" if results else words, stream.partial()
                if words and words != before:
                    yield words


def _results(stream: Stream, blocks: Iterator[np.ndarray]) -> Iterator[list[Result]]:
    """What was said just before a source stalls or breaks is not held back."""
    finished, fed, last_fed = 0, 0, time.monotonic()  # samples before the stream's last start, and in all
    try:
        for block in blocks:
            if not len(block) and fed > finished and time.monotonic() - last_fed >= _STALLED_AFTER:
                yield _later(stream.finish(), finished / SAMPLE_RATE)
                finished = fed
            yield _later(stream.feed(block), finished / SAMPLE_RATE)
            if len(block):
                fed, last_fed = fed + len(block), time.monotonic()
    except InputError:
        yield _later(stream.finish(), finished / SAMPLE_RATE)
        raise
    yield _later(stream.finish(), finished / SAMPLE_RATE)


def _later(results: Sequence[Result], seconds: float) -> list[Result]:
    def moved(word: Word) -> Word:
        return replace(word, start=round(word.start + seconds, 3), end=round(word.end + seconds, 3))

    return [
        replace(result, words=tuple(map(moved, result.words)), alternatives=tuple(_later(result.alternatives, seconds)))
        for result in results
    ]


def _watched(source: Source, publisher: Publisher, bundle: str) -> Generator[np.ndarray, None, None]:
    """No room is perfectly silent: a source that gives nothing, or one value, is broken or muted."""
    last_sound, deaf = time.monotonic(), False
    for block in source:
        if len(block) > 1 and not is_muted(block):
            last_sound = time.monotonic()
            if deaf:
                deaf = False
                publisher.publish_hearing(True, bundle, source.name)
                log.info("%s gives sound again.", source.name)
        elif not deaf and time.monotonic() - last_sound >= _DEAF_AFTER:
            deaf = True
            publisher.publish_hearing(False, bundle, source.name)
            log.warning("%s has given no sound for %g s. Is it muted or unplugged?", source.name, _DEAF_AFTER)
        yield block
