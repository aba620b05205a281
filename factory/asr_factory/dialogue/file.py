"""What a dialogue's YAML file may say, and finding the shipped one of a language."""

import re
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import BeforeValidator, Field, model_validator

from asr_factory.bundle.dialogue import LONGEST_WAIT
from asr_factory.files.shipped import shipped
from asr_factory.spec.loading import load_extending, shipped_names
from asr_factory.spec.model import NonEmpty
from asr_factory.spec.validation import StrictModel


class PromptSource(StrictModel):
    text: Annotated[str, Field(min_length=1, max_length=300)]
    """What is said. A recording needs it too, since the box knows its own voice by these words."""
    audio: Path | None = None
    """A recording, in place of synthesis."""


def _as_prompt(value: Any) -> Any:
    return {"text": value} if isinstance(value, str) else value


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


_Prompt = Annotated[PromptSource, BeforeValidator(_as_prompt)]
_Names = Annotated[list[NonEmpty], BeforeValidator(_as_list)]
_Sentences = Annotated[_Names, Field(min_length=1)]


class Prompts(StrictModel):
    question: _Prompt
    raised: _Prompt
    acknowledged: _Prompt
    cancelled: _Prompt
    dismissed: _Prompt


class Answers(StrictModel):
    yes: _Sentences
    no: _Sentences
    cancel: _Sentences


class DialogueFile(StrictModel):
    """Paths are relative to the file that states them."""

    LOADER_KEYS: ClassVar[tuple[str, ...]] = ("extends",)

    prompts: Prompts
    answers: Answers
    voice: NonEmpty | None = None
    """The espeak voice; by default the language's."""
    piper: Path | None = None
    """A Piper voice's .onnx file, in place of espeak."""
    ask_from: float = Field(default=0.03, ge=0, le=1)
    clear_from: float = Field(default=0.0, ge=0, le=1)
    answer_within: float = Field(default=8.0, ge=1, le=LONGEST_WAIT)
    cancel_within: float = Field(default=20.0, ge=0, le=LONGEST_WAIT)
    cancel_intents: _Names = Field(default_factory=lambda: ["CancelAlarm"])
    answer_intents: _Names = Field(default_factory=lambda: ["AnswerYes", "AnswerNo"])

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
