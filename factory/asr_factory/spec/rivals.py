"""The `rivals` section of a spec: words outside a grammar that change what a sentence of it means."""

from typing import Annotated

from pydantic import Field

from asr_factory.spec.text_rules import Phrase
from asr_factory.spec.validation import StrictModel

Phrases = Annotated[tuple[Phrase, ...], Field(max_length=200)]


class RivalWords(StrictModel):
    """What else may have been said. A grammar's sentence is tested against other sentences made from these lists.

    Each holds up to 200 words or short phrases, and `[]` means none. A list that is left out is that of the shipped
    language with the same code, or that of `mappings/rivals.yaml`. Those are model-written. `check` and `build` say
    when a grammar's language has no negators.
    """

    negators: Phrases | None = None
    """Words that negate or forbid by themselves, such as `[not, don't, never]`. So French "pas", and not "ne"."""
    proclitics: Phrases | None = None
    """Negators that are also the answer no, as Spanish "no" is. Said briefly before a call for help, they negate it."""
    questions: Phrases | None = None
    """What turns a statement or a command into a question about it, before it or in place of its first words: `[why,
    did you, should I]`. Not the polite "can you"."""
    frequent: Phrases | None = None
    """The commonest short words that change no meaning, such as `[the, just, now]`."""
    numbers: Phrases | None = None
    """Number words such as `[half, quarter]`. The cardinals, decimal marks and minus sign need no listing."""
