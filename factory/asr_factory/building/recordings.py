"""A person's recordings, gathered from several corpora: listing them as one, and keeping them beside a bundle."""

import io
import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from asr_factory.audio.kept_utterances import KeptUtterances, is_kept
from asr_factory.audio.reading import SAMPLE_RATE, read_audio
from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.locating import is_audio, walk
from asr_factory.corpus.utterance import Dropped, Utterance
from asr_factory.errors import InputError
from asr_factory.files.atomic import atomic_write, check_writable, write_text
from asr_factory.personal.recording_checks import digest_of

SUFFIX = ".recordings"


@dataclass(frozen=True)
class Recording:
    utterance: Utterance
    audio: Path
    digest: str  # as an adapted bundle lists it

    @property
    def is_kept(self) -> bool:
        """Whether `listen --keep` made it."""
        return is_kept(self.audio)

    def samples(self) -> np.ndarray:
        return read_audio(self.audio, self.utterance.start, self.utterance.end).samples


@dataclass(frozen=True)
class Recordings:
    """Of one corpus."""

    readable: tuple[Recording, ...] = ()
    dropped: tuple[Dropped, ...] = ()
    speakers: int = 0  # in a folder of audio and texts, the inner folders count as speakers


def beside(bundle: Path) -> Path:
    """Where `enrol` keeps its takes."""
    return bundle.with_name(bundle.name + SUFFIX)


def read_recordings(path: Path) -> Recordings:
    """A folder in which nothing is recorded or confirmed yet gives none."""
    if path.is_dir() and (KeptUtterances(path).exists() or path.suffix == SUFFIX):
        names = [name for _, names in walk(path) for name in names]
        if not any(is_audio(name) or name.endswith((".tsv", ".csv", ".jsonl")) for name in names):
            return Recordings()
    corpus = read_corpus(path)
    readable, dropped = [], list(corpus.dropped)
    for utterance in corpus.utterances:
        try:
            if utterance.audio is None:
                raise InputError(path, "has features and no audio")
            audio = read_audio(utterance.audio, utterance.start, utterance.end)
        except InputError as error:
            dropped.append(Dropped(utterance.id, corpus.name, "unreadable", str(error)))
        else:
            readable.append(Recording(utterance, utterance.audio, digest_of(audio)))
    speakers = {utterance.speaker for utterance in corpus.utterances}
    return Recordings(tuple(readable), tuple(dropped), len(speakers))


def write_manifest(path: Path, recordings: Sequence[Recording]) -> Path:
    """As one speaker. An id that two corpora share gets the digest too."""
    rows: dict[str, dict[str, object]] = {}
    for recording in recordings:
        said = recording.utterance
        name = f"{said.id}-{recording.digest}" if said.id in rows else said.id
        rows[name] = {"id": name, "audio": str(recording.audio.absolute()), "text": said.text, "speaker": "person"}
        rows[name] |= {"start": said.start, "end": said.end}
    write_text(path, "".join(f"{json.dumps(row)}\n" for row in rows.values()))
    return path


def not_yet_in(folder: Path, recordings: Iterable[Recording]) -> list[Recording]:
    """Those to copy there. Kept utterances are never copied, so that erasing one erases it.

    A folder that has other recordings is refused, since the next update would take them for this person's.
    """
    wanted = {recording.digest: recording for recording in recordings if not recording.is_kept}
    there = {one.digest for one in read_recordings(folder).readable if not one.is_kept} if folder.is_dir() else set()
    if there - wanted.keys():
        remedy = "If they are this person's, give that folder with --recordings too. If not, give -o another name."
        raise InputError(folder, "holds other recordings than this bundle's", remedy)
    if wanted:
        check_writable(folder / "take.wav")
    return [recording for digest, recording in wanted.items() if digest not in there]


def copy_to(folder: Path, recordings: Sequence[Recording]) -> None:
    """As a `folder` corpus with the same samples, so that a bundle still knows them. Names stay where they can."""
    try:
        for recording in recordings:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)  # a voice is private
            content, target = _as_file(recording, folder)
            write_text(target.with_suffix(".txt"), f"{recording.utterance.text}\n")
            with atomic_write(target) as stream:
                stream.write(content)
    except OSError as error:
        cause = f"cannot be copied to {folder} ({error.strerror})"
        raise InputError(error.filename or "a recording", cause, "Check the permissions and the free space.") from error


def _as_file(recording: Recording, folder: Path) -> tuple[bytes, Path]:
    audio, said = recording.audio, recording.utterance
    if said.start is None and said.end is None and is_audio(audio.name):
        is_free = not audio.name.startswith(".") and all(path.stem != audio.stem for path in folder.iterdir())
        return audio.read_bytes(), folder / (audio.name if is_free else recording.digest + audio.suffix)
    wav = io.BytesIO()
    soundfile.write(wav, recording.samples(), SAMPLE_RATE, "FLOAT", format="WAV")
    return wav.getvalue(), folder / f"{recording.digest}.wav"
