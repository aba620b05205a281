"""What a dialogue's YAML file may say, and finding the shipped one of a language."""

import re
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from asr_factory.bundle.dialogue import LONGEST_WAIT
from asr_factory.files.shipped import shipped
from asr_factory.spec.loading import load_extending, shipped_names
from asr_factory.spec.model import NonEmpty
from asr_factory.spec.validation import StrictModel


class PromptSource(StrictModel):
    text: Annotated[str, Field(min_length=1, max_length=300)]
    """What is said. A recording needs it too, since the box knows its own voice by these words."""
    audio: Path | None = None
    """A recording, in place of synthesis. Recorded or synthesized, a prompt may last 20 s."""


def _as_prompt(value: Any) -> Any:
    return {"text": value} if isinstance(value, str) else value


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _with_words(templates: list[str]) -> list[str]:
    for template in templates:
        if not any(map(str.isalnum, template)):
            raise ValueError(f"the answer {template!r} has no word. Write it as it is said.")
    return templates


_Prompt = Annotated[PromptSource, BeforeValidator(_as_prompt)]
_Names = Annotated[list[NonEmpty], BeforeValidator(_as_list)]
_Sentences = Annotated[_Names, Field(min_length=1), AfterValidator(_with_words)]


class Prompts(StrictModel):
    """Each is a text, or a mapping with `text` and `audio`.

    The box hears itself, so only `question` and `raised` may hold a call for help, and none may end with an answer.
    """

    question: _Prompt
    """Asks whether help is needed, after a doubtful call."""
    raised: _Prompt
    """Says that the alarm is raised, and how to cancel it."""
    acknowledged: _Prompt
    """Says that a carer has acknowledged the alarm."""
    cancelled: _Prompt
    """Says that the alarm is cancelled."""
    dismissed: _Prompt
    """Closes the dialogue when the answer is that no help is needed."""


class Answers(StrictModel):
    """Each is a list of sentence templates, as in an intents file. They are listened for only after a prompt.

    `no` and `cancel` need the evidence of a risky intent.
    """

    yes: _Sentences
    """Answers to the question that raise the alarm."""
    no: _Sentences
    """Answers to the question that drop the call."""
    cancel: _Sentences
    """Sentences that cancel a raised alarm. Said after the question, they drop the call."""


class DialogueFile(StrictModel):
    """The alarm dialogue, for `build --dialogue` and `listen --dialogue-file`.

    `extends` names a shipped language's code or a file to start from, as in a spec. Paths are relative to the file that
    states them.
    """

    LOADER_KEYS: ClassVar[tuple[str, ...]] = ("extends",)

    prompts: Prompts
    """What the box says."""
    answers: Answers
    """What the person may answer."""
    voice: NonEmpty | None = None
    """The espeak voice; by default the language's."""
    piper: Path | None = None
    """A Piper voice's .onnx file, in place of espeak and `voice`. It needs `pip install piper-tts`."""
    ask_from: float = Field(default=0.03, ge=0, le=1)
    """The least confidence of a rejected call that gets a question. Each question to a television wakes a carer."""
    clear_from: float = Field(default=0.0, ge=0, le=1)
    """An accepted call under this confidence gets a question too, instead of raising the alarm at once."""
    answer_within: float = Field(default=8.0, ge=1, le=LONGEST_WAIT)
    """Seconds to wait for an answer to the question. Then the alarm is raised."""
    cancel_within: float = Field(default=20.0, ge=0, le=LONGEST_WAIT)
    """Seconds after a prompt in which `answers.cancel` is listened for."""
    cancel_intents: _Names = Field(default_factory=lambda: ["CancelAlarm"])
    """The bundle's own intents that cancel an alarm at any time. Default: `CancelAlarm`."""
    answer_intents: _Names = Field(default_factory=lambda: ["AnswerYes", "AnswerNo"])
    """The bundle's own intents that are mere answers, and so no events. Default: `AnswerYes` and `AnswerNo`."""

    @model_validator(mode="after")
    def _one_synthesizer(self) -> "DialogueFile":
        if self.voice and self.piper:
            raise ValueError("`voice` and `piper` both name a voice. Keep one of the two.")
        return self


def load_dialogue_file(name_or_path: str | Path) -> DialogueFile:
    """A shipped dialogue by its language's code, or a user's file."""
    return load_extending(name_or_path, DialogueFile, _folder(), alternatives=("voice", "piper"))


def shipped_dialogue(code: str) -> str | None:
    """The name of the one for a language. A regional code falls back to its language."""
    names = shipped_names(_folder())
    return next((name for name in (code, re.split("[-_]", code.lower())[0]) if name in names), None)


def _folder() -> Path:
    return shipped("recipes") / "dialogue"
