"""The loop of `listen`: blocks of one audio source go to a `Stream`, and its results to a `Publisher`."""

import time
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np

from asr_factory.audio.file_blocks import FileBlocks
from asr_factory.audio.microphone import Microphone
from asr_factory.audio.pipe import Pipe
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.dialogue.conversation import Conversation
from asr_factory.errors import InputError
from asr_factory.events.keeper import Keeper
from asr_factory.events.notices import log
from asr_factory.events.publisher import Publisher
from asr_factory.events.systemd_notifier import SystemdNotifier
from asr_factory.runtime.near_miss import NearMiss
from asr_factory.runtime.recognizer import Recognizer, is_muted
from asr_factory.runtime.result import Result
from asr_factory.runtime.stream import PATIENCE
from asr_factory.runtime.warming import warm_up
from asr_factory.runtime.watched_stream import WatchedStream
from asr_factory.status.journal import Journal
from asr_factory.support.memory import release_freed_memory

_DEAF_AFTER = 60.0  # seconds by the clock, so that digital silence in a file is no fault
_STALLED_AFTER = 3.0
_WAITED = 0.02  # seconds; a block that was ready comes sooner
_RELEASE_EVERY = 30 * SAMPLE_RATE  # samples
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
    conversation: Conversation | None = None,
    journal: Journal | None = None,
) -> Generator[Result | str, None, None]:
    """Each accepted command, once its event is safe; with `partial`, also the words so far whenever they change."""
    stream, journal = WatchedStream(recognizer, PATIENCE if patience is None else patience), journal or Journal()
    systemd, backlog = SystemdNotifier(), _Backlog()
    warm_up(recognizer)
    log.info("Listening to %s.", source.name)
    systemd.ready()

    def published(news: _News) -> list[Result]:
        for miss in news.near_misses:
            journal.add_near_miss(miss)
        if conversation:
            lag = backlog.seconds if isinstance(source, Microphone | Pipe) else 0.0  # a file waits for us
            commands = conversation.hear(news.block, news.results, news.near_misses, stream, lag)
            return commands + (conversation.stop() if news.is_last else [])
        commands = [result for result in news.results if result.text]
        for result in commands:
            publisher.publish(result, bundle=bundle, source=source.name)
            journal.add_result(result)
        return commands

    words, since_release = "", 0
    with ExitStack() as stack:
        if conversation:
            stack.callback(conversation.stop)  # also after a signal or an error
        blocks = backlog.measured(stack.enter_context(closing(_watched(source, publisher, bundle))))
        for news in _news(stream, keeper.recorded(blocks) if keeper else blocks):
            systemd.alive()
            commands = published(news)
            if keeper:
                for result in news.results:
                    if not result.text or result in commands:  # not the box's own voice
                        keeper.offer(result)
            yield from commands
            if partial:
                before, words = "" if news.results else words, stream.partial()
                if words and words != before:
                    yield words
            if (since_release := since_release + len(news.block)) >= _RELEASE_EVERY:
                since_release = 0
                release_freed_memory()


class _News(NamedTuple):
    block: np.ndarray
    results: list[Result]
    near_misses: list[NearMiss]
    is_last: bool = False  # before a stall, or of all


def _news(stream: WatchedStream, blocks: Iterator[np.ndarray]) -> Iterator[_News]:
    """What was said just before a source stalls or breaks is not held back."""

    def finished() -> _News:
        return _News(np.zeros(0, np.float32), *stream.finish(), is_last=True)

    last_fed = time.monotonic()
    try:
        for block in blocks:
            if not len(block) and stream.has_sound and time.monotonic() - last_fed >= _STALLED_AFTER:
                yield finished()
            yield _News(block, *stream.feed(block))
            if len(block):
                last_fed = time.monotonic()
    except InputError:
        yield finished()
        raise
    yield finished()


class _Backlog:
    """How much sound a live source has recorded that is not yet heard. There is none when a block is waited for."""

    def __init__(self) -> None:
        self._heard_until = time.monotonic()  # when the last block's end was recorded

    @property
    def seconds(self) -> float:
        return max(0.0, time.monotonic() - self._heard_until)

    def measured(self, blocks: Iterator[np.ndarray]) -> Iterator[np.ndarray]:
        self._heard_until = asked = time.monotonic()
        for block in blocks:
            now = time.monotonic()
            self._heard_until = now if now - asked > _WAITED else min(now, self._heard_until + len(block) / SAMPLE_RATE)
            yield block
            asked = time.monotonic()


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
