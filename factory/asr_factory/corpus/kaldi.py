"""Kaldi's data folders: text, wav.scp, and optionally segments, utt2spk, spk2gender and feats.scp."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

from asr_factory.corpus.kaldi_features import import_matrix_reader, split_location
from asr_factory.corpus.locating import Locator
from asr_factory.corpus.utterance import MAX_LINES, Dropped, Record, Utterance
from asr_factory.errors import InputError
from asr_factory.files.decoding import read_text

_NO_PIPES = "Commands are never run: run it yourself, save its output to a file, and name that file instead."
_IN_ARCHIVE = re.compile(r"\.ark:\d+$")
_TABLES = ("wav.scp", "feats.scp", "segments", "utt2spk")


def keyed_lines(path: Path) -> Iterator[tuple[str, str]]:
    """Each line's first word, and the rest of it."""
    for line in read_text(path, max_lines=MAX_LINES).split("\n"):
        if parts := line.split(maxsplit=1):
            yield parts[0], parts[1].strip() if len(parts) > 1 else ""


class _Unusable(Exception):
    """Carries the kind and the reason for which one utterance is dropped."""


class _Table:
    def __init__(self, path: Path) -> None:
        self.name, self.exists = path.name, path.exists()
        self.values: dict[str, str] = {}
        self._conflicts = set()
        for key, value in keyed_lines(path) if self.exists else ():
            if self.values.setdefault(key, value) != value:
                self._conflicts.add(key)

    def __getitem__(self, key: str) -> str:
        if key in self._conflicts:
            raise _Unusable("duplicate", f"{self.name} has different lines for '{key}'")
        if not self.values.get(key):
            raise _Unusable("missing", f"{self.name} has no entry for '{key}'")
        return self.values[key]


def read_kaldi(folder: Path, use_features: bool = False) -> Iterator[Record]:
    if not (folder / "text").exists():
        raise InputError(folder, "has no `text` file", "Add one, with an utterance's id and its words on each line.")
    recordings, features, segments, speakers = (_Table(folder / name) for name in _TABLES)
    pipes = [entry for entry in recordings.values.values() if _is_pipe(entry)]
    if not features.exists and (use_features or not recordings.exists):
        raise InputError(folder, f"has no {'feats' if use_features else 'wav'}.scp", "Add it, or check the path.")
    if features.exists and (use_features or pipes or not recordings.values):
        import_matrix_reader(folder / "feats.scp")
        use_features = True
        yield "its features are read from feats.scp" + (", because wav.scp holds commands" if pipes else "")
    elif pipes and len(pipes) == len(recordings.values):
        raise InputError(folder / "wav.scp", f"holds shell commands, such as `{pipes[0]}`", _NO_PIPES)

    # Kaldi's paths start at the recipe's folder, which is usually two above `data/train`.
    locator = Locator([folder, *folder.parents[:3], Path.cwd()])
    genders, durations = _Table(folder / "spk2gender").values, _Table(folder / "utt2dur").values
    by_speaker = {} if speakers.exists else _Table(folder / "spk2utt").values
    listed_under = {key: speaker for speaker, keys in by_speaker.items() for key in keys.split()}
    transcribed = set()
    for key, text in keyed_lines(folder / "text"):
        transcribed.add(key)
        try:
            speaker = speakers[key] if key in speakers.values else listed_under.get(key, "")
            columns = {"gender": genders[speaker]} if genders.get(speaker) else {}
            utterance = Utterance(key, None, speaker, text, columns=columns)
            if use_features:
                yield _with_features(utterance, features, durations, locator)
            else:
                yield _with_audio(utterance, recordings, segments, locator)
        except _Unusable as problem:
            yield Dropped(key, "", *problem.args)
    listing = features if use_features else segments if segments.exists else recordings
    for key in listing.values:
        if key not in transcribed:
            yield Dropped(key, "", "no-transcript", f"it is in {listing.name}, but not in text")


def _is_pipe(entry: str) -> bool:
    return entry.startswith("|") or entry.endswith("|") or entry == "-"


def _entry(table: _Table, key: str) -> str:
    if _is_pipe(entry := table[key]):
        raise _Unusable("pipe", f"{table.name} holds the command `{entry}`. {_NO_PIPES}")
    return entry


def _audio_file(recordings: _Table, key: str, locator: Locator) -> Path:
    if _IN_ARCHIVE.search(entry := _entry(recordings, key)):
        raise _Unusable("unreadable", f"wav.scp points into the archive `{entry}`. Save its audio as files.")
    return locator.find(entry)


def _with_features(utterance: Utterance, features: _Table, durations: Mapping[str, str], locator: Locator) -> Utterance:
    archive, place = split_location(_entry(features, utterance.id))
    duration = durations.get(utterance.id, "")
    seconds = float(duration) if re.fullmatch(r"\d{1,9}(\.\d*)?", duration) else 0.0
    return replace(utterance, features=f"{locator.find(archive)}{place}", seconds=seconds)


def _with_audio(utterance: Utterance, recordings: _Table, segments: _Table, locator: Locator) -> Utterance:
    if not segments.exists:
        return replace(utterance, audio=_audio_file(recordings, utterance.id, locator))
    recording, *times = segments[utterance.id].split()
    if len(times) == 3:  # extract-segments takes a channel, but Kaldi's check of a data folder refuses it
        raise _Unusable("malformed", "segments names a channel. Save each channel as a recording of its own.")
    try:
        start, end = map(float, times)
    except ValueError:
        start = end = math.nan
    if not (0 <= start < math.inf and (start < end < math.inf or end == -1)):  # -1 is the end of the file
        raise _Unusable("malformed", f"segments has '{' '.join(times)}' where a start and a later end belong")
    audio = _audio_file(recordings, recording, locator)
    speaker = utterance.speaker or recording
    return replace(utterance, audio=audio, speaker=speaker, start=start, end=None if end == -1 else end)
