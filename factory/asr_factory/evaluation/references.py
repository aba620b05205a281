"""A corpus to measure on or to align. No filter applies: only what cannot be read at all is left out."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

import numpy as np

from asr_factory.audio.front_end import FrontEnd, Precomputed, WithPlp
from asr_factory.audio.reading import SAMPLE_RATE, open_audio
from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.utterance import Dropped, Utterance
from asr_factory.errors import InputError
from asr_factory.runtime.recognizer import NARROW_BAND
from asr_factory.spec.model import CorpusSource
from asr_factory.support.progress import advance, log
from asr_factory.text.language import Language
from asr_factory.text.normalizer import UnspeakableError
from asr_factory.training.shards import utterance_frames, utterance_samples


@dataclass(frozen=True)
class References:
    path: Path
    front_end: FrontEnd | WithPlp
    utterances: list[Utterance]  # with their words
    skipped: list[Dropped]  # grows as the audio is read
    _counter: Iterator[int] = field(default_factory=lambda: count(1))

    def skip(self, utterance: Utterance, kind: str, reason: str) -> None:
        self.skipped.append(Dropped(utterance.id, utterance.corpus, kind, reason))

    def skip_unpronounceable(self, language: Language) -> None:
        pronounced = language.pronounce(word for utterance in self.utterances for word in utterance.words)
        for utterance in self.utterances:
            if reason := pronounced.why_not(utterance.words):
                self.skip(utterance, "unpronounceable", reason)
        self.utterances[:] = [u for u in self.utterances if pronounced.missing.keys().isdisjoint(u.words)]

    def note_narrow_band(self) -> None:
        """By each recording's header, so that none is decoded twice."""
        rates = []
        for path in {utterance.audio for utterance in self.utterances if utterance.audio}:
            with suppress(InputError), open_audio(path) as recording:
                rates.append(recording.rate)
        if low := [rate for rate in rates if rate < SAMPLE_RATE]:
            part = f", in {len(low)} of its {len(rates)} recordings," if len(low) < len(rates) else ""
            log.warning(NARROW_BAND, f"{self.path}{part}", min(low))

    def with_frames(self, utterances: Iterable[Utterance], label: str) -> Iterator[tuple[Utterance, np.ndarray]]:
        for utterance in utterances:
            advance(label, next(self._counter), len(self.utterances))
            try:
                frames = utterance_frames(utterance, self.front_end)
            except InputError as error:
                self.skip(utterance, "unreadable", str(error))
            else:
                yield utterance, frames

    def with_samples(self, label: str) -> Iterator[tuple[Utterance, np.ndarray]]:
        """It may be called again: what cannot be read is listed once."""
        for done, utterance in enumerate(everything := list(self.utterances), 1):
            advance(label, done, len(everything))
            try:
                samples = utterance_samples(utterance)
            except InputError as error:
                self.skip(utterance, "unreadable", str(error))
                self.utterances.remove(utterance)
            else:
                yield utterance, samples

    def nothing_usable(self) -> InputError:
        example = f" ({self.skipped[0].id}: {self.skipped[0].reason.rstrip('.')})" if self.skipped else ""
        return InputError(self.path, f"has no usable utterance{example}", "`asr-factory check` lists each reason.")


def read_references(path: Path, language: Language, front_end: FrontEnd) -> References:
    corpus = read_corpus(CorpusSource(path=path, use_features=isinstance(front_end, Precomputed)))
    references = References(path, front_end, [], list(corpus.dropped))
    for utterance in corpus.utterances:
        try:
            references.utterances.append(replace(utterance, words=language.normalize(utterance.text)))
        except UnspeakableError as error:
            references.skip(utterance, "unspeakable", str(error))
    if not references.utterances:
        raise references.nothing_usable()
    references.note_narrow_band()
    return references
