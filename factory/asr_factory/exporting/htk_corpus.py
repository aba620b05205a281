"""A corpus as HTK's parameter files and master label files (The HTK Book, chapters 5 and 6)."""

import re
import struct
from collections.abc import Iterable, Iterator

from asr_factory.exporting.clips import Clip
from asr_factory.exporting.folder import Folder
from asr_factory.exporting.htk_models import HtkModels
from asr_factory.exporting.names import key_symbol, word_symbol

_KIND_CODES = {"USER": 9, "MFCC_0_D_A_Z": 6 | 0x2000 | 0x100 | 0x200 | 0x800}
_TICKS_PER_SECOND = 10_000_000


def write_htk_corpus(folder: Folder, models: HtkModels, clips: Iterable[Clip]) -> None:
    period = round(_TICKS_PER_SECOND / models.model.front_end.frames_per_second)
    paths, ids, words, phones = [], [], ["#!MLF!#"], ["#!MLF!#"]
    for number, clip in enumerate(clips, 1):
        # The number keeps apart ids that differ only in case, or in what no file's name may hold.
        stem = f"{number:06}-{re.sub(r'[^A-Za-z0-9_-]', '_', clip.utterance.id)[:80]}"
        vectors = models.vectors(clip.features).astype(">f4")
        header = struct.pack(">iihh", len(vectors), period, 4 * vectors.shape[1], _KIND_CODES[models.kind])
        folder.staged(f"features/{stem}.htk").write_bytes(header + vectors.tobytes())
        paths.append(folder.listed_as(f"features/{stem}.htk"))
        ids.append(f"{stem} {key_symbol(clip.utterance.id)}")
        words += [f'"*/{stem}.lab"', *map(_label, clip.utterance.words), "."]
        if clip.phones:
            phones += [f'"*/{stem}.lab"', *_timed_labels(models, clip, period), "."]
    for name, lines in (("features.list", paths), ("ids.txt", ids), ("words.mlf", words), ("phones.mlf", phones)):
        folder.write(name, lines)


def _timed_labels(models: HtkModels, clip: Clip, period: int) -> Iterator[str]:
    """A word's first phone also names the word."""
    last = -1
    for (_, phone, _, position), word, start, steps in clip.phones:
        line = f"{start * period} {(start + len(steps)) * period} {models.name(models.unit(phone, position))}"
        yield f"{line} {_label(clip.utterance.words[word])}" if word > last else line
        last = max(last, word)


def _label(word: str) -> str:
    """Bare, a word that begins with an apostrophe would open a quotation, and one with a digit would be a time."""
    return word_symbol(word) if word[0].isalpha() else f'"{word_symbol(word)}"'
