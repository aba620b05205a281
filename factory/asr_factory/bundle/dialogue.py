"""The alarm dialogue that a bundle may hold, and its parts. It is complete, so holding it needs no text code."""

from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.bundle.checks import array, number, require, strings, table
from asr_factory.bundle.container import Parts
from asr_factory.bundle.task import Task, task_from_parts, task_to_parts

PROMPTS = ("question", "raised", "acknowledged", "cancelled", "dismissed")
YES, NO, CANCEL = ANSWERS = ("yes", "no", "cancel")  # the intents of the answers' grammar
LONGEST_PROMPT, LONGEST_WAIT = 20, 120  # seconds

_PREFIX = "dialogue/"
_MU, _STEPS = 255, 127  # the audio is µ-law, in one byte a sample


@dataclass(frozen=True)
class Rules:
    ask_from: float  # the least confidence of a call that gets a question
    clear_from: float  # the least of an accepted call that needs none
    answer_within: float  # seconds
    cancel_within: float
    cancel_intents: tuple[str, ...]  # of the bundle's own grammar
    answer_intents: tuple[str, ...]  # likewise; these are no events


@dataclass(frozen=True, eq=False)
class Prompt:
    words: tuple[str, ...]  # as results spell them
    coded: np.ndarray  # int8

    @staticmethod
    def of(words: tuple[str, ...], samples: np.ndarray) -> "Prompt":
        companded = np.sign(samples) * np.log1p(_MU * np.abs(samples).clip(max=1)) / np.log1p(_MU)
        return Prompt(words, np.round(_STEPS * companded).astype(np.int8))

    @property
    def samples(self) -> np.ndarray:
        """Floats at 16 kHz."""
        companded = self.coded.astype(np.float32) / _STEPS
        return (np.sign(companded) * np.expm1(np.abs(companded) * np.log1p(_MU)) / _MU).astype(np.float32)

    @property
    def seconds(self) -> float:
        return len(self.coded) / SAMPLE_RATE


@dataclass(frozen=True)
class Dialogue:
    rules: Rules
    prompts: Mapping[str, Prompt]
    answers: Task
    sentences: Mapping[str, tuple[str, ...]]  # the templates of each answer, to compile them for another model


def dialogue_to_parts(dialogue: Dialogue) -> dict[str, Any]:
    own = task_to_parts(dialogue.answers) | {f"audio/{name}": one.coded for name, one in dialogue.prompts.items()}
    stated = {
        "rules": asdict(dialogue.rules),
        "words": {name: prompt.words for name, prompt in dialogue.prompts.items()},
        "sentences": dict(dialogue.sentences),
    }
    return {_PREFIX + name: part for name, part in own.items()} | {"dialogue": stated}


def dialogue_from_parts(parts: Parts, phones: Collection[str], source: str) -> Dialogue:
    stated = table(parts, "dialogue")
    own = {name.removeprefix(_PREFIX): part for name, part in parts.items() if name.startswith(_PREFIX)}
    prompts = {
        name: Prompt(strings(stated["words"][name], "a prompt"), array(own, f"audio/{name}", np.int8, (None,), -_STEPS))
        for name in PROMPTS
    }
    require(all(0 < one.seconds <= LONGEST_PROMPT for one in prompts.values()), "a prompt is empty or too long")
    answers = task_from_parts(own, phones, source)
    require(answers.kind == "grammar" and answers.meanings, "the dialogue's answers are no grammar")
    sentences = {name: strings(stated["sentences"][name], "an answer") for name in ANSWERS}
    return Dialogue(_rules_from_json(table(stated, "rules")), prompts, answers, sentences)


def _rules_from_json(stated: dict[str, Any]) -> Rules:
    return Rules(
        number(stated["ask_from"], "ask_from", 0, 1),
        number(stated["clear_from"], "clear_from", 0, 1),
        number(stated["answer_within"], "answer_within", 1, LONGEST_WAIT),
        number(stated["cancel_within"], "cancel_within", 0, LONGEST_WAIT),
        strings(stated["cancel_intents"], "cancel_intents"),
        strings(stated["answer_intents"], "answer_intents"),
    )
