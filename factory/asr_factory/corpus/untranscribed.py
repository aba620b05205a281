"""Audio whose text is unknown or is to be ignored."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from asr_factory.audio.reading import open_audio
from asr_factory.corpus.assembly import assemble
from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.locating import is_audio, walk
from asr_factory.corpus.utterance import Corpus, Utterance
from asr_factory.errors import InputError
from asr_factory.spec.model import CorpusSource

_LONGEST_PIECE = 30.0  # seconds


def read_untranscribed(source: CorpusSource | Path) -> Corpus:
    """Any corpus, or else a folder of audio files, where each inner folder is a speaker."""
    source = source if isinstance(source, CorpusSource) else CorpusSource(path=source)
    path = source.path
    try:
        corpus = read_corpus(source.model_copy(update={"format": None}), needs_text=False)
        if corpus.format != "folder":
            return corpus
    except InputError:
        if not path.is_dir():
            raise
    files = [folder / name for folder, names in walk(path) for name in names if is_audio(name)]
    if not files:
        raise InputError(path, "holds no audio files", "Give a folder of recordings, or a corpus.")
    return assemble(source.name or path.name, "folder", (Utterance("", f, "", "") for f in files), source.columns)


def pieces_of(utterance: Utterance) -> Iterator[Utterance]:
    """Cuts a long recording into equal spans. No transcript has to be cut with it."""
    seconds = 0.0
    if utterance.audio and utterance.start is None and utterance.end is None:
        with suppress(InputError), open_audio(utterance.audio) as recording:  # measuring it will name the fault
            seconds = recording.seconds()
    count = math.ceil(seconds / _LONGEST_PIECE)
    if count < 2:
        yield utterance
        return
    for piece in range(count):
        start, end = (round(seconds * edge / count, 2) for edge in (piece, piece + 1))
        yield replace(utterance, id=f"{utterance.id}-{piece + 1}", start=start, end=end)
