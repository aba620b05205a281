"""Specs in, the coverage audit out."""

import os
import tempfile
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import chain
from os import PathLike
from pathlib import Path
from typing import Any

from asr_factory.api.new import write_spec
from asr_factory.building.inputs import language_for, spec_with_flags
from asr_factory.building.seeds import seed_census, seed_folds
from asr_factory.errors import InputError
from asr_factory.files.atomic import check_writable, write_text
from asr_factory.files.locations import Location, paths_of
from asr_factory.files.shipped import shipped
from asr_factory.files.temporary import temporary_folder
from asr_factory.lm.model import LanguageModel
from asr_factory.lm.phrases import read_sentences
from asr_factory.lm.sources import without_words
from asr_factory.lm.tasks import grammar_notes, pronunciation_notes, read_language_model
from asr_factory.reports import word_use
from asr_factory.reports.audit import audit_report
from asr_factory.reports.audit_page import audit_page
from asr_factory.reports.commands import Commands, commands_of, without_skip_words
from asr_factory.reports.folded_phones import folded_phones
from asr_factory.reports.profile import Profile, WordUse
from asr_factory.spec.loading import shipped_names
from asr_factory.spec.model import Spec
from asr_factory.spec.validation import is_path
from asr_factory.text.language import Language

MAX_SPECS = 200


def audit(
    specs: Location | Sequence[Location],
    *,
    seed: Location | None = None,
    html: Location | None = None,
    grammar: Location | Sequence[Location] | None = None,
) -> dict[str, Any]:
    """How well the seed, and each other, cover these languages' phones. `html` names a page to write.

    Percentages run from 0 to 100. A coverage is `{"types", "weighted"}`, or None where there is nothing to cover. The
    report has:

    - `seed`: its `name`, number of `phones`, and `languages`.
    - `thresholds`: the `tokens` and `speakers` that a phone needs, and the `distance` up to which commands are alike.
    - `phones`, `shared`, `share_factor`: the languages of each phone, the phones of all of them, and their overlap.
    - `languages`: an object for each.

    A language has `language`, `name`, `inventory`, `unique`, `notes` and:

    - `frequencies`: the first of these sources that its spec has. `transcripts` counts the corpora after the filters on
      columns, votes and text, but not those on audio or the caps by speaker. `grammar` counts sentences without skip
      words, and weighs each intent the same. `n-gram` takes the unigram probabilities of `lm`, `text` the words of
      `lm_text`, and `lexicon` each word once. `uniform` takes each phone once, and gives no triphones.
    - `coverage`, `covered_by`: by the seed, and by each language.
    - `triphones`: `count`, `coverage` and `commonest_unseen`.
    - `best_sources`: `language`, `origin` (`seed` or `spec`), `types`, `weighted` and `adds`.
    - `record_first`: phones, in order.
    - `alike`: None with no grammar; else `sentences`, `sampled`, `found` and `pairs` (`distance`, `cases`, `commands`).
      Each sentence is paired with its nearest rival. Pairs that differ in the same words are listed once, and the
      closest 100 are kept.
    - `phones`: a row for every phone of its lexicons.

    A row has `phone`, `status`, `frequency`, `triphones`, `examples` and these, each of which may be None:

    - `seed`: `tokens`, `speakers`, `languages`, the share of its variances that the floor raised (`floored`), and the
      floor's f(n) for its tokens (`floor_factor`). That is 4.1 for one token and nearly 1 from five on; rarer states
      get more.
    - `own`: `tokens` and `speakers` in the spec's corpora.
    - `substitute`: `source`, `distance` and `method`.
    - `folded`: `by`, `into`, `reason`, `tokens` and `speakers`. `by` is `spec` where the inventory lacks the phone,
      which then counts as those that it became. It is `seed` where the seed's speech had under 40 tokens of it, or
      under 20 speakers of a diphthong or an affricate. Those folds are read from `NAME.folds.json` beside the seed;
      without that file such a phone shows no data.
    """
    given = [specs] if isinstance(specs, str | PathLike) else specs
    names = list(dict.fromkeys(os.fspath(spec) for spec in given))
    if not 1 <= len(names) <= MAX_SPECS:
        raise InputError("the audit", f"was given {len(names)} languages", f"Give 1 to {MAX_SPECS}.")
    if html is not None:
        _check_page(Path(html))
    if seed == "none":
        raise InputError("--seed none", "leaves nothing to audit against", "Give a bundle or mfcc, or leave it out.")
    with ExitStack() as stack:
        loaded = {name: spec_with_flags(_spec_file(name, stack), seed=seed, grammar=grammar) for name in names}
        chosen = _seed_of(loaded)
        seed_name, census = seed_census(chosen)
        codes = Counter(spec.language for spec in loaded.values())
        labels = {name: spec.language if codes[spec.language] == 1 else name for name, spec in loaded.items()}
        profiles = [profile_of(spec, labels[name], name) for name, spec in loaded.items()]
    report = audit_report(profiles, seed_name, census, seed_folds(chosen))
    if html is not None:
        write_text(Path(html), audit_page(report))
    return report


def _spec_file(name: str, stack: ExitStack) -> Location:
    """A code that is neither shipped nor a file gets the spec that `new` would write, for as long as `stack` lasts."""
    if name in shipped_names(shipped("languages")) or is_path(name) or os.path.isfile(name):  # noqa: PTH113
        return name
    path = stack.enter_context(temporary_folder(Path(tempfile.gettempdir()))) / "spec.yaml"
    write_spec(name, path)
    return path


def _check_page(path: Path) -> None:
    check_writable(path)
    if path.exists() and path.suffix.lower() not in (".html", ".htm"):  # as in `audit --html a.yaml b.yaml`
        raise InputError(path, "exists and is not an HTML file", "Name the page after --html, such as audit.html.")


def _seed_of(specs: dict[str, Spec]) -> str | None:
    seeds = {None if spec.seed == "none" else spec.seed for spec in specs.values()}
    if len(seeds) > 1:
        raise InputError(", ".join(specs), "these specs have different seeds", "Choose one for all with --seed.")
    return seeds.pop()


def profile_of(spec: Spec, label: str, source: str) -> Profile:
    """`source` is how messages name the spec."""
    language = language_for(spec)
    model = read_language_model(language, spec.grammar, spec.lm)
    if model and spec.grammar:
        model = without_skip_words(model, paths_of(spec.grammar), language)
    spellings = model.spellings if model else None
    missing = language.pronounce(model.graph.words, spellings).missing if model else {}
    model = without_words(model, missing) if model else None
    commands = commands_of(model, language.elisions) if model and model.kind == "grammar" else None
    use = _word_use(spec, language, model, commands)
    pronounced = language.pronounce([*use.weights, *(model.graph.words if model else ())], spellings)
    variants = (variant for own in pronounced.lexicon.values() for variant in own[1:])
    stated = tuple(dict.fromkeys(language.in_ipa(chain(language.inventory, *variants))))
    sounds = {word: language.in_ipa(variants[0]) for word, variants in pronounced.lexicon.items()}
    if not any(sounds.get(word) for word in use.weights):
        use = WordUse("uniform", {})
    if not stated and not any(sounds.values()):
        remedy = "Give it `phones.inventory`, or a grammar, an n-gram, a lexicon or a corpus."
        raise InputError(source, "has no inventory, and no words to find one from", remedy)
    notes = [*(model.notes if model else ()), *pronunciation_notes(missing | pronounced.missing, {})]
    notes += grammar_notes(model, language, pronounced) if model else []
    if spec.corpora and use.basis != "transcripts":
        notes.append("Its corpora have no usable transcript; `asr-factory check` says why.")
    if spec.seed == "none":
        notes.append("Its spec says `seed: none`, so a build takes nothing from this seed.")
    folded = folded_phones(language, sorted(sounds, key=lambda word: -use.weights.get(word, 0)))
    name = spec.name or spec.language
    return Profile(label, name, stated, sounds, use, language.folding, commands, tuple(notes), folded)


def _word_use(spec: Spec, language: Language, model: LanguageModel | None, commands: Commands | None) -> WordUse:
    if spec.corpora and (spoken := word_use.of_transcripts(spec, language)).weights:
        return spoken
    if commands:
        return word_use.of_commands(commands)
    if model:
        return word_use.of_ngram(model.graph)
    if spec.lm_text:
        return word_use.of_text(read_sentences(spec.lm_text, language.normalize)[0])
    return word_use.of_lexicon(spec.lexicon, language) if spec.lexicon else WordUse("uniform", {})
