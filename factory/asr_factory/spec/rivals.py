"""The `rivals` section of a spec: words outside a grammar that change what a sentence of it means."""

from typing import Annotated

from pydantic import Field

from asr_factory.spec.text_rules import Phrase
from asr_factory.spec.validation import StrictModel

Phrases = Annotated[tuple[Phrase, ...], Field(max_length=200)]


class RivalWords(StrictModel):
    """What else may have been said. A list that is left out is the shipped one for the language, if there is one."""

    negators: Phrases | None = None
    """Words that negate or forbid."""
    proclitics: Phrases | None = None
    """Negators that are also the answer no. Said briefly before a call for help, they negate it."""
    questions: Phrases | None = None
    """What turns a statement or a command into a question about it, before it or in place of its first words."""
    frequent: Phrases | None = None
    """The commonest short words that change no meaning."""
    numbers: Phrases | None = None
    """Number words besides those of the cardinal numbers, such as the word for a half."""
