"""Audio whose text is unknown or is to be ignored."""

from pathlib import Path

from asr_factory.corpus.assembly import assemble
from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.locating import is_audio, walk
from asr_factory.corpus.utterance import Corpus, Utterance
from asr_factory.errors import InputError


def read_untranscribed(path: Path) -> Corpus:
    """Any corpus, or else a folder of audio files, where each inner folder is a speaker."""
    try:
        corpus = read_corpus(path)
        if corpus.format != "folder":
            return corpus
    except InputError:
        if not path.is_dir():
            raise
    files = [folder / name for folder, names in walk(path) for name in names if is_audio(name)]
    if not files:
        raise InputError(path, "holds no audio files", "Give a folder of recordings, or a corpus.")
    return assemble(path.name, "folder", (Utterance("", file, "", "") for file in files), {})
