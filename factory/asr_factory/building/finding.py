"""Finding which recordings are those of a bundle's person, and which of them are its learned words' examples."""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from asr_factory.building.recordings import SUFFIX, Recording, Recordings, beside, read_recordings
from asr_factory.building.taught_words import words_of
from asr_factory.bundle.bundle import Bundle
from asr_factory.corpus.utterance import Dropped
from asr_factory.errors import InputError
from asr_factory.text.language import Language
from asr_factory.text.normalizer import UnspeakableError

# The correlation from which a recording's frames are those of a stored example of the same label and length.
_OWN_TAKE = 0.7  # among the person's own: adaptation may have changed the front end since
_SAME_TAKE = 0.95  # among other people's: frames differ only a little between machines


def digests_of(bundle: Bundle) -> set[str]:
    """Of the recordings that it was adapted on."""
    return set(bundle.personal.digests) if bundle.personal else set()


@dataclass
class Found:
    recordings: dict[str, Recording] = field(default_factory=dict)  # by digest
    examples: dict[str, dict[int, Recording]] = field(default_factory=dict)  # by word, and the example's place
    dropped: list[Dropped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, recordings: Iterable[Recording]) -> None:
        for recording in recordings:
            self.recordings.setdefault(recording.digest, recording)

    def speech(self, bundle: Bundle) -> list[Recording]:
        """To adapt on. A learned word's example may be a cry, so it counts only if it was adapted on before."""
        examples = {one.digest for own in self.examples.values() for one in own.values()} - digests_of(bundle)
        return [recording for digest, recording in self.recordings.items() if digest not in examples]


class RecordingFinder:
    """Serves all the bundles of one update, and reads each corpus once.

    A corpus or a speaker that is named for a bundle is all its person's. From the others, and from the folders of
    other enrolments beside it, a bundle takes only the very recordings that it was adapted on or taught with.
    """

    def __init__(self, given: Sequence[Path], for_many: bool) -> None:
        for path in given:
            if not os.path.exists(path):  # noqa: PTH110 (Path's raises on a name that is too long)
                raise InputError(path, "does not exist", "Check the path of --recordings.")
        self._given, self._for_many, self._read = given, for_many, cache(read_recordings)
        self._taken: set[Path] = set()

    @property
    def unused(self) -> list[Path]:
        """The given corpora in which nothing is named for any bundle so far."""
        return [corpus for corpus in self._given if corpus not in self._taken]

    def find(self, path: Path, bundle: Bundle, language: Language) -> Found:
        found, known = Found(), digests_of(bundle)
        for own in ([beside(path)] if beside(path).is_dir() else []) + self._given_for(path, found):
            recordings = self._read(own)
            found.add(recordings.readable)
            found.dropped += recordings.dropped
            if recordings.speakers > 1:
                found.notes.append(f"{own} has {recordings.speakers} speakers or folders, which count as one person.")
        _match_examples(found, list(found.recordings.values()), bundle, language, _OWN_TAKE)
        lacks_examples = any(len(found.examples[word.name]) < len(word.examples) for word in words_of(bundle))
        if lacks_examples or known - found.recordings.keys():
            others = [one for one in self._others(path) if one.digest not in found.recordings]
            found.add(one for one in others if one.digest in known)
            _match_examples(found, others, bundle, language, _SAME_TAKE)
        return found

    def _given_for(self, path: Path, found: Found) -> list[Path]:
        """The corpora that are wholly this bundle's. Its speaker's part of a shared one goes to `found`."""
        own, names = [], (beside(path).name, path.stem + SUFFIX, path.name, path.stem)
        for corpus in self._given:
            folders = [corpus / name for name in names if (corpus / name).is_dir()]
            if not folders and not self._for_many and self._read(corpus).speakers < 2:
                folders = [corpus]
            named = []
            if not folders:
                shared = self._read(corpus) if corpus.is_file() else self._read_if_corpus(corpus)
                found.add(named := [one for one in shared.readable if one.utterance.speaker == path.stem])
            own += folders
            self._taken |= {corpus} if folders or named else set()
        return own

    def _others(self, path: Path) -> Iterator[Recording]:
        for corpus in (*self._given, *sorted(path.parent.glob(f"*{SUFFIX}"))):
            yield from self._read_if_corpus(corpus).readable

    def _read_if_corpus(self, path: Path) -> Recordings:
        """Another person's bad folder is no fault of this bundle."""
        with suppress(InputError, OSError):
            return self._read(path)
        return Recordings()


def _match_examples(
    found: Found, recordings: Sequence[Recording], bundle: Bundle, language: Language, least: float
) -> None:
    """By the frames, and not by the text alone: a cry is labelled with a sentence that was also read at enrolment."""
    words = {word.label: word for word in words_of(bundle)}
    for word in words.values():
        found.examples.setdefault(word.name, {})
    for recording in recordings if words else ():
        try:
            taught = words.get(language.normalize(recording.utterance.text))
        except UnspeakableError:
            continue
        if not taught or len(matched := found.examples[taught.name]) == len(taught.examples):
            continue
        frames = bundle.acoustics.model.front_end.frames(recording.samples())
        for place, example in enumerate(taught.examples):
            if place not in matched and example.shape == frames.shape and _correlation(example, frames) >= least:
                matched[place] = recording
                found.add([recording])
                break


def _correlation(one: np.ndarray, other: np.ndarray) -> float:
    """Over time, as the mean over the dimensions that vary."""
    one, other = one - one.mean(axis=0), other - other.mean(axis=0)
    scales = np.linalg.norm(one, axis=0) * np.linalg.norm(other, axis=0)
    return float(((one * other).sum(axis=0)[scales > 0] / scales[scales > 0]).mean()) if scales.any() else 0.0
