"""How large a grammar or an n-gram may be. Each limit bounds the time and memory that a file can take."""

from collections.abc import Callable
from pathlib import Path

from asr_factory.errors import InputError

MAX_GRAMMAR_BYTES = 16 << 20
MAX_JSGF_FILES = 100
MAX_NESTING = 100
MAX_PARTS = 1_000_000  # words, signs, numbers and list values, as they are read
MAX_RANGE = 20_000
MAX_WORDINGS = 10_000
MAX_PERMUTED = 10
MAX_JOINED_TEXTS = 50_000  # different ones
MAX_STATES = 1_000_000
MAX_STEPS = 4_000_000  # of each pass over a grammar
MAX_ADDED_STATES = 100_000  # by determinization
MAX_SAMPLED_WORDS = 10_000_000

MAX_WORDS = 500_000  # different ones
MAX_ORDER = 16
MAX_NGRAMS = 20_000_000
MAX_NGRAM_WORDS = 100_000_000  # in all its n-grams together
MAX_ARPA_BYTES = 1 << 30
MAX_ARPA_EXPANSION = 100  # gzip makes an n-gram some four times smaller
MAX_TEXT_BYTES = 64 << 20

CHARACTERS_PER_STEP = 20  # a long text counts as several parts or steps


class TooLargeError(InputError):
    pass


def too_large(source: Path | str, what: str, line: int | None = None) -> InputError:
    remedy = "Shorten its lists, ranges and permutations, or write out sentences and estimate an n-gram from them."
    return TooLargeError(source, f"the grammar is too large: it needs more than {what}", remedy, line)


Spend = Callable[[int], None]


def budget(source: Path | str, limit: int, unit: str) -> Spend:
    """A function that adds up what it is given, and refuses the grammar when the sum passes the limit."""
    left = limit

    def spend(amount: int) -> None:
        nonlocal left
        left -= amount
        if left < 0:
            raise too_large(source, f"{limit:,} {unit}")

    return spend


def parts_budget(path: Path) -> Spend:
    return budget(path, MAX_PARTS, "words, signs and values")
