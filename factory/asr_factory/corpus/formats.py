"""Telling a corpus's format from what is there, and reading it."""

import os
from collections.abc import Iterator
from pathlib import Path

from asr_factory.corpus import trees
from asr_factory.corpus.assembly import assemble
from asr_factory.corpus.kaldi import read_kaldi
from asr_factory.corpus.locating import AUDIO_SUFFIXES, by_stem, composed, is_audio, walk
from asr_factory.corpus.manifests import read_json_lines, read_manifest, read_table, table_format
from asr_factory.corpus.textgrid import read_textgrid
from asr_factory.corpus.utterance import Corpus, Record
from asr_factory.errors import InputError
from asr_factory.spec.model import CorpusSource
from asr_factory.spec.validation import did_you_mean

_MANIFESTS = (None, "tsv", "csv", "jsonl", "common-voice")
_MANIFEST_SUFFIXES = (".tsv", ".csv", ".jsonl", ".json")
_KALDI_FILES = ("wav.scp", "feats.scp")
_SPONTANEOUS = "ss-corpus-"  # how the table of Common Voice's spontaneous speech begins
_GIVE_A_CORPUS = (
    "Give a TSV, CSV or JSON-lines manifest, a Common Voice, Kaldi, LibriSpeech or MLS folder, "
    "or a folder of audio files that each have a .txt, .lab or .TextGrid of the same name."
)

Reading = tuple[str, Iterator[Record]]


def read_corpus(source: CorpusSource | Path, needs_text: bool = True) -> Corpus:
    """Reads no audio. A bad record is dropped; a corpus that cannot be read as a whole is an InputError.

    A manifest that is found in a folder needs text in any case, since nothing else says that it is the corpus.
    """
    if not isinstance(source, CorpusSource):
        source = CorpusSource(path=source)
    path = Path(os.path.abspath(source.path))  # noqa: PTH100 (resolving links would change the corpus's name)
    if not os.path.exists(path):  # noqa: PTH110
        raise InputError(source.path, "does not exist", "Check the path of the corpus.")
    try:
        if path.name in (*_KALDI_FILES, "text") and _is_kaldi(path.parent):
            source = source.model_copy(update={"use_features": source.use_features or path.name == "feats.scp"})
            path = path.parent
        is_folder = path.is_dir()
        kind, records = _open_folder(path, source) if is_folder else _open_file(path, source, needs_text)
        name = path.name if is_folder else f"{path.parent.name}/{Path(path.name.removesuffix('.gz')).stem}"
        corpus = assemble(source.name or composed(name), kind, records, source.columns)
    except OSError as error:
        raise InputError(
            error.filename or path, f"cannot be read ({error.strerror})", "Check its permissions."
        ) from error
    for option, formats in (
        ("table", ["common-voice"]),
        ("use_features", ["kaldi"]),
        ("tiers", ["textgrid", "folder"]),
    ):
        if getattr(source, option) and kind not in formats:
            raise InputError(path, f"`{option}` is for {formats[0]} corpora, and this is {kind}", "Remove that key.")
    if not corpus.utterances and not corpus.dropped:
        raise InputError(path, f"holds no utterances when read as {kind}", _GIVE_A_CORPUS)
    return corpus


def _open_file(path: Path, source: CorpusSource, needs_text: bool = True) -> Reading:
    if source.format == "textgrid" or (source.format is None and path.suffix.lower() == trees.TEXTGRID_SUFFIX):
        audio = by_stem([entry.name for entry in path.parent.iterdir()], AUDIO_SUFFIXES).get(composed(path.stem))
        if audio is None:
            raise InputError(path, "has no audio file of the same name", "Put the recording beside it.")
        return "textgrid", read_textgrid(path, path.parent / audio, source.tiers)
    if source.format not in _MANIFESTS:
        raise InputError(path, f"is a file, but a {source.format} corpus is a folder", "Name the folder.")
    if is_audio(path.name):
        raise InputError(path, "is one audio file, not a corpus", _GIVE_A_CORPUS)
    text = read_manifest(path)
    start = "".join(text[:4096].split())[:2]
    if start == "[{":
        raise InputError(path, "is one JSON list", "Write one object on each line, with `audio_filepath` and `text`.")
    is_json = start.startswith("{") or (start and ".jsonl" in path.name.lower())
    kind = source.format or ("jsonl" if is_json else table_format(path, text, needs_text))
    if kind == "jsonl":
        return kind, read_json_lines(path, text, needs_text)
    return kind, read_table(path, text, kind == "common-voice", needs_text)


def _open_folder(folder: Path, source: CorpusSource) -> Reading:
    kind = source.format or _folder_format(folder)
    if kind == "kaldi":
        return kind, read_kaldi(folder, source.use_features)
    if kind == "common-voice":
        return kind, _read_common_voice(folder, source.table)
    if kind == "librispeech":
        return kind, trees.read_librispeech(folder)
    if kind == "mls":
        return kind, trees.read_mls(folder)
    if kind in ("folder", "textgrid"):
        return kind, trees.read_folder(folder, kind == "textgrid" or bool(source.tiers), source.tiers)
    manifests = _manifests_in(folder)
    if len(manifests) == 1:
        return _open_file(manifests[0], source)
    if manifests:
        names = ", ".join(path.name for path in manifests[:12])
        raise InputError(folder, f"holds several manifests ({names})", "Name the one to read.")
    inner = [entry.name for entry in sorted(folder.glob("*/")) if _is_kaldi(entry) or _is_common_voice(entry)]
    if inner:
        raise InputError(folder, f"is a folder of corpora ({', '.join(inner[:12])})", "Name the one to read.")
    raise InputError(folder, "is not a corpus of a known format", _GIVE_A_CORPUS)


def _folder_format(root: Path) -> str | None:
    if _is_kaldi(root):
        return "kaldi"
    if _is_common_voice(root):
        return "common-voice"
    if any((part / trees.MLS_TRANSCRIPTS).is_file() and (part / "audio").is_dir() for part in (root, *root.glob("*/"))):
        return "mls"
    for _, names in walk(root):
        if any(name.endswith(trees.LIBRISPEECH_SUFFIX) for name in names):
            return "librispeech"
        audio = by_stem(names, AUDIO_SUFFIXES)
        stems = {*audio, *map(composed, audio.values())}
        if stems.intersection(by_stem(names, trees.TRANSCRIPT_SUFFIXES)):
            return "folder"
        if stems.intersection(by_stem(names, [trees.TEXTGRID_SUFFIX])):
            return "textgrid"
    return None


def _is_kaldi(folder: Path) -> bool:
    return any((folder / name).is_file() for name in _KALDI_FILES)


def _is_common_voice(folder: Path) -> bool:
    if (folder / "audios").is_dir() and any(folder.glob(f"{_SPONTANEOUS}*.tsv")):
        return True
    tables = ("validated", "train", "dev", "test", "other")
    return (folder / "clips").is_dir() and any((folder / f"{table}.tsv").is_file() for table in tables)


def _manifests_in(folder: Path) -> list[Path]:
    visible = (path for path in folder.iterdir() if not path.name.startswith("."))
    return sorted(path for path in visible if path.name.lower().removesuffix(".gz").endswith(_MANIFEST_SUFFIXES))


def _read_common_voice(folder: Path, table: str | None) -> Iterator[Record]:
    tables = sorted(path.stem for path in folder.glob("*.tsv"))
    spontaneous = [name for name in tables if name.startswith(_SPONTANEOUS)]
    usual = next((name for name in ("validated", "train", *spontaneous) if name in tables), None)
    name = table.removesuffix(".tsv") if table else usual or (tables[0] if len(tables) == 1 else "validated")
    if name not in tables:
        raise InputError(folder, f"has no table {name}.tsv", did_you_mean(name, tables, "The choices for `table`"))
    if table is None and name == "validated" and "test" in tables:
        yield "validated.tsv is read, which includes the clips of test.tsv; `table: train` leaves them out"
    if name in spontaneous:
        yield f"{name}.tsv holds the test clips too; the filter `columns: {{split: train}}` leaves them out"
    path = folder / f"{name}.tsv"
    yield from read_table(path, read_manifest(path), common_voice=True)
