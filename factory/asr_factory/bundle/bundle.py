"""What a bundle holds, and saving and loading it."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.encoder import Encoder
from asr_factory.bundle.calibration_parts import calibration_from_json, calibration_to_json
from asr_factory.bundle.checks import number, require, strings
from asr_factory.bundle.container import Parts, may_replace, read_parts, write_parts
from asr_factory.bundle.front_end_parts import front_end_from_parts, front_end_to_parts
from asr_factory.bundle.learned import Learned, learned_from_parts, learned_to_parts
from asr_factory.bundle.model_parts import model_from_parts, model_to_parts
from asr_factory.bundle.personal import Personal, personal_from_parts, personal_to_parts
from asr_factory.bundle.search_parts import (
    graph_from_parts,
    graph_to_parts,
    settings_from_json,
    vocabulary_from_json,
    vocabulary_to_json,
)
from asr_factory.errors import InputError
from asr_factory.files.atomic import check_writable
from asr_factory.search.confidence import Calibration
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.meanings import Meanings
from asr_factory.search.vocabulary import Usage, Vocabulary
from asr_factory.search.word_graph import WordGraph


@dataclass(frozen=True)
class Acoustics:
    """What training gives. It serves any language model."""

    model: AcousticModel
    settings: SearchSettings
    usage: Usage


@dataclass(frozen=True)
class Task:
    """What a bundle listens for."""

    kind: str  # "grammar" or "ngram"
    graph: WordGraph
    vocabulary: Vocabulary
    meanings: Meanings | None
    elisions: frozenset[str]  # words that are written joined to the next one
    labels: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the words of each learned token

    def spelled(self, words: Sequence[str]) -> tuple[str, ...]:
        return tuple(part for word in words for part in self.labels.get(word, (word,)))

    def written(self, words: Sequence[str]) -> str:
        return " ".join(map("".join, self.joined(self.spelled(words))))

    def joined(self, words: Sequence[str]) -> list[Sequence[str]]:
        """The parts of each written word."""
        ends = [end for end, word in enumerate(words, 1) if word not in self.elisions or end == len(words)]
        return [words[start:end] for start, end in pairwise([0, *ends])]


@dataclass(frozen=True)
class Bundle:
    acoustics: Acoustics
    task: Task
    language: dict[str, Any]  # the text rules and lexicons; read only when there are new words to pronounce
    card: dict[str, Any]
    calibration: Calibration
    personal: Personal | None = None
    learned: Learned | None = None


def check_output(path: Path, source: Path | None = None) -> None:
    """Before the work, so that none is wasted. `source` is the bundle that the new one is made from."""
    if source and path.exists() and path.samefile(source):
        raise InputError(path, "is the bundle that is read, which is never changed", "Give -o another name.")
    check_writable(path)
    if path.exists() and not may_replace(path):
        raise InputError(path, "exists and is not a bundle", "Choose another name, or remove the file.")


def save_bundle(bundle: Bundle, path: Path) -> None:
    task = bundle.task
    parts = acoustics_to_parts(bundle.acoustics) | graph_to_parts(task.graph)
    parts["task"] = {
        "kind": task.kind,
        "vocabulary": vocabulary_to_json(task.vocabulary),
        "meanings": task.meanings.to_json() if task.meanings else None,
        "elisions": sorted(task.elisions),
    }
    parts["calibration"] = calibration_to_json(bundle.calibration)
    parts |= learned_to_parts(bundle.learned) if bundle.learned else {}
    parts |= personal_to_parts(bundle.personal) if bundle.personal else {}
    write_parts(path, parts | {"language": bundle.language, "card": bundle.card})


def load_bundle(path: Path) -> Bundle:
    parts = read_parts(path)
    if "task" not in parts and "card" in parts:
        raise InputError(path, "is a seed, and listens for nothing", "Give it to `build` with --seed.")
    with checking(path):
        acoustics, stated = acoustics_from_parts(parts), parts["task"]
        front_end = acoustics.model.front_end
        require(not isinstance(front_end, Encoder) or front_end.weights, "the encoder's weights are missing")
        require(stated["kind"] in ("grammar", "ngram"), "the kind of language model is unknown")
        require(isinstance(parts["card"], dict), "the card is not a table")
        vocabulary = vocabulary_from_json(stated["vocabulary"], acoustics.model.phones)
        meanings = None if stated["meanings"] is None else Meanings.from_json(stated["meanings"], str(path))
        task = Task(
            stated["kind"],
            graph_from_parts(parts),
            vocabulary,
            meanings,
            frozenset(strings(stated["elisions"], "the elisions")),
        )
        personal = personal_from_parts(parts, acoustics.model) if "personal" in parts else None
        learned = learned_from_parts(parts, acoustics.model) if "learned" in parts else None
        calibration = calibration_from_json(parts["calibration"])
        return Bundle(acoustics, task, parts["language"], parts["card"], calibration, personal, learned)


@contextmanager
def checking(path: Path) -> Iterator[None]:
    try:
        yield
    except (ValueError, KeyError, TypeError, AttributeError, IndexError) as error:
        what = f"{error} is missing" if isinstance(error, KeyError) else error
        raise InputError(path, f"is damaged: {what}", "Build it again.") from error


def acoustics_to_parts(acoustics: Acoustics) -> dict[str, Any]:
    usage = {"heard": vocabulary_to_json(acoustics.usage.heard), "pause_after": acoustics.usage.pause_after}
    parts = front_end_to_parts(acoustics.model.front_end) | model_to_parts(acoustics.model)
    return parts | {"settings": asdict(acoustics.settings), "usage": usage}


def acoustics_from_parts(parts: Parts) -> Acoustics:
    model, usage = model_from_parts(parts, front_end_from_parts(parts)), parts["usage"]
    pause_after = number(usage["pause_after"], "a pause", 1e-4, 1 - 1e-4)
    heard = vocabulary_from_json(usage["heard"], model.phones)
    return Acoustics(model, settings_from_json(parts["settings"]), Usage(heard, pause_after))
