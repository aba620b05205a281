"""Long recordings whose utterances are the intervals of a Praat TextGrid."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from asr_factory.corpus.locating import composed
from asr_factory.corpus.textgrid_reading import Interval, read_tiers
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError

_ALIGNED = re.compile(r"(?:(.*) - )?(word|phone|phoneme|syllable|note|comment|translation|silence)s?", re.IGNORECASE)
_NOT_A_SPEAKER = re.compile(r"|(utterance|sentence|phrase|transcript|transcription|text|speech|ortho?)s?", re.I)
_PAUSE_SECONDS = 0.5
_PAUSE_LABELS = ("sil", "sp", "<sil>", "<eps>", "<p:>")  # what aligners write between words


def read_textgrid(path: Path, audio: Path, tiers: Sequence[str] | None = None) -> Iterator[Utterance]:
    """A tier is named after its speaker. An aligner's `words` tier serves where there is no tier of utterances."""
    found = read_tiers(path)
    if tiers is not None:
        chosen = [tier for tier in found if tier.name in tiers]
    else:
        chosen = [tier for tier in found if not _ALIGNED.fullmatch(tier.name) and tier.intervals]
        chosen = chosen or [tier for tier in found if tier.name.lower().endswith(("word", "words"))]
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


def _between_pauses(words: Sequence[Interval]) -> list[Interval]:
    phrases: list[list[Interval]] = []
    for word in words:
        if word.text in _PAUSE_LABELS:
            continue
        if phrases and word.start - phrases[-1][-1].end < _PAUSE_SECONDS:
            phrases[-1].append(word)
        else:
            phrases.append([word])
    return [Interval(said[0].start, said[-1].end, " ".join(word.text for word in said)) for said in phrases]
