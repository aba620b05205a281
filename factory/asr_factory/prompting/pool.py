"""The sentences to choose from: a shipped pool, or any text."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from asr_factory.files.decoding import read_text
from asr_factory.files.shipped import shipped
from asr_factory.phones.lexicon import SILENCE
from asr_factory.text.language import Language
from asr_factory.text.unspeakable import UnspeakableError

MAX_CHARACTERS = 200  # more does not fit a screen in large type
_MAX_CANDIDATES = 5000  # pronouncing more would take long and cover nothing new
_EASY_PHONES = 20  # about two seconds of speech; shorter sentences would only give less to adapt on
_LONG_WORD = 8  # phones
_HARD_TO_READ = re.compile(r"[\d()\[\]<>{}/@#%&*+=_|$€£]")
_FULL_STOP = re.compile(r"(?<=[.!?…।؟])\s+|(?<=[。！？])")


@dataclass(frozen=True)
class Sentence:
    text: str
    words: tuple[str, ...]
    phones: Counter[str]  # of each word's first pronunciation
    difficulty: float


def closest_code(code: str, known: Collection[str]) -> str | None:
    """A regional code, such as `xx-YY`, falls back to its language."""
    return next((name for name in (code, re.split("[-_]", code.lower())[0]) if name in known), None)


def shipped_pool(code: str) -> Path | None:
    pools = {path.stem: path for path in shipped("recipes").glob("prompts/*.txt")}
    return pools.get(closest_code(code, pools) or "")


def read_pool(path: Path, language: Language) -> list[Sentence]:
    """One sentence a line, or running text. `#` begins a line of comment."""
    lines = (line for line in read_text(path).split("\n") if not line.lstrip().startswith("#"))
    texts = list(dict.fromkeys(text for line in lines for text in _split(line) if 0 < len(text) <= MAX_CHARACTERS))
    spread = islice(texts, 0, None, len(texts) // _MAX_CANDIDATES + 1)
    return pronounced(spread, language)


def pronounced(texts: Iterable[str], language: Language) -> list[Sentence]:
    """Leaves out what cannot be spoken, and what is spoken as an earlier text is."""
    spoken: dict[tuple[str, ...], str] = {}
    for text in texts:
        try:
            spoken.setdefault(language.normalize(text), text)
        except UnspeakableError:
            continue
    lexicon = language.pronounce(word for words in spoken for word in words).lexicon
    sentences = []
    for words, text in spoken.items():
        if words and all(word in lexicon for word in words):
            said = [lexicon[word][0] for word in words]
            phones = Counter(phone for word in said for phone in word if phone != SILENCE)
            sentences.append(Sentence(text, words, phones, _difficulty(text, [len(word) for word in said])))
    return sentences


def _split(line: str) -> Iterator[str]:
    """A full stop after a short word with a capital, or before a small letter, is taken for an abbreviation's."""
    sentence = ""
    for piece in filter(None, _FULL_STOP.split(" ".join(line.split()))):
        last = sentence.rpartition(" ")[2]
        is_abbreviated = last.endswith(".") and len(last) <= 4 and last[0].isupper()
        if sentence and not is_abbreviated and not piece[0].islower() and any(map(str.isalpha, piece)):
            yield sentence
            sentence = ""
        sentence = f"{sentence} {piece}".lstrip()
        if len(sentence) > MAX_CHARACTERS:
            sentence = sentence[-MAX_CHARACTERS - 1 :]  # it is too long already, so its start is not needed
    yield sentence


def _difficulty(text: str, word_lengths: list[int]) -> float:
    """In phones: the distance from a comfortable length, and more for long words, digits and signs."""
    long_words = sum(max(length - _LONG_WORD, 0) for length in word_lengths)
    return abs(sum(word_lengths) - _EASY_PHONES) + 3 * long_words + 30 * bool(_HARD_TO_READ.search(text))
