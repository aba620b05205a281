"""Corpora that are a tree of folders: LibriSpeech, MLS, and audio with its transcript beside it."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from asr_factory.corpus.kaldi import keyed_lines
from asr_factory.corpus.locating import AUDIO_SUFFIXES, by_stem, composed, walk
from asr_factory.corpus.textgrid import read_textgrid
from asr_factory.corpus.utterance import Dropped, Record, Utterance
from asr_factory.errors import InputError
from asr_factory.files.decoding import read_text

LIBRISPEECH_SUFFIX = ".trans.txt"
MLS_TRANSCRIPTS = "transcripts.txt"
TRANSCRIPT_SUFFIXES = (".lab", ".txt")
TEXTGRID_SUFFIX = ".textgrid"
MAX_TRANSCRIPT_BYTES = 4 << 20

# A start and an end before the words: samples in TIMIT, ticks in HTK, seconds in Audacity's labels; or a subtitle's.
_TIMED = re.compile(r"\s*+(?:0 \d{4,}+ |\d++[.,]\d{3,}+\s++\d++[.,]\d{3,}+\s|WEBVTT|1\n[\d:,.]++ -->)")


def read_librispeech(root: Path) -> Iterator[Record]:
    """`SPEAKER/CHAPTER/SPEAKER-CHAPTER.trans.txt`, with the audio beside it."""
    genders = _genders(root, "SPEAKERS.TXT")
    for folder, names in walk(root):
        audio = {stem: folder / name for stem, name in by_stem(names, AUDIO_SUFFIXES).items()}
        listings = [folder / name for name in names if name.endswith(LIBRISPEECH_SUFFIX)]
        yield from _listed(listings, audio, "-", genders)


def read_mls(root: Path) -> Iterator[Record]:
    """`transcripts.txt`, and `audio/SPEAKER/BOOK/SPEAKER_BOOK_NUMBER.flac` beside it."""
    genders = _genders(root, "metainfo.txt")
    parts = [folder for folder in (root, *sorted(root.glob("*/"))) if (folder / MLS_TRANSCRIPTS).is_file()]
    if len(parts) > 1:
        yield f"all of {', '.join(part.name for part in parts)} are read; name one folder to leave out the others"
    for part in parts:
        audio = {
            stem: folder / name
            for folder, names in walk(part / "audio")
            for stem, name in by_stem(names, AUDIO_SUFFIXES).items()
        }
        yield from _listed([part / MLS_TRANSCRIPTS], audio, "_", genders)


def read_folder(root: Path, prefer_textgrids: bool, tiers: Sequence[str] | None) -> Iterator[Record]:
    """Audio files with a `.lab`, `.txt` or `.TextGrid` of the same name."""
    suffixes = (TEXTGRID_SUFFIX, *TRANSCRIPT_SUFFIXES) if prefer_textgrids else (*TRANSCRIPT_SUFFIXES, TEXTGRID_SUFFIX)
    for folder, names in walk(root):
        transcripts = by_stem(names, suffixes)
        for stem, name in by_stem(names, AUDIO_SUFFIXES).items():
            transcript = transcripts.pop(stem, None) or transcripts.pop(composed(name), None)  # also `a.wav.txt`
            try:
                if transcript is None:
                    yield Dropped(stem, "", "no-transcript", f"{composed(name)} has no .txt, .lab or .TextGrid")
                elif transcript.lower().endswith(TEXTGRID_SUFFIX):
                    yield from read_textgrid(folder / transcript, folder / name, tiers)
                else:
                    yield Utterance("", folder / name, "", _transcript(folder / transcript))
            except InputError as error:
                yield Dropped(stem, "", "malformed", str(error))
        for stem, name in transcripts.items():
            if stem.lower() not in ("readme", "license", "licence", "copying"):
                yield Dropped(stem, "", "missing", f"{composed(name)} has no audio file of the same name")


def _transcript(path: Path) -> str:
    text = read_text(path, MAX_TRANSCRIPT_BYTES)
    if _TIMED.match(text):
        remedy = "Leave only the words, or give the times in a manifest or a TextGrid."
        raise InputError(path, "holds times, which would be read as spoken numbers", remedy)
    return " ".join(text.split())


def _listed(listings: list[Path], audio: dict[str, Path], separator: str, genders: dict[str, str]) -> Iterator[Record]:
    listed = set()
    for listing in listings:
        try:
            lines = list(keyed_lines(listing))
        except InputError as error:
            yield Dropped(composed(listing.name), "", "malformed", str(error))
            continue
        for key, text in lines:
            listed.add(key)
            speaker = key.partition(separator)[0]
            columns = {"gender": genders[speaker]} if speaker in genders else {}
            if key in audio:
                yield Utterance(key, audio[key], speaker, text, columns=columns)
            else:
                yield Dropped(key, "", "missing", f"it is in {composed(listing.name)}, but has no audio file")
    for key in audio:
        if key not in listed:
            yield Dropped(key, "", "no-transcript", "no transcript file lists it")


def _genders(root: Path, name: str) -> dict[str, str]:
    """Both corpora have a table of `speaker | F or M | ...` in their top folder."""
    for folder in (root, *root.parents[:3]):
        if (folder / name).is_file():
            rows = ([cell.strip() for cell in line.split("|")] for line in read_text(folder / name).split("\n"))
            return {row[0]: row[1] for row in rows if len(row) > 1 and row[1] in ("F", "M")}
    return {}
