"""Measuring a bundle through the streaming path, in rooms and over a background."""

from collections.abc import Iterator
from typing import Any

from threadpoolctl import threadpool_limits

from asr_factory.bundle.bundle import Bundle, Task
from asr_factory.evaluation.references import References
from asr_factory.evaluation.scenes import Home, Played
from asr_factory.evaluation.streamed import Playback, play, score_playback
from asr_factory.runtime.recognizer import Recognizer
from asr_factory.runtime.rejection import THRESHOLD, highest_threshold
from asr_factory.runtime.warming import warm_up
from asr_factory.support.progress import log

_THRESHOLDS = (0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.8, 0.9, 0.95, 0.99)


def evaluate_in_home(
    bundle: Bundle, references: References, home: Home, threshold: float | None, with_curve: bool
) -> dict[str, Any]:
    """The commands are played over the background, and then the background alone.

    The curve takes a second playback, at its lowest threshold. The other points drop the results under theirs.
    """

    def playback(threshold: float | None) -> Playback:
        recognizer = Recognizer(bundle, threshold)
        warm_up(recognizer)
        with threadpool_limits(1):
            return play(recognizer.stream(), scene())

    def scene() -> Iterator[Played]:
        yield from home.scene(references.with_samples("playing"))
        if home.background:
            log.info("Playing the background alone.")
        yield from home.background_alone()

    first = playback(threshold)
    if not first.said:
        raise references.nothing_usable()
    report = score_playback(first, bundle.task) | {"threshold": THRESHOLD if threshold is None else threshold}
    return report | {"curve": _curve(playback(_THRESHOLDS[0]), bundle.task) if with_curve else []}


def _curve(lenient: Playback, task: Task) -> list[dict[str, Any]]:
    def point(threshold: float) -> dict[str, Any]:
        found = score_playback(lenient.keeping(lambda result: highest_threshold(result, task) >= threshold), task)
        keys = ("heard", "wrong", "missed", "alarms_per_hour", "urgent_alarms_per_hour")
        return {"threshold": threshold, **{key: found[key] for key in keys}}

    return list(map(point, _THRESHOLDS))
