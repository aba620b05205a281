"""Bringing an n-gram's words to the normalizer's spelling, where words may vanish, merge or split."""

import re
from collections import Counter

import numpy as np

from asr_factory.lm.arpa_reading import ArpaFile
from asr_factory.lm.model import Normalize, listed
from asr_factory.lm.ngrams import MARKERS, NgramModel, NgramTable, build_model
from asr_factory.lm.regrouping import regroup
from asr_factory.text.normalizer import UnspeakableError

# <unk>, and what the toolkits write for noises and pauses.
_NOT_SPEECH = re.compile(r"<.*>|\[.*\]|\{.*\}|\+\+.+\+\+|-pau-|!SIL|!NULL|!!UNK", re.IGNORECASE)


def respell(arpa: ArpaFile, normalize: Normalize) -> tuple[NgramModel, list[str]]:
    """The model over normalized words, and notes on every change other than a plain renaming."""
    spellings = [(word,) if word in MARKERS else _spell(word, normalize) for word in arpa.words]
    uses = Counter(spellings)
    pairs = [(word, parts) for word, parts in zip(arpa.words, spellings, strict=True) if word.lower() != "<unk>"]
    silent = [word for word, parts in pairs if not parts]
    merged = [word for word, parts in pairs if len(parts) == 1 and uses[parts] > 1 and parts != (word,)]
    split = [word for word, parts in pairs if len(parts) > 1]
    changes = {
        "cannot be spoken and were left out": silent,
        "were merged with another spelling of the same word": merged,
        "were split into several words": split,
    }
    notes = [f"Words of the n-gram {change}: {listed(words)}." for change, words in changes.items() if words]

    kept = np.array([bool(parts) for parts in spellings])
    renumbered = np.cumsum(kept) - 1
    tables = [table.rows(kept[table.words].all(1)) for table in arpa.tables]
    tables = [NgramTable(renumbered[table.words], table.log_probability, table.backoff) for table in tables]
    spellings = [parts for parts in spellings if parts]
    model = build_model([parts[0] for parts in spellings], tables)
    if repeats := sum(np.count_nonzero(np.bincount(model.tree.find(table.words)) > 1) for table in tables):
        notes.append(f"{repeats:,} n-gram(s) are listed more than once; the last entry of each counts.")
    return regroup(model, spellings) if merged or split else model, notes


def _spell(word: str, normalize: Normalize) -> tuple[str, ...]:
    if _NOT_SPEECH.fullmatch(word):
        return ()
    try:
        return tuple(normalize(word))
    except UnspeakableError:
        return ()
