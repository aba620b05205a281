"""Long recordings whose utterances are the intervals of a Praat TextGrid."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from asr_factory.corpus.locating import composed
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.files.decoding import read_text

# Praat reads only strings and free-standing numbers, and skips the rest. That makes its long and short forms one.
_TOKEN = re.compile(r'"((?:[^"]++|"")*+)"|![^\n]*|(?<![^\s=])([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?!\S)')
_ALIGNED = re.compile(r"(?:(.*) - )?(words?|phones?|phonemes?|syllables?|notes?|comments?)", re.IGNORECASE)
_NOT_A_SPEAKER = re.compile(r"|(utterance|sentence|phrase|transcript|transcription|text|speech|ortho?)s?", re.I)
_PAUSE_SECONDS = 0.5


class Interval(NamedTuple):
    start: float
    end: float
    text: str


def read_textgrid(path: Path, audio: Path, tiers: Sequence[str] | None = None) -> Iterator[Utterance]:
    """A tier is named after its speaker. An aligner's `words` tier serves where there is no tier of utterances."""
    found = parse_textgrid(path)
    if tiers is not None:
        chosen = [tier for tier in found if tier[0] in tiers]
    else:
        chosen = [tier for tier in found if not _ALIGNED.fullmatch(tier[0]) and tier[1]]
        chosen = chosen or [tier for tier in found if tier[0].lower().endswith(("word", "words"))]
    if not any(intervals for _, intervals in chosen):
        names = ", ".join(name for name, _ in found) or "none"
        raise InputError(path, f"has no tier with utterances (its interval tiers: {names})", "Name one in `tiers`.")
    for name, intervals in chosen:
        if aligned := _ALIGNED.fullmatch(name):
            name, intervals = aligned[1] or "", _between_pauses(intervals)
        speaker = "" if _NOT_A_SPEAKER.fullmatch(name) else name
        for start, end, text in intervals:
            # Two speakers may start and stop together.
            key = f"{composed(audio.stem)}-{speaker}-{round(start * 1000):08d}" if speaker and len(chosen) > 1 else ""
            yield Utterance(key, audio, speaker, text, start, end)


def parse_textgrid(path: Path) -> list[tuple[str, list[Interval]]]:
    """Each interval tier's name, and its intervals that have text."""
    text = read_text(path)
    tokens = (token for token in _TOKEN.finditer(text) if token.lastindex)

    def take(group: int) -> str:
        token = next(tokens, None)
        if token is None or token.lastindex != group:
            line = text.count("\n", 0, token.start() if token else len(text)) + 1
            cause = f"is not a whole TextGrid: a {'text' if group == 1 else 'number'} is expected here"
            raise InputError(path, cause, "Save it from Praat as a text file.", line)
        return token[group]

    def string() -> str:
        return " ".join(take(1).replace('""', '"').split())

    def number() -> float:
        return max(-1e12, min(float(take(2)), 1e12))

    if not string().startswith("ooTextFile") or string() != "TextGrid":
        raise InputError(path, "is not a TextGrid", "Save it from Praat as a text file.")
    number(), number()
    tiers = []
    for _ in range(int(number())):
        kind, name, _start, _end, count = string(), string(), number(), number(), int(number())
        if kind == "IntervalTier":
            intervals = [Interval(number(), number(), string()) for _ in range(count)]
            tiers.append((name, [interval for interval in intervals if interval.text]))
        else:
            for _ in range(count):
                number(), string()
    return tiers


def _between_pauses(words: Sequence[Interval]) -> list[Interval]:
    phrases: list[Interval] = []
    for word in words:
        if phrases and word.start - phrases[-1].end < _PAUSE_SECONDS:
            phrases[-1] = Interval(phrases[-1].start, word.end, f"{phrases[-1].text} {word.text}")
        else:
            phrases.append(word)
    return phrases
