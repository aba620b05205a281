"""What a bundle holds, and saving and loading it."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.encoder import Encoder
from asr_factory.bundle.calibration_parts import calibration_from_json, calibration_to_json
from asr_factory.bundle.card import check_card
from asr_factory.bundle.checks import checking, distinct, number, require, table
from asr_factory.bundle.container import Parts, may_replace, read_parts, write_parts
from asr_factory.bundle.dialogue import Dialogue, dialogue_from_parts, dialogue_to_parts
from asr_factory.bundle.front_end_parts import front_end_from_parts, front_end_to_parts
from asr_factory.bundle.learned import Learned, learned_from_parts, learned_to_parts
from asr_factory.bundle.model_parts import model_from_parts, model_to_parts
from asr_factory.bundle.personal import Personal, personal_from_parts, personal_to_parts
from asr_factory.bundle.phone_memory import PhoneMemory, memory_from_parts, memory_to_parts
from asr_factory.bundle.search_parts import settings_from_json, vocabulary_from_json, vocabulary_to_json
from asr_factory.bundle.task import Task, task_from_parts, task_to_parts
from asr_factory.bundle.workload import check_workload
from asr_factory.errors import InputError
from asr_factory.files.atomic import check_writable
from asr_factory.search.confidence import Calibration
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import PronunciationProbs


@dataclass(frozen=True)
class Acoustics:
    """What training gives. It serves any language model."""

    model: AcousticModel
    settings: SearchSettings
    usage: PronunciationProbs
    memory: PhoneMemory | None = None  # if there is one, the search matches against it in place of the model


@dataclass(frozen=True)
class Bundle:
    acoustics: Acoustics
    task: Task
    language: dict[str, Any]  # the text rules and lexicons; read only when there are new words to pronounce
    card: dict[str, Any]
    calibration: Calibration
    personal: Personal | None = None
    learned: Learned | None = None
    dialogue: Dialogue | None = None


def check_output(path: Path, source: Path | None = None) -> None:
    """Before the work, so that none is wasted. `source` is the bundle that the new one is made from."""
    if source and path.exists() and path.samefile(source):
        raise InputError(path, "is the bundle that is read, which is never changed", "Give -o another name.")
    check_writable(path)
    if path.exists() and not may_replace(path):
        raise InputError(path, "exists and is not a bundle", "Choose another name, or remove the file.")


def save_bundle(bundle: Bundle, path: Path) -> None:
    """It passes the checks of loading first, so that no bundle is written that would be refused."""
    parts = bundle_to_parts(bundle)
    with checking(path, saving=True):
        texts = {name: value for name, value in parts.items() if not isinstance(value, np.ndarray)}
        bundle_from_parts(parts | json.loads(json.dumps(texts)), path)
    write_parts(path, parts)


def load_bundle(path: Path) -> Bundle:
    parts = read_parts(path)
    if "card" in parts and not parts.keys() & {"task", "language"}:
        raise InputError(path, "is a seed, and listens for nothing", "Give it to `build` with --seed.")
    with checking(path):
        return bundle_from_parts(parts, path)


def bundle_to_parts(bundle: Bundle) -> dict[str, Any]:
    parts = acoustics_to_parts(bundle.acoustics) | task_to_parts(bundle.task)
    parts |= learned_to_parts(bundle.learned) if bundle.learned else {}
    parts |= personal_to_parts(bundle.personal) if bundle.personal else {}
    parts |= dialogue_to_parts(bundle.dialogue) if bundle.dialogue else {}
    parts["calibration"] = calibration_to_json(bundle.calibration)
    return parts | {"language": bundle.language, "card": bundle.card}


def bundle_from_parts(parts: Parts, path: Path) -> Bundle:
    """The rest of `language` is checked by the text code when it is used, which recognition never imports."""
    acoustics, language, card = acoustics_from_parts(parts), table(parts, "language"), table(parts, "card")
    model = acoustics.model
    require(not isinstance(model.front_end, Encoder) or model.front_end.weights, "the encoder's weights are missing")
    require(len(np.unique(model.tree.roots)) == model.tree.roots.size, "phones share their states")
    require(isinstance(language["code"], str) and language["code"].isprintable(), "the language's code is malformed")
    check_card(card)
    task = task_from_parts(parts, model.phones, str(path))
    personal = personal_from_parts(parts, model) if "personal" in parts else None
    learned = learned_from_parts(parts, model) if "learned" in parts else None
    if learned:
        distinct([*task.graph.words, *(word.token for word in learned.words)], "the word list with the learned words")
    check_workload(model, task, learned)
    dialogue = dialogue_from_parts(parts, model.phones, str(path)) if "dialogue" in parts else None
    if dialogue:
        check_workload(model, dialogue.answers, None)
    calibration = calibration_from_json(table(parts, "calibration"))
    return Bundle(acoustics, task, language, card, calibration, personal, learned, dialogue)


def acoustics_to_parts(acoustics: Acoustics) -> dict[str, Any]:
    usage = {"heard": vocabulary_to_json(acoustics.usage.heard), "pause_after": acoustics.usage.pause_after}
    parts = front_end_to_parts(acoustics.model.front_end) | model_to_parts(acoustics.model)
    parts |= memory_to_parts(acoustics.memory) if acoustics.memory else {}
    return parts | {"settings": asdict(acoustics.settings), "usage": usage}


def acoustics_from_parts(parts: Parts) -> Acoustics:
    model, usage = model_from_parts(parts, front_end_from_parts(parts)), table(parts, "usage")
    pause_after = number(usage["pause_after"], "a pause", 1e-4, 1 - 1e-4)
    heard = vocabulary_from_json(usage["heard"], model.phones)
    settings = settings_from_json(table(parts, "settings"))
    memory = memory_from_parts(parts, model) if "memory" in parts else None
    return Acoustics(model, settings, PronunciationProbs(heard, pause_after), memory)
