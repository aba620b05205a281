"""The keys of an intents file: hassil's, and a few more. Keys that do not bear on speech are accepted and unused."""

from typing import Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from asr_factory.spec.validation import StrictModel


class ListValue(StrictModel):
    """One value of a list. A text alone stands for its `in`."""

    said: str = Field(alias="in")
    """The template that says this value."""
    out: Any = None
    """The slot's value. By default, the text of `in`."""
    say: list[str] = Field(default_factory=list)
    """One or more templates to listen for in place of `in`, which stays the slot's value."""
    phones: list[str] = Field(default_factory=list)
    """One or more pronunciations in place of the lexicon's or espeak's, with `|` between words. They are IPA, ARPAbet
    or X-SAMPA, and are folded into the model's phones."""
    urgent: bool = False
    """Makes every sentence with this value urgent, unless its intent is risky. hassil lacks this key."""
    context: dict[str, Any] = Field(default_factory=dict)
    """What a block's `requires_context` and `excludes_context` select the value by."""
    metadata: Any = None
    """Accepted for hassil's sake, with no effect."""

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
        if not all(any(map(str.isalnum, said)) for said in self.say):  # or the slot would be filled by silence
            raise ValueError("`say` has no word. Write the value as it is said")
        return self


class NumberRange(StrictModel):
    first: int = Field(alias="from", ge=-(10**15), le=10**15)
    """The first number."""
    last: int = Field(alias="to", ge=-(10**15), le=10**15)
    """The last number."""
    step: int = Field(default=1, gt=0)
    """The step between numbers."""
    fractions: Literal["halves", "tenths"] | None = None
    """Also accept halves or tenths."""
    multiplier: float | None = Field(default=None, ge=-1e15, le=1e15)
    """The slot gets the spoken number times this."""
    type: str = "number"
    """Accepted for hassil's sake, with no effect."""
    digits: bool = True
    """Accepted for hassil's sake, with no effect."""
    words: bool = True
    """Accepted for hassil's sake, with no effect."""
    words_language: str | None = None
    """Accepted for hassil's sake, with no effect."""


class SlotList(StrictModel):
    """What a slot may hold. A list with both `values` and a `range` holds both."""

    values: list[ListValue] | None = None
    """Texts, or entries."""
    range: NumberRange | None = None
    """A range of numbers."""
    wildcard: bool = False
    """Refused, because a grammar hears only the words that it lists."""

    @field_validator("values", mode="before")
    @classmethod
    def _plain_values(cls, values: Any) -> Any:
        if not isinstance(values, list):
            return values
        return [{"in": value} if isinstance(value, str) else value for value in values]


class Block(StrictModel):
    """Sentences that share their fixed slots, lists and rules."""

    sentences: list[str]
    """The templates of what may be said."""
    slots: dict[str, Any] = Field(default_factory=dict)
    """Fixed values. A spoken value of the same slot replaces them."""
    lists: dict[str, SlotList] = Field(default_factory=dict)
    """The block's own lists, which come before the file's."""
    expansion_rules: dict[str, str] = Field(default_factory=dict)
    """The block's own rules, which come before the file's."""
    requires_context: dict[str, Any] = Field(default_factory=dict)
    """Leaves out list values whose `context` says otherwise. It does nothing else."""
    excludes_context: dict[str, Any] = Field(default_factory=dict)
    """Leaves out list values whose `context` says this. It does nothing else."""
    response: Any = None
    """Accepted for hassil's sake, with no effect."""
    metadata: Any = None
    """Accepted for hassil's sake, with no effect."""
    settings: Any = None
    """Accepted for hassil's sake, with no effect."""
    required_keywords: Any = None
    """Accepted for hassil's sake, with no effect."""
    inferred_domain: Any = None
    """Accepted for hassil's sake, with no effect."""
    name_domains: Any = None
    """Accepted for hassil's sake, with no effect."""
    example: Any = None
    """Accepted for hassil's sake, with no effect."""
    speech_to_phrase: Any = None
    """Accepted for hassil's sake, with no effect."""


class Intent(StrictModel):
    data: list[Block]
    """Blocks of sentences."""
    urgent: bool = False
    """The intent is accepted more readily, and its results are marked `urgent`. hassil lacks this key."""
    risky: bool = False
    """The intent needs stronger evidence. It cannot also be urgent. hassil lacks this key."""

    @model_validator(mode="after")
    def _has_one_cost(self) -> Self:
        if self.urgent and self.risky:
            raise ValueError("an intent cannot be both urgent (accepted more readily) and risky (less). Remove one")
        return self


class IntentsFile(StrictModel):
    """A grammar in the format of Home Assistant's hassil, with a few more keys.

    Unquoted `on`, `off`, `yes` and `no` are words. Slot values that look like plain numbers become numbers, quoted or
    not, and `true` and `false` become booleans; `0612` and `+33` stay text. A slot that is spoken twice holds a list.

    `extends` names `home-care` or another intents file, whose lists and rules this one shares. Where both files have:

    - an intent, it has the sentences of both, and inherits `urgent` and `risky` unless they are stated;
    - a list, it has the values of both. A value replaces one with the same `in`, and a `range` replaces a range;
    - a rule, the extending file's holds, also in inherited sentences;
    - `skip_words`, those of both count.
    """

    LOADER_KEYS: ClassVar[tuple[str, ...]] = ("extends",)

    intents: dict[str, Intent]
    """Each intent by its name. A sentence that fits two goes to the first, and a note gives an example."""
    lists: dict[str, SlotList] = Field(default_factory=dict)
    """Each list by its name, for `{name}` in a template."""
    expansion_rules: dict[str, str] = Field(default_factory=dict)
    """Each rule's name and template, for `<name>` in a template."""
    skip_words: list[str] = Field(default_factory=list)
    """Words such as "please". A grammar allows one before a sentence and one after it. In the output of an n-gram they
    are ignored anywhere."""
    language: str | None = None
    """Accepted for hassil's sake, with no effect."""
    translated_from: str | None = None
    """Marks a sheet to translate. Its blank texts are left out, and so is a sentence whose list is still empty."""
    settings: Any = None
    """Accepted for hassil's sake, with no effect."""
    responses: Any = None
    """Accepted for hassil's sake, with no effect."""
