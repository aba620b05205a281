"""The self-test: the bundle, the microphone, the voice's level, the speaker and each destination, with what to do."""

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from typing import Literal, NamedTuple

import numpy as np

from asr_factory.audio.quality import measure_quality
from asr_factory.audio.reading import SAMPLE_RATE, Audio
from asr_factory.bundle.bundle import Bundle
from asr_factory.dialogue.speaker import Speaker
from asr_factory.errors import InputError
from asr_factory.events.publisher import Publisher
from asr_factory.runtime.recognizer import Recognizer, is_muted
from asr_factory.runtime.stream import PATIENCE
from asr_factory.runtime.watched_stream import WatchedStream

# In seconds.
_LATE = 3.0  # after which a microphone that gives too little is given up
_AROUND_TONE, _TONE = 1.0, 1.0

_FAINT_DB, _LEAST_SNR_DB = -45.0, 10.0  # of the loudest 20 ms against full scale, and of the voice over the room
_FULL_SCALE, _MOST_CLIPPED = 0.98, 0.002  # a sample, and the share of all
_PITCHES = (700, 1300)  # Hz; two, since a room may cancel one
_TONE_OVER_ROOM = 10.0  # in power


class Check(NamedTuple):
    part: str
    state: Literal["ok", "warning", "failed"]
    finding: str
    advice: str = ""


def failed(part: str, error: InputError) -> Check:
    return Check(part, "failed", f"{error.source}: {error.cause}", error.remedy)


def check_bundle(bundle: Bundle) -> Check:
    if not (bundle.task.meanings and bundle.task.meanings.has_urgent):
        return Check("bundle", "warning", "it has no call for help", "Mark an intent `urgent: true`, and build again.")
    if not bundle.dialogue:
        return Check("bundle", "warning", "it has no alarm dialogue", "For `listen --dialogue`, build it again.")
    return Check("bundle", "ok", "it has calls for help and an alarm dialogue")


def check_sound(
    source: Iterable[np.ndarray],
    recognizer: Recognizer | None,
    speaker: Speaker | None,
    seconds: float,
    invite: Callable[[], None],
) -> Iterator[Check]:
    """Records for `seconds`, after `invite` has asked for a command. Then the microphone listens to the speaker."""
    with closing(_blocks(source)) as blocks:
        invite()
        samples = _record(blocks, seconds)
        if len(samples) < 2 or is_muted(samples):
            yield Check("microphone", "failed", "it gives no sound", "Unmute it, or choose another with --device.")
            yield from [check_speaker(speaker, None)] if speaker else []
            return
        yield Check("microphone", "ok", f"it gave {len(samples) / SAMPLE_RATE:.1f} s of sound")
        speaker_checks = [check_speaker(speaker, blocks)] if speaker else []
    yield _check_level(samples)
    yield from [_check_command(samples, recognizer)] if recognizer else []
    yield from speaker_checks


def check_speaker(speaker: Speaker, microphone: Iterator[np.ndarray] | None) -> Check:
    room = _record(microphone, _AROUND_TONE) if microphone else np.zeros(0)
    times = np.arange(round(_TONE * SAMPLE_RATE)) / SAMPLE_RATE
    speaker.play(0.3 * np.hanning(len(times)) * np.sin(2 * np.pi * np.outer(_PITCHES, times)).sum(axis=0))
    heard = _record(microphone, _TONE + _AROUND_TONE) if microphone else np.zeros(0)
    speaker.wait(_TONE + _LATE)
    if speaker.fault:
        return failed("speaker", speaker.fault)
    if not (len(room) and len(heard)):
        return Check("speaker", "warning", "it played a tone, which no microphone checked", "Listen for it yourself.")
    if _tone_power(heard) < _TONE_OVER_ROOM * _tone_power(room):
        advice = "If you did not hear it either, turn the volume up or choose another with --speaker."
        return Check("speaker", "warning", "it played a tone, which the microphone did not hear", advice)
    return Check("speaker", "ok", "the microphone heard its tone")


def check_destinations(publisher: Publisher) -> list[Check]:
    checks = [
        Check(name, "ok" if is_ok else "failed", "it answers" if is_ok else "it cannot be reached", advice)
        for name, is_ok, advice in publisher.probe()
    ]
    advice = "Give --mqtt, --webhook, --soap or --notify, as for `listen`."
    return checks or [Check("destinations", "warning", "there is none, so an alarm reaches nobody", advice)]


def _blocks(source: Iterable[np.ndarray]) -> Generator[np.ndarray, None, None]:
    yield from source


def _record(blocks: Iterator[np.ndarray], seconds: float) -> np.ndarray:
    recorded, count, deadline = [np.zeros(0, np.float32)], 0, time.monotonic() + seconds + _LATE
    for block in blocks:
        recorded.append(block)
        count += len(block)
        if count >= seconds * SAMPLE_RATE or time.monotonic() > deadline:
            break
    return np.concatenate(recorded)


def _check_level(samples: np.ndarray) -> Check:
    quality = measure_quality(Audio(samples, SAMPLE_RATE, float(np.mean(np.abs(samples) >= _FULL_SCALE))))
    finding = f"the loudest sound was {quality.level_db:.0f} dBFS, and {quality.snr_db:.0f} dB over the room"
    if quality.clipped_share > _MOST_CLIPPED:
        finding = f"{quality.clipped_share:.1%} of the sound is clipped"
        return Check("level", "warning", finding, "Lower the microphone's gain, such as with `alsamixer`.")
    if quality.snr_db < _LEAST_SNR_DB:
        return Check("level", "warning", finding, "Speak during the test. Move the box nearer, and away from noise.")
    if quality.level_db < _FAINT_DB:
        return Check("level", "warning", finding, "Raise the microphone's gain, such as with `alsamixer`.")
    return Check("level", "ok", finding)


def _check_command(samples: np.ndarray, recognizer: Recognizer) -> Check:
    stream = WatchedStream(recognizer, PATIENCE)
    news = stream.feed(samples), stream.finish()
    if heard := [result for results, _ in news for result in results if result.text]:
        return Check("command", "ok", f'heard "{heard[0].text}", with confidence {heard[0].confidence:.2f}')
    guesses = [miss.guess for _, near_misses in news for miss in near_misses]
    best = max(guesses, key=lambda guess: guess.confidence, default=None)
    finding = f'turned down "{best.text}", with confidence {best.confidence:.2f}' if best else "none was heard"
    return Check("command", "warning", finding, "Say a command nearer the box. If only that works, see `enrol`.")


def _tone_power(samples: np.ndarray) -> float:
    """At the tone's pitches, in the loudest quarter of a second."""
    size = SAMPLE_RATE // 4
    frames = np.pad(samples, (0, -len(samples) % size)).reshape(-1, size)
    powers = np.abs(np.fft.rfft(frames * np.hanning(size))) ** 2
    return float(powers[:, [pitch * size // SAMPLE_RATE for pitch in _PITCHES]].sum(axis=1).max()) + 1e-12
