"""The `filters` section: which utterances a model may be trained on."""

from typing import Annotated, Any, Self

from pydantic import (
    BeforeValidator,
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    ValidationInfo,
    field_validator,
    model_validator,
)

from asr_factory.spec.validation import StrictModel

Words = Annotated[
    tuple[str, ...],
    BeforeValidator(lambda value: [value] if isinstance(value, str) else value, json_schema_input_type=str | list[str]),
]


class ColumnRule(StrictModel):
    """A condition on one column of a corpus. A word or a list in its place stands for `keep`."""

    keep: Words | None = None
    """Keep only these values."""
    drop: Words = ()
    """Drop these values."""
    min: float | None = None
    """The least number to keep."""
    max: float | None = None
    """The greatest number to keep."""

    @model_validator(mode="after")
    def _has_room(self) -> Self:
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("min is greater than max. Swap them.")
        return self


def _as_rule(value: Any) -> Any:
    return {"keep": value} if isinstance(value, str | list | tuple) else value


Rule = Annotated[ColumnRule, BeforeValidator(_as_rule, json_schema_input_type=str | list[str] | ColumnRule)]


class Filters(StrictModel):
    """Which utterances are kept. The defaults drop only what is broken, and `null` turns a filter off.

    Values are compared without regard to case.
    """

    min_age: NonNegativeFloat | None = None
    """The least age in years. `sixties`, `60s` and `60-69` count as 65, and `teens` as 16."""
    max_age: NonNegativeFloat | None = None
    """The greatest age in years."""
    gender: Words | None = None
    """The gender or genders to keep. `m`, `male` and `male_masculine` are the same, and so for `female`."""
    style: Words | None = None
    """The values of the `style` column to keep."""
    columns: dict[str, Rule] = Field(default_factory=dict)
    """A rule for each of any other columns, also `id` and `speaker`. Where `accent`, `variant`, `sentence_domain` or
    `quality_tags` holds several values, parted by `|` or commas, one match is enough."""
    keep_unknown: bool = False
    """Keep an utterance that has no value in a column that is filtered on."""
    min_up_votes: NonNegativeInt | None = None
    """The fewest `up_votes`, where an utterance has votes."""
    max_down_votes: NonNegativeInt | None = None
    """The most `down_votes`."""
    min_vote_margin: int | None = 0
    """The least number of up votes minus down votes."""
    min_seconds: NonNegativeFloat | None = 0.1
    """The shortest utterance."""
    max_seconds: PositiveFloat | None = 120.0
    """The longest utterance."""
    min_snr: float | None = 3.0
    """The least signal-to-noise ratio in dB: the loudest tenth of a clip's 20 ms frames against the quietest twentieth.
    It needs no pause, but reads higher than a ratio of averages."""
    max_clipping: Annotated[float, Field(ge=0, le=1)] | None = 0.15
    """The greatest share of samples at full scale or on flat tops."""
    min_characters_per_second: NonNegativeFloat | None = 0.2
    """The fewest letters of the normalized transcript per second."""
    max_characters_per_second: PositiveFloat | None = 40.0
    """The most letters of the normalized transcript per second."""
    max_utterances_per_speaker: PositiveInt | None = None
    """A cap on each speaker's utterances in each corpus. A fixed random sample is kept."""
    max_minutes_per_speaker: PositiveFloat | None = None
    """The same cap, in minutes of audio."""
    max_mismatch: PositiveFloat | None = 4.0
    """How many robust standard deviations worse than the corpus an utterance's first alignment may be. Only `build`
    aligns."""

    @field_validator("max_age", "max_seconds", "max_characters_per_second")
    @classmethod
    def _has_room(cls, high: float | None, info: ValidationInfo) -> float | None:
        name = str(info.field_name).replace("max_", "min_")
        low = info.data.get(name)
        if low is not None and high is not None and low > high:
            raise ValueError(f"{high:g} is less than {name}, which is {low:g}. Change one of the two.")
        return high

    def overridden_by(self, other: "Filters | None") -> "Filters":
        """These filters with whatever `other` states in their place."""
        if other is None:
            return self
        stated = {name: getattr(other, name) for name in other.model_fields_set}
        return self.model_copy(update=stated | {"columns": self.columns | other.columns})
