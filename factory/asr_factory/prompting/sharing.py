"""Sharing a pool of sentences among the speakers of a corpus."""

from collections import Counter
from collections.abc import Mapping, Sequence

from asr_factory.prompting.covering import choose_sentences
from asr_factory.prompting.pool import Sentence

_COVERING = 10  # sentences that are chosen so that every speaker says every phone
_WEAK_WEIGHT = 4.0  # what a phone with no data counts beyond another


def speakers_share(
    pool: Sequence[Sentence], lack: Mapping[str, float], count: int, speaker: int, commands: Sequence[Sentence] = ()
) -> list[Sentence]:
    """What the speaker of this number, from 1, reads. `lack` is the share of data that each phone lacks, 0 to 1.

    All read the same few sentences that cover the phones. The others are dealt out in turn, the most useful first, and
    none is read again before all have been read. `commands` come after the pool, as they are more alike.
    """
    shared = choose_sentences(pool, list(lack), min(count, _COVERING))
    taken = {sentence.words for sentence in shared}
    deck: list[Sentence] = []
    for source in (pool, commands):
        deck += _most_useful_first([s for s in source if s.words not in taken], lack, [*shared, *deck])
        taken.update(sentence.words for sentence in source)
    own = min(count - len(shared), len(deck))
    return [*shared, *(deck[((speaker - 1) * own + place) % len(deck)] for place in range(own))]


def _most_useful_first(pool: Sequence[Sentence], lack: Mapping[str, float], read: Sequence[Sentence]) -> list[Sentence]:
    """By how rare and how weak their phones are, on average."""
    heard: Counter[str] = Counter()
    for sentence in (*read, *pool):
        heard.update(sentence.phones)

    def worth(sentence: Sentence) -> float:
        total = sum(n * (1 + _WEAK_WEIGHT * lack.get(phone, 0)) / heard[phone] for phone, n in sentence.phones.items())
        return total / (1 + sentence.phones.total())

    return sorted(pool, key=worth, reverse=True)
