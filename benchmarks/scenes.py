"""The scenes that the benchmarks of listening in a home share. No voice, room or background in them was trained on."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from asr_factory.evaluation.references import read_references
from asr_factory.evaluation.scenes import read_home
from asr_factory.lm.tasks import language_of
from asr_factory.runtime.loading import open_bundle
from common import SPEECH, utterances_of, write_phrases

HOME = SPEECH.parent / "home"
SAME_ROOM, NEXT_ROOM = HOME / "rooms/far.tsv", HOME / "rooms/next.tsv"
CHORES, TALK, KITCHEN = HOME / "chores.tsv", HOME / "talk/all.tsv", HOME / "kitchen/all.tsv"


class Commands(NamedTuple):
    language: str
    corpus: Path
    grammar: Path | None  # None for the corpus's own sentences as a phrase list

    def open(self, bundles, work, every=1):
        """The bundle with this grammar, and the clips with their samples."""
        path = bundles[self.language]
        grammar = self.grammar or write_phrases(work / "phrases.txt", utterances_of(self.corpus))
        bundle = open_bundle(path, grammar)
        references = read_references(self.corpus, language_of(bundle, path), bundle.acoustics.model.front_end)
        return bundle, list(replace(references, utterances=references.utterances[::every]).with_samples("reading"))


COMMANDS = {
    "Older speakers, urgent": Commands("en", HOME / "older/all.tsv", HOME / "older/urgent.yaml"),
    "Older speakers, ordinary": Commands("en", HOME / "older/all.tsv", HOME / "older/ordinary.yaml"),
    "Short English calls": Commands("en", HOME / "calls/all.tsv", HOME / "calls/urgent.yaml"),
    "French sentences": Commands("fr", SPEECH / "common-voice/fr", None),
}
PLACES = {
    "Same room": (SAME_ROOM, None, None),
    "Next room": (NEXT_ROOM, None, None),
    "Chores": (SAME_ROOM, CHORES, 10),
    "Television": (SAME_ROOM, TALK, 10),
    "Television as loud": (SAME_ROOM, TALK, 0),
}


def home_of(place):
    return read_home(*PLACES[place])
