"""What a bundle holds, in brief, with its card."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from asr_factory.bundle.bundle import Bundle, load_bundle
from asr_factory.bundle.container import stored_format
from asr_factory.files.locations import Location
from asr_factory.text.language import Language


def inspect(bundle: Location) -> dict[str, Any]:
    """Also verifies every part of the bundle."""
    loaded = load_bundle(Path(bundle))
    Language.from_json(loaded.language, Path(bundle))
    model, task = loaded.acoustics.model, loaded.task
    return {key: value for key, value in loaded.card.items() if key != "census"} | {
        "format": stored_format(Path(bundle)),
        "model": {
            "front_end": model.front_end.kind,
            "dimension": model.mixtures.dimension,
            "phones": list(model.phones),
            "states": model.mixtures.states,
            "gaussians": len(model.mixtures.weights),
        },
        "language_model": {
            "kind": task.kind,
            "words": len(task.graph_vocabulary),
            "intents": list(task.meanings.intents) if task.meanings else [],
            "pronunciations": [
                {"word": word, "phones": [" ".join(variant.phones) for variant in variants]}
                for word, variants in (task.graph_vocabulary.items() if task.meanings else ())
            ],
        },
        "learned": learned_card(loaded),
        "memory": memory_card(loaded),
        "search": asdict(loaded.acoustics.settings),
    }


def memory_card(bundle: Bundle) -> dict[str, Any] | None:
    if not (memory := bundle.acoustics.memory):
        return None
    seconds = len(memory.place) / bundle.acoustics.model.front_end.frames_per_second
    return {"method": memory.method, "recordings": len(memory.clips), "seconds": round(seconds, 1)}


def learned_card(bundle: Bundle) -> dict[str, Any] | None:
    if not bundle.learned:
        return None
    words = [
        {"word": word.name, "examples": len(word.examples), "pronunciations": list(map(" ".join, word.pronunciations))}
        for word in bundle.learned.words
    ]
    return {"method": bundle.learned.method, "words": words}
