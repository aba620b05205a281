"""The keys of an intents file: hassil's, and a few more. Keys that do not bear on speech are accepted and unused."""

from typing import Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from asr_factory.spec.validation import StrictModel


class ListValue(StrictModel):
    said: str = Field(alias="in")
    out: Any = None
    say: list[str] = Field(default_factory=list)
    phones: list[str] = Field(default_factory=list)
    urgent: bool = False
    context: dict[str, Any] = Field(default_factory=dict)
    metadata: Any = None

    @field_validator("say", "phones", mode="before")
    @classmethod
    def _one_or_several(cls, stated: Any) -> Any:
        return [stated] if isinstance(stated, str) else stated

    @model_validator(mode="after")
    def _is_said_one_way(self) -> Self:
        if self.say and self.phones:
            raise ValueError("a value has both `say` and `phones`. Keep one of the two")
        if not all(map(str.strip, self.say)):
            raise ValueError("`say` is empty. Write the value as it is said")
        return self


class NumberRange(StrictModel):
    first: int = Field(alias="from", ge=-(10**15), le=10**15)
    last: int = Field(alias="to", ge=-(10**15), le=10**15)
    step: int = Field(default=1, gt=0)
    fractions: Literal["halves", "tenths"] | None = None
    multiplier: float | None = Field(default=None, ge=-1e15, le=1e15)
    type: str = "number"
    digits: bool = True
    words: bool = True
    words_language: str | None = None


class SlotList(StrictModel):
    values: list[ListValue] | None = None
    range: NumberRange | None = None
    wildcard: bool = False

    @field_validator("values", mode="before")
    @classmethod
    def _plain_values(cls, values: Any) -> Any:
        if not isinstance(values, list):
            return values
        return [{"in": value} if isinstance(value, str) else value for value in values]


class Block(StrictModel):
    sentences: list[str]
    slots: dict[str, Any] = Field(default_factory=dict)
    lists: dict[str, SlotList] = Field(default_factory=dict)
    expansion_rules: dict[str, str] = Field(default_factory=dict)
    requires_context: dict[str, Any] = Field(default_factory=dict)
    excludes_context: dict[str, Any] = Field(default_factory=dict)
    response: Any = None
    metadata: Any = None
    settings: Any = None
    required_keywords: Any = None
    inferred_domain: Any = None
    name_domains: Any = None
    example: Any = None
    speech_to_phrase: Any = None


class Intent(StrictModel):
    data: list[Block]
    urgent: bool = False
    risky: bool = False

    @model_validator(mode="after")
    def _has_one_cost(self) -> Self:
        if self.urgent and self.risky:
            raise ValueError("an intent cannot be both urgent (accepted more readily) and risky (less). Remove one")
        return self


class IntentsFile(StrictModel):
    LOADER_KEYS: ClassVar[tuple[str, ...]] = ("extends",)

    intents: dict[str, Intent]
    lists: dict[str, SlotList] = Field(default_factory=dict)
    expansion_rules: dict[str, str] = Field(default_factory=dict)
    skip_words: list[str] = Field(default_factory=list)
    language: str | None = None
    translated_from: str | None = None  # marks a sheet, whose blank texts are left out
    settings: Any = None
    responses: Any = None
