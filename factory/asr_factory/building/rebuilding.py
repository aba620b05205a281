"""A bundle with another grammar, or on another seed, from what it stores. Its spec's files are not needed."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from asr_factory.building.port import Port
from asr_factory.building.seeds import Seed
from asr_factory.building.taught_words import label_words, placed_in
from asr_factory.bundle.bundle import Bundle, checking
from asr_factory.corpus.selection import Selection
from asr_factory.dialogue.compiling import with_dialogue_of
from asr_factory.errors import InputError
from asr_factory.lm import sources
from asr_factory.lm.model import LanguageModel
from asr_factory.lm.tasks import language_of, make_task
from asr_factory.phones.lexicon import SILENCE
from asr_factory.text.language import Language
from asr_factory.text.spellings import Phones
from asr_factory.version import name_and_version

_REASON = "An update gives each phone the seed's same or nearest one."


def read_grammar(bundle: Bundle, path: Path, grammar: Sequence[Path]) -> LanguageModel:
    """As an n-gram if the bundle's own grammar is one."""
    language = language_of(bundle, path)
    if bundle.task.kind == "grammar" or not bundle.task.meanings:
        return sources.from_grammar(grammar, language)
    with checking(path):
        order = int(bundle.card["spec"]["lm_order"])
    return sources.from_grammar(grammar, language, as_ngram=True, order=order)


def stored_language_model(bundle: Bundle, path: Path) -> LanguageModel:
    """The grammar's `say` and `phones` are not stored. Pronunciations that no lexicon explains stand for them."""
    task, language = bundle.task, language_of(bundle, path)
    usual, spellings = language.pronounce(task.graph.words).lexicon, {}
    for word, variants in task.graph_vocabulary.items():
        own = [variant.phones for variant in variants]
        if own != [variant.phones for variant in bundle.acoustics.usage.variants(word, usual.get(word, ()))]:
            spellings[word] = tuple(Phones(tuple(filter(None, map(language.ipa_of, phones)))) for phones in own)
    if task.kind == "grammar":
        return LanguageModel("grammar", task.graph, task.meanings, source=str(path), spellings=spellings)
    return LanguageModel("ngram", task.graph, task.meanings, source=str(path), spellings=spellings)


def with_grammar(bundle: Bundle, path: Path, model: LanguageModel) -> tuple[Bundle, list[str]]:
    """Also the notes on the grammar. The model, the person's sums and the learned words stay."""
    task, notes = make_task(model, language_of(bundle, path), bundle.acoustics, label_words(bundle))
    return replace(bundle, task=task, learned=placed_in(task, bundle.learned)), notes


def naming_grammar(bundle: Bundle, grammar: Sequence[Path]) -> Bundle:
    names = [path.name for path in grammar]
    stated = {"grammar": names[0] if len(names) == 1 else names, "lm": None, "lm_text": None}
    return replace(bundle, card=bundle.card | {"spec": bundle.card["spec"] | stated})


def on_seed(bundle: Bundle, path: Path, seed: Seed, model: LanguageModel) -> tuple[Bundle, list[str]]:
    """A general bundle of the same language that listens for `model`: not adapted, and with no learned words."""
    language = _in_ipa(bundle, path).with_sequences({})
    port = Port.by_knowledge(seed, language, model.graph.words)
    language, acoustics = language.with_sequences(port.sequences), port.acoustics()
    task, notes = make_task(model, language.restricted_to(acoustics.model.phones), acoustics, label_words(bundle))
    card = {
        "made_by": name_and_version(),
        "spec": bundle.card["spec"] | {"seed": seed.name, "corpora": [], "porting": "auto"},
        "recipe": bundle.card["recipe"],
        "data": Selection([], [], []).summary(),
        "porting": port.report("knowledge", _REASON),
        "training": [],
        "accuracy": None,
        "census": seed.census.within(acoustics.model.phones).to_json(),
    }
    if corpora := bundle.card["data"]["corpora"]:
        notes.append(
            f"What the old model learned from {', '.join(corpora)} is not carried to the new seed. To keep it, build a"
            " general bundle on that seed with those corpora, and give that as --seed."
        )
    if bundle.acoustics.memory:
        notes.append("The phone memory is not carried to the new seed. Give its corpus to `learn` again.")
    return with_dialogue_of(bundle, Bundle(acoustics, task, language.to_json(), card, seed.calibration), path), notes


def _in_ipa(bundle: Bundle, path: Path) -> Language:
    """A bundle from a flat start may have its lexicon's own phone set, and a seed's phones are IPA."""
    language = Language.from_json(bundle.language, path)
    stored = language.to_json()
    if not stored["own_phones"]:
        return language
    if not stored["from_ipa"]:
        cause = "has phones of an unknown alphabet, so it cannot move to a seed"
        raise InputError(path, cause, "Leave out --seed, or build it with a lexicon in IPA, ARPAbet, X-SAMPA or CGN.")
    entries = dict(stored["overrides"])
    for word, variants in stored["own_entries"].items():
        spoken = ([language.ipa_of(phone) for phone in variant.split() if phone != SILENCE] for variant in variants)
        if usable := [" ".join(filter(None, sounds)) for sounds in spoken if any(sounds)]:
            entries[word] = list(dict.fromkeys(usable))
    return Language.from_json(
        stored | {"overrides": entries, "own_entries": {}, "own_phones": {}, "from_ipa": {}}, path
    )
