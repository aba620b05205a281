"""What every source of a language model gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from asr_factory.search.intent_parser import IntentParser
from asr_factory.search.word_graph import WordGraph
from asr_factory.text.spellings import Spellings

Normalize = Callable[[str], Sequence[str]]


@dataclass(frozen=True)
class LanguageModel:
    kind: Literal["grammar", "ngram"]
    graph: WordGraph
    meanings: IntentParser | None = None
    notes: tuple[str, ...] = ()  # what the user should know: what was left out, merged or assumed
    source: str = "the language model"  # how messages name it
    spellings: Spellings = field(default_factory=dict)


def listed(items: Sequence[str], shown: int = 8) -> str:
    """The first few items, for a note."""
    rest = f" and {len(items) - shown:,} more" if len(items) > shown else ""
    return ", ".join(items[:shown]) + rest
