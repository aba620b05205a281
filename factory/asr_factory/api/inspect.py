"""What a bundle holds, in brief, with its card."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from asr_factory.bundle.bundle import Bundle, load_bundle
from asr_factory.bundle.container import stored_format
from asr_factory.files.locations import Location
from asr_factory.text.language import Language


def inspect(bundle: Location) -> dict[str, Any]:
    """Verifies every part of the bundle, and returns its card:

    - `format` and `made_by`: the file format's number, and the version that built it.
    - `spec` and `recipe`: as they were used, with file names but no folders.
    - `data`: hours, speakers, counts of dropped utterances, and each corpus's licence and credit as the spec states
      them.
    - `porting`: the seed with its data, credits and licence, and each phone's source; null after a flat start.
    - `model` and `language_model`: their kinds and sizes, the phones, the intents, and the `pronunciations` of a
      grammar's words.
    - `search`: the weights and beams that it recognizes with.
    - `training`: each stage's size, and its objective per frame at each iteration.
    - `accuracy`: word errors on held-out speakers, with the method; null if none could be spared.
    - `adaptation`: one entry for each time that it was adapted.
    - `learned` and `memory`: the words that it was taught, and its phone memory; each may be null.
    """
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
