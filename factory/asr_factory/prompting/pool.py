"""The sentences to choose from: a shipped pool, or any text."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from asr_factory.files.decoding import read_text
from asr_factory.files.shipped import shipped
from asr_factory.phones.lexicon import SILENCE
from asr_factory.prompting.codes import closest_code
from asr_factory.prompting.cutting import as_cell, sentences_in
from asr_factory.prompting.hyphens import hyphenated
from asr_factory.text.language import Language
from asr_factory.text.unspeakable import UnspeakableError

MAX_BYTES = 16 << 20
_MAX_CANDIDATES = 5000  # pronouncing more would take long and cover nothing new
_EASY_PHONES = 20  # about two seconds of speech; shorter sentences would only give less to adapt on
_LONG_WORD = 8  # phones
_HARD_TO_READ = re.compile(r"[\d()\[\]<>{}/@#%&*+=_|$€£]")


@dataclass(frozen=True)
class Sentence:
    text: str
    words: tuple[str, ...]
    phones: Counter[str]  # of each word's first pronunciation
    difficulty: float


def shipped_pool(code: str) -> Path | None:
    pools = {path.stem: path for path in shipped("recipes").glob("prompts/*.txt")}
    return pools.get(closest_code(code, pools) or "")


def read_pool(path: Path, language: Language) -> list[Sentence]:
    texts = dict.fromkeys(sentences_in(read_text(path, MAX_BYTES)))
    spread = islice(texts, 0, None, len(texts) // _MAX_CANDIDATES + 1)
    return pronounced(spread, language, verbatim=True)


def pronounced(texts: Iterable[str], language: Language, verbatim: bool = False) -> list[Sentence]:
    """Leaves out what cannot be spoken or saved in a table, and what is spoken as an earlier text is.

    Unless `verbatim`, the texts are spelled as they are recognized, and get their hyphens back.
    """
    spoken: dict[tuple[str, ...], str] = {}
    for text in filter(None, map(as_cell, texts)):
        try:
            words, shown = language.normalize(text), text if verbatim else hyphenated(text, language.code)
            spoken.setdefault(words, shown if shown == text or language.normalize(shown) == words else text)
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


def _difficulty(text: str, word_lengths: list[int]) -> float:
    """In phones: the distance from a comfortable length, and more for long words, digits and signs."""
    long_words = sum(max(length - _LONG_WORD, 0) for length in word_lengths)
    return abs(sum(word_lengths) - _EASY_PHONES) + 3 * long_words + 30 * bool(_HARD_TO_READ.search(text))
