"""From a grammar or an n-gram to what a bundle listens for, with every word pronounced in the model's phones."""

from collections.abc import Collection
from dataclasses import replace
from pathlib import Path

from asr_factory.bundle.bundle import Acoustics, Bundle, Task
from asr_factory.errors import InputError
from asr_factory.files.locations import Location
from asr_factory.lm import sources
from asr_factory.lm.model import LanguageModel, listed
from asr_factory.spec.model import Spec
from asr_factory.support.progress import log
from asr_factory.text.language import Language

_NO_NEGATORS = (
    "The language has no negators, so a negated command may be taken for the command. "
    "List them under `rivals.negators` in the spec."
)


def language_of(bundle: Bundle, path: Path) -> Language:
    return Language.from_json(bundle.language, path).restricted_to(bundle.acoustics.model.phones)


def require_one_language_model(grammar: Location | None, lm: Location | None) -> None:
    if grammar and lm:
        raise InputError(Path(lm), f"cannot be used together with the grammar {grammar}", "Give --grammar or --lm.")


def read_language_model(language: Language, grammar: Path | None, lm: Path | None) -> LanguageModel | None:
    require_one_language_model(grammar, lm)
    if grammar:
        return sources.from_grammar(grammar, language.normalize)
    return sources.from_arpa(lm, language.normalize) if lm else None


def spec_language_model(spec: Spec, language: Language) -> LanguageModel | None:
    """Without the words that cannot be pronounced. If no sentence is left, that shows before any training."""
    if (model := _stated_language_model(spec, language)) is None:
        return None
    missing = language.pronounce(model.graph.words).missing
    model = sources.without_words(model, missing)
    notes = [*model.notes, *pronunciation_notes(missing, {})]
    if model.kind == "grammar" and "negators" not in language.rivals():
        notes.append(_NO_NEGATORS)
    return replace(model, notes=tuple(notes))


def _stated_language_model(spec: Spec, language: Language) -> LanguageModel | None:
    if spec.grammar:
        return sources.from_grammar(spec.grammar, language.normalize, spec.grammar_as_ngram, spec.lm_order)
    if spec.lm_text:
        return sources.from_text(spec.lm_text, language.normalize, spec.lm_order)
    return read_language_model(language, None, spec.lm)


def make_task(
    model: LanguageModel, language: Language, acoustics: Acoustics, labels: Collection[str] = ()
) -> tuple[Task, list[str]]:
    """The task, and what the user should know about it. `language` is restricted to the model's phones.

    The words of learned `labels` need no pronunciation.
    """
    pronounced = language.pronounce(model.graph.words)
    missing = {word: reason for word, reason in pronounced.missing.items() if word not in labels}
    model = sources.without_words(model, missing)
    notes = [*model.notes, *pronunciation_notes(missing, pronounced.folded)]
    rivals = language.rivals() if model.kind == "grammar" else {}
    rival_words = (word for phrases in rivals.values() for phrase in phrases for word in phrase)
    lexicon = pronounced.lexicon | language.pronounce(rival_words).lexicon
    vocabulary = {word: acoustics.usage.variants(word, variants) for word, variants in lexicon.items()}
    return Task(model.kind, model.graph, vocabulary, model.meanings, language.elisions, rivals=rivals), notes


def pronunciation_notes(missing: dict[str, str], folded: dict[str, tuple[str, ...]]) -> list[str]:
    notes = [f"No pronunciation for {listed([f'{word} ({why})' for word, why in missing.items()])}."] if missing else []
    if folded:
        phones = "; ".join(f"{phone} in {listed(words, 3)}" for phone, words in folded.items())
        notes.append(f"Phones that the model lacks were replaced by the nearest that it has: {phones}.")
    return notes


def listening_for(model: LanguageModel, language: Language, bundle: Bundle) -> Bundle:
    """The bundle with another language model. Its learned words count only where that has them."""
    words = tuple(replace(word, alone=False) for word in (bundle.learned.words if bundle.learned else ()))
    task, notes = make_task(model, language, bundle.acoustics, {part for word in words for part in word.label})
    for note in notes:
        log.warning(note)
    return replace(bundle, task=task, learned=bundle.learned and replace(bundle.learned, words=words))
