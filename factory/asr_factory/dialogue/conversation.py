"""The dialogue at work: the state machine, joined to the answers' stream, the speaker and the publisher."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf

import numpy as np

from asr_factory.bundle.bundle import Bundle
from asr_factory.dialogue.machine import Action, Machine, Say, Step
from asr_factory.dialogue.open_question import OpenQuestion
from asr_factory.dialogue.speaker import Speaker
from asr_factory.events.publisher import Publisher
from asr_factory.runtime.near_miss import NearMiss
from asr_factory.runtime.recognizer import Recognizer
from asr_factory.runtime.result import Result
from asr_factory.runtime.stream import PATIENCE
from asr_factory.runtime.watched_stream import WatchedStream

_ALARM_POLL = 1.0  # seconds between two readings of the alarm, which is on disk
_EVENTS = ("command", "raise", "cancel")


class Conversation:
    """`bundle` must hold a dialogue. `names` are those of the bundle and the source in events."""

    def __init__(
        self,
        bundle: Bundle,
        speaker: Speaker,
        publisher: Publisher,
        names: tuple[str, str],
        open_question: OpenQuestion,
        on_step: Callable[[Step], None] = lambda _: None,
    ) -> None:
        assert bundle.dialogue is not None
        self._prompts, self._machine = bundle.dialogue.prompts, Machine(bundle.dialogue.rules, bundle.dialogue.prompts)
        self._recognizer = Recognizer(replace(bundle, task=bundle.dialogue.answers, learned=None))
        self._speaker, self._publisher, self._names = speaker, publisher, names
        self._open_question, self._on_step = open_question, on_step
        self._answers: WatchedStream | None = None  # only while an answer is awaited
        self._alarm: str | None = None
        self._polled_at = -inf
        speaker.check()

    def hear(
        self,
        block: np.ndarray,
        results: Sequence[Result],
        near_misses: Sequence[NearMiss],
        stream: WatchedStream,
        lag: float = 0.0,
    ) -> list[Result]:
        """After `stream` was fed `block`, and gave these. Returns the results that became events."""
        machine, now = self._machine, stream.now
        if self._speaker.fault and not machine.question and any(one.text for one in (*results, *_guesses(near_misses))):
            self._speaker.check()  # it may be back
        machine.can_speak, machine.lag = self._speaker.fault is None, lag
        answers = self._answers.feed(block)[0] if self._answers else []
        done = self._do(machine.tick(now, self._alarm_state(now), self._speaker.is_playing))
        for result in results:  # before the answers, so that "no, help me" is a call
            done += self._do(machine.heard(result, now)) if result.text else []
        for answer in answers:
            done += self._do(machine.answered(answer, now)) if answer.text else []
        for guess in _guesses(near_misses):
            done += self._do(machine.nearly_heard(guess, now))
        if now < machine.speaks_until:
            stream.discount_talk(machine.speaks_until)
        if not machine.awaits_answer(now):
            self._answers = None
        elif not self._answers:  # it starts after the prompt, and so never hears it
            self._answers = WatchedStream(self._recognizer, PATIENCE, now)
            self._answers.share_talk(stream)
        return done

    def stop(self) -> list[Result]:
        """When the sound ends or stalls, an open question raises the alarm."""
        self._answers = None
        return self._do(self._machine.stop())

    def _alarm_state(self, now: float) -> str | None:
        if now >= self._polled_at + _ALARM_POLL:
            self._alarm, self._polled_at = alarm.state if (alarm := self._publisher.alarm()) else None, now
        return self._alarm

    def _do(self, actions: list[Action]) -> list[Result]:
        done = []
        for action in actions:
            if isinstance(action, Say):
                self._speaker.play(self._prompts[action.prompt].samples)
                continue
            is_true = self._publish(action)
            self._on_step(action if is_true else Step("command", action.result))
            done += [action.result] if action.kind in _EVENTS else []
            self._polled_at = -inf
            if not is_true:
                break
        return done

    def _publish(self, step: Step) -> bool:
        """False if the alarm was too old to cancel, so that the box does not say that it has."""
        match step.kind:
            case "ask":
                self._open_question.keep(step.result, *self._names)
                self._publisher.publish_question(step.result, *self._names)
            case "cancel":
                return self._publisher.cancel(step.result, *self._names)
            case "command" | "raise":
                self._publisher.publish(step.result, *self._names)
        if step.kind in ("raise", "dismiss"):
            self._open_question.close()  # only once the alarm is on disk
        return True


def _guesses(near_misses: Sequence[NearMiss]) -> list[Result]:
    return [miss.guess for miss in near_misses]
