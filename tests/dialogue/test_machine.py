"""The state machine, on a simulated clock."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory import Result, Word
from asr_factory.bundle.dialogue import Prompt, Rules
from asr_factory.dialogue.machine import ECHO, Machine, Say

TEXTS = {
    "question": "do you need help",
    "raised": "help has been called say cancel",
    "acknowledged": "your call has been seen",
    "cancelled": "i have cancelled the alarm",
    "dismissed": "sorry",
}
PROMPTS = {name: Prompt.of(tuple(text.split()), np.zeros(32000)) for name, text in TEXTS.items()}  # of 2 s
INTENTS = {"cancel the alarm": "CancelAlarm", "yes": "AnswerYes", "lights on": "LightsOn"}
ASKED = ["ask", "say question"]


class Home:
    """Each method returns what the box did. A sentence takes the half second before `now`."""

    def __init__(self, clear_from=0.0):
        self.machine = Machine(Rules(0.03, clear_from, 8, 20, ("CancelAlarm",), ("AnswerYes",)), PROMPTS)
        self.now, self.alarm = 10.0, None

    def wait(self, seconds, is_speaking=False):
        done = []
        for _ in range(round(10 * seconds)):
            self.now += 0.1
            done += self.did(self.machine.tick(self.now, self.alarm, is_speaking))
        return done

    def hear(self, text, confidence=0.9, ago=0.0):
        return self.did(self.machine.heard(self._result(text, INTENTS.get(text), confidence, ago), self.now))

    def doubt(self, text="help me", confidence=0.1):
        return self.did(self.machine.nearly_heard(self._result(text, INTENTS.get(text), confidence), self.now))

    def answer(self, intent):
        return self.did(self.machine.answered(self._result(intent, intent, 0.9), self.now))

    def _result(self, text, intent, confidence, ago=0.0):
        words = (Word(text, self.now - ago - 0.5, self.now - ago, confidence),)
        return Result(text, intent or "Call", {}, confidence, words, urgent=intent is None)

    def did(self, actions):
        done = [
            f"say {one.prompt}" if isinstance(one, Say) else f"{one.kind} {one.cause or ''}".strip() for one in actions
        ]
        for name in done:
            self.alarm = "raised" if name.startswith("raise") else "cancelled" if name == "cancel" else self.alarm
        return done


@pytest.fixture
def home():
    return Home()


@pytest.fixture
def asked(home):
    assert home.doubt() == ASKED
    return home


def test_a_clear_call_raises_at_once_and_can_be_cancelled_once_by_either_grammar(home):
    assert home.hear("help me") == ["raise clear", "say raised"]
    home.wait(4)
    assert home.machine.awaits_answer(home.now) and home.answer("no") == []
    assert home.answer("cancel") == ["cancel", "say cancelled"]
    assert "command" not in home.hear("cancel the alarm")
    home.wait(4)
    assert not home.machine.awaits_answer(home.now)


def test_only_calls_in_the_band_of_doubt_get_a_question(home):
    assert home.doubt(confidence=0.02) == home.doubt("lights on") == []
    wary = Home(clear_from=0.5)
    assert wary.hear("help me", 0.4) == ASKED


def test_silence_raises_when_the_wait_after_the_question_is_over(asked):
    assert asked.wait(2) == [] and not asked.machine.awaits_answer(asked.now)
    assert asked.wait(ECHO + 7.8) == [] and asked.machine.awaits_answer(asked.now)
    assert asked.wait(0.4) == ["raise silence", "say raised"]
    assert asked.wait(30) == [] and not asked.machine.awaits_answer(asked.now)


@pytest.mark.parametrize("intent", ["yes", "no", "cancel"])
def test_an_answer_settles_the_question(asked, intent):
    asked.wait(4)
    assert asked.answer(intent) == (["raise yes", "say raised"] if intent == "yes" else ["dismiss", "say dismissed"])
    assert asked.doubt() == asked.wait(60) == []  # "I don't need help" is nearly a call


def test_yes_is_no_event_without_a_question(home):
    assert home.hear("yes") == ["unasked answer"] and home.answer("yes") == []
    assert home.hear("lights on") == ["command"]


@pytest.mark.parametrize(
    "text", ["help", "help me", "i need help", "anybody please help", "cancel the alarm", "lights on"]
)
def test_the_box_does_not_answer_itself(asked, text):
    asked.wait(2)
    assert asked.hear(text) == asked.answer("no") == ["own voice"]
    assert asked.wait(9) == ["raise silence", "say raised"]  # so a person's call in that moment is only delayed
    asked.wait(1)
    assert asked.hear(text if text != "i need help" else "help") == ["own voice"] and asked.alarm == "raised"


def test_a_call_over_the_boxs_voice_is_not_lost(asked):
    asked.wait(1)
    assert asked.hear("i have fallen") == ["raise clear", "say raised"]
    asked.wait(4)
    asked.answer("cancel")
    asked.wait(1)
    assert asked.hear("i have fallen") == ["raise clear", "say raised"]


def test_a_prompt_that_comes_late_is_still_the_boxs_own(home):
    home.machine.lag = 3
    home.hear("help me")
    home.machine.lag = 0
    home.wait(7, is_speaking=True)
    assert home.hear("cancel the alarm") == ["own voice"]


def test_a_speaker_that_hangs_or_fails_holds_up_no_alarm(asked):
    assert asked.wait(14, is_speaking=True) == ["raise silence", "say raised"]
    failing, mute = Home(), Home()
    failing.doubt()
    failing.machine.can_speak = mute.machine.can_speak = False
    assert failing.wait(0.1) == mute.doubt() == ["raise no speaker"]


def test_a_cancellation_never_undoes_a_later_call(home):
    home.hear("help me")
    home.wait(10)
    home.hear("i have fallen")
    assert home.hear("cancel the alarm", ago=2) == [] and home.alarm == "raised"


def test_an_alarm_that_nobody_acknowledges_does_not_end_the_questions(home):
    home.hear("help me")
    home.wait(30)
    assert home.doubt() == []
    home.wait(100)
    assert home.doubt() == ASKED


def test_the_person_hears_once_that_a_carer_has_seen_it(home):
    home.hear("help me")
    home.wait(5)
    home.alarm = "acknowledged"
    assert home.wait(5) == ["say acknowledged"]


MOVES = [
    *(("wait", seconds) for seconds in (0.3, 1, 3, 9)),
    *(("hear", text) for text in ("help", "i have fallen", *INTENTS)),
    *(("answer", intent) for intent in ("yes", "no", "cancel")),
    *[("doubt", "help me")] * 3,
]


@given(st.lists(st.sampled_from(MOVES), max_size=25), st.booleans())
def test_every_question_ends_in_an_alarm_or_a_refusal(moves, stops):
    home, is_open = Home(), False
    done = [name for method, argument in moves for name in getattr(home, method)(argument)]
    for name in [*done, *(home.did(home.machine.stop()) if stops else home.wait(11))]:
        assert not (is_open and name == "ask") and (is_open or name != "dismiss")
        is_open = name == "ask" or (is_open and not name.startswith(("raise", "dismiss")))
    assert not is_open
