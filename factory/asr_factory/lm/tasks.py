"""From a grammar or an n-gram to what a bundle listens for, with every word pronounced in the model's phones."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

from asr_factory.bundle.bundle import Acoustics, Bundle, Task
from asr_factory.errors import InputError
from asr_factory.files.locations import Location, paths_of
from asr_factory.lm import sources
from asr_factory.lm.ambiguity import ambiguity_notes
from asr_factory.lm.model import LanguageModel, listed
from asr_factory.lm.translation import BlankSheetError
from asr_factory.spec.model import Spec
from asr_factory.support.progress import log
from asr_factory.text.language import Language, Pronounced

_NO_NEGATORS = (
    "The language has no negators, so a negated command may be taken for the command. "
    "List them under `rivals.negators` in the spec."
)


def language_of(bundle: Bundle, path: Path) -> Language:
    return Language.from_json(bundle.language, path).restricted_to(bundle.acoustics.model.phones)


def require_one_language_model(grammar: Location | Sequence[Location] | None, lm: Location | None) -> None:
    if grammar and lm:
        cause = f"cannot be used together with the grammar {paths_of(grammar)[0]}"
        raise InputError(Path(lm), cause, "Give --grammar or --lm.")


def read_language_model(
    language: Language, grammar: Location | Sequence[Location] | None, lm: Path | None
) -> LanguageModel | None:
    require_one_language_model(grammar, lm)
    if paths := paths_of(grammar):
        return sources.from_grammar(paths, language)
    return sources.from_arpa(lm, language.normalize) if lm else None


def spec_language_model(spec: Spec, language: Language) -> LanguageModel | None:
    """Without the words that cannot be pronounced. If no sentence is left, that shows before any training."""
    if (model := _stated_language_model(spec, language)) is None:
        return None
    missing = language.pronounce(model.graph.words, model.spellings).missing
    model = sources.without_words(model, missing)
    notes = [*model.notes, *pronunciation_notes(missing, {})]
    if model.kind == "grammar" and "negators" not in language.rivals:
        notes.append(_NO_NEGATORS)
    return replace(model, notes=tuple(notes))


def _stated_language_model(spec: Spec, language: Language) -> LanguageModel | None:
    if spec.grammar:
        try:
            return sources.from_grammar(paths_of(spec.grammar), language, spec.grammar_as_ngram, spec.lm_order)
        except BlankSheetError as error:
            if not spec.corpora:
                raise
            log.warning(f"{error.source} {error.cause}, so the corpus's transcripts give the language model.")
            return None
    if spec.lm_text:
        return sources.from_text(spec.lm_text, language.normalize, spec.lm_order)
    return read_language_model(language, None, spec.lm)


def make_task(
    model: LanguageModel, language: Language, acoustics: Acoustics, labels: Collection[str] = ()
) -> tuple[Task, list[str]]:
    """The task, and what the user should know about it. `language` is restricted to the model's phones.

    The words of learned `labels` need no pronunciation.
    """
    pronounced = language.pronounce(model.graph.words, model.spellings)
    missing = {word: reason for word, reason in pronounced.missing.items() if word not in labels}
    model = sources.without_words(model, missing)
    notes = [
        *model.notes,
        *pronunciation_notes(missing, pronounced.folded),
        *grammar_notes(model, language, pronounced),
    ]
    rivals = language.rivals if model.kind == "grammar" else {}
    rival_words = (word for phrases in rivals.values() for phrase in phrases for word in phrase)
    lexicon = pronounced.lexicon | language.pronounce(set(rival_words) - pronounced.lexicon.keys()).lexicon
    vocabulary = {word: acoustics.usage.variants(word, variants) for word, variants in lexicon.items()}
    return Task(model.kind, model.graph, vocabulary, model.meanings, language.elisions, rivals=rivals), notes


def grammar_notes(model: LanguageModel, language: Language, pronounced: Pronounced) -> list[str]:
    """On what a grammar's author should hear about: sentences that sound the same, and names that may be misread."""
    if model.meanings is None:
        return []
    negators = {phrase[0] for phrase in language.rivals.get("negators", ()) if len(phrase) == 1}
    notes = ambiguity_notes(model.meanings, pronounced.lexicon, negators)
    names = [
        f"{word} ({why}: {', or '.join(map(' '.join, pronounced.lexicon[word]))})"
        for word, why in pronounced.doubtful.items()
    ]
    if names:
        notes.append(f"Check these pronunciations: {listed(names)}. A list's value may have `say` or `phones`.")
    return notes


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
