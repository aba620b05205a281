"""What a build takes from a seed that is a person's bundle: learned words, pronunciations and the card's note."""

from dataclasses import replace
from pathlib import Path

from asr_factory.building.changes import loss_warnings
from asr_factory.building.taught_words import label_words, moved_to, placed_in
from asr_factory.bundle.bundle import Bundle
from asr_factory.lm.model import LanguageModel, listed
from asr_factory.lm.tasks import language_of, make_task


def inherited(seed: Bundle, name: str, built: Bundle, language_model: LanguageModel) -> tuple[Bundle, list[str]]:
    """`built` with those, and the notes on its task. The seed's file has this `name`."""
    acoustics, path = built.acoustics, Path(name)
    if seed.language["code"] == built.language["code"]:
        phones, usage = set(acoustics.model.phones), seed.acoustics.usage
        heard = {word: own for word, own in usage.heard.items() if all(phones.issuperset(v.phones) for v in own)}
        acoustics = replace(acoustics, usage=replace(usage, heard=heard))
    task, notes = make_task(language_model, language_of(built, path), acoustics, label_words(seed))
    learned = placed_in(task, moved_to(acoustics, seed, language_of(seed, path), {}))
    card = built.card
    if adaptation := seed.card.get("adaptation"):
        card = card | {"adaptation": adaptation}
        notes.append(
            f"{name} is adapted to one person, and so is this bundle. A port drops the sums over that person's"
            " recordings, which later adaptation adds to. `update --grammar` keeps them."
        )
    if learned:
        notes.append(f"The learned words of {name} are kept: {listed([word.name for word in learned.words])}.")
    if seed.acoustics.memory:
        notes.append(f"The phone memory of {name} is not kept. Give its corpus to `learn` again.")
    bundle = replace(built, acoustics=acoustics, task=task, card=card, learned=learned)
    return bundle, [*notes, *loss_warnings(seed, bundle)]
