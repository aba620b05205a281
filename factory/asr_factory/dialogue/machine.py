"""The dialogue's state machine. It is pure: it is told the time and what was heard, and returns what to do.

idle ─ doubtful call ─► asking ─ "yes", silence, or no speaker ─► raised ─ "cancel" ─► idle
  └─── clear call ─────────┴─ "no" ─► idle                          └─ a carer acknowledges
"""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Literal, NamedTuple

from asr_factory.bundle.dialogue import CANCEL, NO, YES, Prompt, Rules
from asr_factory.runtime.near_miss import span
from asr_factory.runtime.result import Result

# In seconds.
ECHO = 0.4  # after a prompt, in which the room still gives it back
_LATEST_END = 3.0  # after a prompt should have ended; a speaker that hangs must not hold up an alarm
_FRESH = 120.0  # for which a raised alarm makes a question needless; nobody may ever acknowledge it

# A call during one of these is the box's own only if all its words are the prompt's. During the others one word is
# enough: an alarm is raised or will be, so nothing is lost.
_CLOSING = ("cancelled", "dismissed", "acknowledged")

Cause = Literal["clear", "yes", "silence", "no speaker", "stopped"]


class Say(NamedTuple):
    prompt: str


class Step(NamedTuple):
    """Something to do with a result."""

    kind: Literal["command", "ask", "raise", "dismiss", "cancel", "own voice", "unasked answer"]
    result: Result
    cause: Cause | None = None  # of a raise


Action = Say | Step


@dataclass
class _Spoken:
    name: str
    start: float
    planned_end: float
    end: float


class Machine:
    """All times are seconds on the clock of the results' words."""

    def __init__(self, rules: Rules, prompts: Mapping[str, Prompt]) -> None:
        self._rules, self._prompts = rules, prompts
        self.can_speak = True
        self.lag = 0.0  # sound that was recorded and is not yet heard: a prompt comes that much later in it
        self.question: Result | None = None  # the doubtful call that is being asked about
        self._alarm: str | None = None  # "raised" or "acknowledged"
        self._spoken: deque[_Spoken] = deque(maxlen=4)
        self._last_call = self._last_answer = -inf  # when each ended
        self._raised_at = -inf

    @property
    def speaks_until(self) -> float:
        return self._spoken[-1].end + ECHO if self._spoken else -inf

    def awaits_answer(self, now: float) -> bool:
        """Whether the answers' grammar is listened for."""
        if self.question or not (self._alarm and self._spoken):
            return bool(self.question) and now >= self.speaks_until
        return self.speaks_until <= now < self.speaks_until + self._rules.cancel_within

    def tick(self, now: float, alarm: str | None, is_speaking: bool = False) -> list[Action]:
        """`alarm` is the state of the latest alarm, which a carer may have changed."""
        before, self._alarm = self._alarm, None if alarm == "cancelled" else alarm
        if is_speaking and self._spoken:
            last = self._spoken[-1]
            last.end = max(last.end, min(now + self.lag, last.planned_end + _LATEST_END))
        if self.question and not self.can_speak:
            return self._raise(self.question, "no speaker", now)
        if self.question and now >= self.speaks_until + self._rules.answer_within:
            return self._raise(self.question, "silence", now)
        return self._say("acknowledged", now) if (before, alarm) == ("raised", "acknowledged") else []

    def heard(self, result: Result, now: float) -> list[Action]:
        """A sentence that the bundle's own grammar accepted."""
        if self._is_own_voice(result):
            return [Step("own voice", result)]
        if result.urgent:
            self._last_call = span(result)[1]
            is_clear = result.confidence >= self._rules.clear_from or self.question or self._has_fresh_alarm(now)
            return self._raise(result, "clear", now) if is_clear else self._ask(result, now)
        if result.intent in self._rules.cancel_intents:
            return self._drop(result, now) if self.question or self._alarm else self._unless_answered(result)
        if result.intent in self._rules.answer_intents:
            return [] if self.question or _middle(result) <= self._last_answer else [Step("unasked answer", result)]
        return self._unless_answered(result)

    def nearly_heard(self, guess: Result, now: float) -> list[Action]:
        """A sentence that it turned down."""
        is_doubtful_call = guess.urgent and guess.confidence >= self._rules.ask_from
        is_news = not self._prompt_at(guess) and _middle(guess) > max(self._last_answer, self._last_call)
        if not (is_doubtful_call and is_news) or self.question or self._has_fresh_alarm(now):
            return []
        self._last_call = span(guess)[1]
        return self._ask(guess, now)

    def answered(self, answer: Result, now: float) -> list[Action]:
        """A sentence that the answers' grammar accepted."""
        if self._prompt_at(answer):
            return [Step("own voice", answer)]
        if self.question and answer.intent == YES:
            self._last_answer = span(answer)[1]
            return self._raise(self.question, "yes", now)
        is_refusal = answer.intent in (NO, CANCEL) if self.question else self._alarm and answer.intent == CANCEL
        return self._drop(answer, now) if is_refusal else []

    def stop(self) -> list[Action]:
        """No more sound will come for now, so an open question can get no answer."""
        call, self.question = self.question, None
        return [Step("raise", call, "stopped")] if call else []

    def _has_fresh_alarm(self, now: float) -> bool:
        return self._alarm == "raised" and now < self._raised_at + _FRESH

    def _ask(self, call: Result, now: float) -> list[Action]:
        if not self.can_speak:
            return self._raise(call, "no speaker", now)
        self.question = call
        return [Step("ask", call), *self._say("question", now)]

    def _raise(self, call: Result, cause: Cause, now: float) -> list[Action]:
        # Saying it again over itself would never leave a moment in which to cancel.
        is_being_told = self._has_fresh_alarm(now) and now < self.speaks_until
        self.question, self._alarm, self._raised_at = None, "raised", now
        return [Step("raise", call, cause), *([] if is_being_told else self._say("raised", now))]

    def _drop(self, result: Result, now: float) -> list[Action]:
        """Never a call that came later, or in the same words. Both grammars may give the same sound."""
        if _middle(result) <= max(self._last_call, self._last_answer):
            return []
        self._last_answer = span(result)[1]
        if call := self.question:
            self.question = None
            return [Step("dismiss", call), *self._say("dismissed", now)]
        self._alarm = None
        return [Step("cancel", result), *self._say("cancelled", now)]

    def _unless_answered(self, result: Result) -> list[Action]:
        return [Step("command", result)] if _middle(result) > self._last_answer else []

    def _say(self, name: str, now: float) -> list[Action]:
        """It breaks off the prompt before it."""
        if not self.can_speak:
            return []
        if self._spoken:
            self._spoken[-1].end = min(self._spoken[-1].end, now + self.lag)
        end = now + self.lag + self._prompts[name].seconds
        self._spoken.append(_Spoken(name, now, end, end))
        return [Say(name)]

    def _prompt_at(self, result: Result) -> list[str]:
        """A sentence may begin in the television's sound and end in the prompt."""
        moments = _middle(result), span(result)[1]
        return [one.name for one in self._spoken if any(one.start <= moment <= one.end + ECHO for moment in moments)]

    def _is_own_voice(self, result: Result) -> bool:
        """During a prompt only a call for help counts, and only one that the prompt's words do not explain."""
        return any(
            not result.urgent
            or (all if name in _CLOSING else any)(word in self._prompts[name].words for word in result.text.split())
            for name in self._prompt_at(result)
        )


def _middle(result: Result) -> float:
    return sum(span(result)) / 2
