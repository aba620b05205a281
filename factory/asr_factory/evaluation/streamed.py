"""What a stream makes of a scene: commands heard, wrong and missed, alarms per hour, and delay."""

import json
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from scipy.stats import chi2

from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.bundle.bundle import Task
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.evaluation.scenes import Played
from asr_factory.evaluation.scoring import share
from asr_factory.runtime.result import Result

_CHUNK = SAMPLE_RATE // 10


class Listener(Protocol):
    def feed(self, chunk: np.ndarray) -> list[Result]: ...

    def finish(self) -> list[Result]: ...


class Event(NamedTuple):
    result: Result
    delay: float  # seconds from its last word until it was given, with the time that computing took


class Said(NamedTuple):
    utterance: Utterance
    start: float  # seconds into the scene
    end: float


@dataclass(frozen=True)
class Playback:
    said: list[Said]
    events: list[Event]
    seconds: float
    cpu_seconds: float  # of the listener alone

    def keeping(self, wanted: Callable[[Result], bool]) -> "Playback":
        return Playback(self.said, [e for e in self.events if wanted(e.result)], self.seconds, self.cpu_seconds)


def play(listener: Listener, scene: Iterable[Played]) -> Playback:
    said, events, fed, cpu_seconds = [], list[Event](), 0, 0.0

    def timed(step: Callable[..., list[Result]], *chunk: np.ndarray) -> None:
        nonlocal cpu_seconds
        began = time.process_time()
        results = [result for result in step(*chunk) if result.text]
        cpu_seconds += (spent := time.process_time() - began)
        events.extend(Event(result, fed / SAMPLE_RATE + spent - result.words[-1].end) for result in results)

    for samples, utterance in scene:
        said += [Said(utterance, fed / SAMPLE_RATE, (fed + len(samples)) / SAMPLE_RATE)] if utterance else []
        for first in range(0, len(samples), _CHUNK):
            fed += len(chunk := samples[first : first + _CHUNK])
            timed(listener.feed, chunk)
    timed(listener.finish)
    return Playback(said, events, fed / SAMPLE_RATE, cpu_seconds)


def score_playback(playback: Playback, task: Task) -> dict[str, Any]:
    """Percentages are 0 to 100, and None where there is nothing to count. Any result outside a command is an alarm."""
    rows, delays, alarms = list[dict[str, Any]](), [], list(playback.events)
    for utterance, start, end in playback.said:
        if (is_right := _checker(utterance, task)) is None:
            continue
        during = [event for event in alarms if event.result.words[0].start < end and event.result.words[-1].end > start]
        alarms = [event for event in alarms if event not in during]
        right = [event for event in during if is_right(event.result)]
        delays += [event.delay for event in right[:1]]
        outcome = {"heard": bool(right), "wrong": len(right) < len(during), "missed": not during}
        rows.append({"id": utterance.id, **outcome, "texts": [event.result.text for event in during]})
    hours, urgent = playback.seconds / 3600, sum(event.result.urgent for event in alarms)
    rates = {name: share([row[name] for row in rows]) for name in ("heard", "wrong", "missed")}
    rates |= {"alarms_per_hour": _per_hour(len(alarms), hours), "urgent_alarms_per_hour": _per_hour(urgent, hours)}
    middle, late = np.round(np.percentile(delays, [50, 95]), 2).tolist() if delays else (None, None)
    return {name: rate and rate[0] for name, rate in rates.items()} | {
        "intervals": {name: rate and rate[1:] for name, rate in rates.items()},
        "commands": len(rows),
        "median_delay": middle,
        "delay_95": late,
        "audio_seconds": round(playback.seconds, 2),
        "cpu_seconds": round(playback.cpu_seconds, 2),
        "utterances": rows,
        "alarms": [_alarm(event.result) for event in alarms],
    }


def _checker(utterance: Utterance, task: Task) -> Callable[[Result], bool] | None:
    """None for a clip that is no command: the grammar lacks its text, and it has no `intent` column."""
    if task.meanings and utterance.words and (meant := task.meanings.resolve(utterance.words)):
        if meant.intent:
            return lambda result: (result.intent, result.slots) == (meant.intent, meant.slots)
        return lambda result: result.text == task.written(utterance.words)
    if not (intent := utterance.columns.get("intent")):
        return None
    slots = _stated_slots(utterance)
    return lambda result: result.intent == intent and (slots is None or result.slots == slots)


def _stated_slots(utterance: Utterance) -> dict[str, Any] | None:
    if "slots" not in utterance.columns:
        return None
    try:
        slots = json.loads(utterance.columns["slots"])
    except (ValueError, RecursionError):
        slots = None
    if not isinstance(slots, dict):
        cause = f"the slots of '{utterance.id}' are no JSON object"
        raise InputError(utterance.corpus, cause, 'Write them as {"room": "kitchen"}, or leave the cell empty.')
    return slots


def _alarm(result: Result) -> dict[str, Any]:
    return {
        "start": result.words[0].start,
        "text": result.text,
        "confidence": result.confidence,
        "urgent": result.urgent,
    }


def _per_hour(count: int, hours: float) -> list[float]:
    """With Poisson's exact 95% interval."""
    low, high = chi2.ppf(0.025, 2 * count) / 2 if count else 0, chi2.ppf(0.975, 2 * count + 2) / 2
    return [round(float(value) / hours, 2) for value in (count, low, high)]
