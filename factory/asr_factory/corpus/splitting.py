"""Holding out speakers, so that accuracy is measured on voices that training has not heard."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence

from asr_factory.corpus.utterance import Utterance


def shuffle_key(name: str, seed: int = 0) -> bytes:
    """A random order that is the same on every machine, and in which a new name moves no other."""
    return hashlib.sha256(f"{seed}:{name}".encode()).digest()


def split_by_speaker(
    utterances: Sequence[Utterance], share: float, seed: int = 0
) -> tuple[list[Utterance], list[Utterance]]:
    """(rest, held out), with about `share` of the audio held out, in whole speakers.

    Of two or more speakers, each side gets at least one. With one speaker, or a share of 0, nothing is held out.
    """
    if not 0 <= share < 1:
        raise ValueError(f"the share to hold out must be at least 0 and under 1, not {share}")
    timed = all(utterance.seconds for utterance in utterances)
    sizes: dict[str, float] = defaultdict(float)
    for utterance in utterances:
        sizes[utterance.speaker] += round(utterance.seconds * 1000) if timed else 1
    held: set[str] = set()
    if share and len(sizes) > 1:
        speakers = sorted(sizes, key=lambda speaker: shuffle_key(speaker, seed))
        wanted = share * sum(sizes.values())
        for speaker in speakers:
            # A speaker is taken if that brings the held-out part nearer to its size.
            if sizes[speaker] < 2 * wanted and len(held) < len(sizes) - 1:
                held.add(speaker)
                wanted -= sizes[speaker]
        held = held or {min(speakers, key=sizes.__getitem__)}
    return [u for u in utterances if u.speaker not in held], [u for u in utterances if u.speaker in held]
