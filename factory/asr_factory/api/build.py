"""Spec in, bundle out."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from asr_factory.audio.front_end import FrontEnd, Precomputed
from asr_factory.audio.mfcc import Mfcc
from asr_factory.building.cohort import toward_cohort
from asr_factory.building.inheriting import inherited
from asr_factory.building.inputs import job_count, language_for, select_utterances, selection_report, spec_with_flags
from asr_factory.building.port import Port, PortTraining, choose_method
from asr_factory.building.seeds import DEFAULT, Seed, flat_start_calibration, load_seed
from asr_factory.building.self_training import self_train
from asr_factory.bundle.bundle import Bundle, check_output, save_bundle
from asr_factory.corpus.selection import Selection
from asr_factory.corpus.utterance import Dropped
from asr_factory.dialogue.compiling import compile_dialogue, dialogue_for, with_dialogue_of
from asr_factory.dialogue.file import load_dialogue_file, shipped_dialogue
from asr_factory.errors import InputError
from asr_factory.evaluation.expected_errors import expected_errors
from asr_factory.evaluation.readiness import Readiness
from asr_factory.evaluation.seed_coverage import seed_coverage
from asr_factory.files.atomic import check_writable, write_text
from asr_factory.files.cache import cache_folder
from asr_factory.files.locations import Location, paths_of
from asr_factory.lm.model import LanguageModel
from asr_factory.lm.sources import from_sentences
from asr_factory.lm.tasks import make_task, pronunciation_notes, spec_language_model
from asr_factory.reports.build_page import build_page
from asr_factory.spec.model import Spec
from asr_factory.support.progress import log
from asr_factory.text.language import Language
from asr_factory.training.census import take_census
from asr_factory.training.checkpoints import Checkpoint, History
from asr_factory.training.cluster import cluster
from asr_factory.training.recipe import Recipe, load_recipe
from asr_factory.training.run import Training
from asr_factory.training.workers import Workers, threads
from asr_factory.version import name_and_version


def build(
    spec: Location,
    output: Location,
    *,
    corpus: Location | Sequence[Location] = (),
    recipe: Location | None = None,
    seed: Location | None = None,
    lexicon: Location | None = None,
    grammar: Location | Sequence[Location] | None = None,
    lm: Location | None = None,
    porting: str | None = None,
    encoder: Location | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    dialogue: Location | None = None,
    trial: bool = False,
) -> dict[str, Any]:
    """Writes a bundle, with its reports beside it, and returns the report. Arguments override the spec.

    The report holds the bundle's card, `notes`, the `dropped` utterances as `check` gives them, and `readiness`. That
    has the `verdict`, and facts such as the grammar, intents, encoder, size and `expected_errors`. Its `warnings` are
    about:

    - `intents`: an urgent intent has no sentence, as in an untranslated sheet. This is always serious.
    - `model_written`: no native speaker has read the shipped home-care intents.
    - `short`: sentences have four phones or fewer.
    - `alike`: sentences of different meaning are about one phone apart. This is serious if only one of the two is
      urgent. Without `trial`, a grammar of over 5,000 sentences is sampled, and one of over 1,000 words is skipped.
    - `trial`: phrases fail or are misheard on synthetic speech. This is serious if a call for help raises no alarm in
      most takes, or another command raises one in half.
    """
    output, jobs = Path(output), job_count(jobs)
    loaded = spec_with_flags(spec, corpus, recipe, seed, lexicon, grammar, lm, porting, encoder)
    loaded = loaded.model_copy(update={"dialogue": str(dialogue)}) if dialogue else loaded
    own_dialogue = load_dialogue_file(loaded.dialogue) if loaded.dialogue and loaded.dialogue != "none" else None
    if trial and not loaded.grammar:
        raise InputError("--trial", "tries the phrases of a grammar, and there is none", "Give --grammar too.")
    check_output(output)
    for kind in ("json", "html"):
        check_writable(report_path(output, kind))
    schedule, language = load_recipe(loaded.recipe), language_for(loaded)
    language_model = spec_language_model(loaded, language)  # before training, so that a mistake in it costs no time
    source = None if loaded.seed == "none" else load_seed(loaded.seed)
    if source and not loaded.corpora and not language_model:
        cause = "has nothing to listen for"
        raise InputError(f"spec {loaded.language}", cause, "Give --grammar with one phrase a line, --lm or --corpus.")
    source = source and source.with_encoder(loaded.encoder)
    selection = select_utterances(loaded, language, jobs)
    if not source or (loaded.corpora and not (selection.untranscribed and language_model)):
        selection.require_some()

    inputs = _Inputs(loaded, schedule, language, selection, partial(_workers, jobs, scheduler))
    trained, language, ported = _port(inputs, source, language_model) if source else (_train(inputs), language, None)
    selection = _without_mismatched(selection, trained.history.mismatched)
    language_model = language_model or from_sentences((u.words for u in selection.kept), loaded.lm_order)
    restricted = language.restricted_to(trained.acoustics.model.phones)
    said = restricted.pronounce(inputs.words)
    if schedule.ageing:
        with inputs.workers() as workers:
            trained = toward_cohort(trained, selection.kept, said.lexicon, schedule, workers)
    model = trained.acoustics.model
    task, task_notes = make_task(language_model, restricted, trained.acoustics)
    census = take_census(selection.kept, said.lexicon, model, lambda _: loaded.language, language.ipa_of)

    card = {
        "made_by": name_and_version(),
        "spec": loaded.to_json(),
        "recipe": schedule.model_dump(mode="json", by_alias=True),
        "data": selection.summary(),
        "porting": ported,
        "training": trained.history.stages,
        "accuracy": trained.history.accuracy,
    }
    census = source.census.within(model.phones).joined(census) if source else census
    stored = card | {"census": census.to_json()}
    calibration = source.calibration if source else flat_start_calibration()
    bundle = Bundle(trained.acoustics, task, language.to_json(), stored, calibration)
    if source and source.personal:
        with threadpool_limits(1):
            bundle, task_notes = inherited(source.personal, source.name, bundle, language_model)
    if own_dialogue:
        bundle = replace(bundle, dialogue=compile_dialogue(own_dialogue, str(loaded.dialogue), bundle, output))
    elif not loaded.dialogue:
        bundle, dialogue_notes = _with_default_dialogue(bundle, source.personal if source else None, output)
        task_notes = [*task_notes, *dialogue_notes]
    save_bundle(bundle, output)
    notes = [*selection.notes, *pronunciation_notes({}, said.folded), *trained.history.notes, *task_notes]
    expected = _expected_errors(inputs, source, bundle)
    readiness = Readiness(bundle, output, language, language_model, paths_of(loaded.grammar), expected, trial)
    report = card | selection_report(selection) | {"notes": notes, "readiness": readiness.report()}
    _write_reports(report, output)  # before the trial too, so that stopping it leaves no report of an older bundle
    if trial:
        try:
            report["readiness"] = readiness.report(readiness.trial())
        except InputError as error:
            notes.append(f"The synthetic trial was not run: {error}")
        _write_reports(report, output)
    for note in notes:
        log.warning(note)
    return report


def report_path(bundle: Path, kind: str = "json") -> Path:
    return bundle.with_name(f"{bundle.name}.report.{kind}")


def _write_reports(report: dict[str, Any], bundle: Path) -> None:
    write_text(report_path(bundle), json.dumps(report, ensure_ascii=False, indent=1) + "\n")
    write_text(report_path(bundle, "html"), build_page(report))


def _expected_errors(inputs: "_Inputs", seed: Seed | None, bundle: Bundle) -> dict[str, Any] | None:
    """The fits are of shipped seeds with no corpus, and say nothing of any other build."""
    if not seed or inputs.selection.kept:
        return None
    covered = seed_coverage(inputs.language, bundle.task.graph.words, seed.census)
    return expected_errors(inputs.spec.seed or DEFAULT, covered) if covered else None


def _with_default_dialogue(bundle: Bundle, person: Bundle | None, path: Path) -> tuple[Bundle, list[str]]:
    """That of a person's bundle which is the seed, or the shipped one. Nobody asked for it, so it fails no build."""
    code, meanings = bundle.language["code"], bundle.task.meanings
    try:
        if person and person.dialogue and person.language["code"] == code:
            return with_dialogue_of(person, bundle, path), []
        if meanings and meanings.has_urgent and shipped_dialogue(code):
            return replace(bundle, dialogue=dialogue_for(bundle, path)), []
    except InputError as error:
        return bundle, [f"The bundle has no alarm dialogue: {error.cause}. --dialogue gives one of your own."]
    return bundle, []


@contextmanager
def _workers(jobs: int, scheduler: str | None) -> Iterator[Workers]:
    # The shards are the parallelism, and one BLAS thread always adds in the same order.
    with threadpool_limits(1), cluster(scheduler) if scheduler else threads(jobs, cache_folder()) as workers:
        yield workers


@dataclass(frozen=True)
class _Inputs:
    spec: Spec
    recipe: Recipe
    language: Language
    selection: Selection
    workers: Callable[[], AbstractContextManager[Workers]]

    @cached_property
    def words(self) -> list[str]:
        return sorted({word for utterance in self.selection.kept for word in utterance.words})

    @property
    def mismatch_limits(self) -> dict[str, float | None]:
        filters = self.spec.filters
        return {name: filters.overridden_by(s.filters).max_mismatch for name, s in self.selection.sources.items()}


def _train(inputs: _Inputs) -> Checkpoint:
    lexicon, front_end = inputs.language.pronounce(inputs.words).lexicon, _front_end(inputs.recipe, inputs.selection)
    with inputs.workers() as workers:
        kept, limits = inputs.selection.kept, inputs.mismatch_limits
        return Training(kept, lexicon, front_end, inputs.recipe, limits, workers, cache_folder()).run()


def _port(inputs: _Inputs, seed: Seed, listened: LanguageModel | None) -> tuple[Checkpoint, Language, dict[str, Any]]:
    kept, words = inputs.selection.kept, [*inputs.words, *(listened.graph.words if listened else ())]
    if precomputed := [utterance for utterance in kept if utterance.features]:
        raise InputError(precomputed[0].corpus, "has precomputed features, and a seed reads audio", "Give --seed none.")
    method, reason = choose_method(inputs.spec.porting, sum(utterance.seconds for utterance in kept))
    log.info("Porting from the seed %s, %s. %s", seed.name, method, reason)
    port = Port.by_knowledge(seed, inputs.language, words)
    language, trained = inputs.language.with_sequences(port.sequences), Checkpoint(port.acoustics(), History())
    if method != "knowledge":
        lexicon = language.restricted_to(trained.acoustics.model.phones).pronounce(inputs.words).lexicon
        spoken = [utterance for utterance in kept if all(word in lexicon for word in utterance.words)]
        with inputs.workers() as workers:
            port, trained = PortTraining(method, lexicon, inputs.recipe, workers).run(
                port, spoken, inputs.mismatch_limits
            )
    if inputs.selection.untranscribed:
        with inputs.workers() as workers:
            trained = self_train(trained, inputs.selection, language, listened, workers)
    return trained, language, port.report(method, reason)


def _front_end(recipe: Recipe, selection: Selection) -> FrontEnd:
    precomputed = [utterance for utterance in selection.kept if utterance.features]
    if not precomputed:
        return Mfcc(recipe.features.bands, recipe.features.cepstra)
    if len(precomputed) < len(selection.kept):
        cause = "has precomputed features, while other utterances have audio"
        raise InputError(precomputed[0].corpus, cause, "Train on one kind.")
    from asr_factory.corpus.kaldi_features import read_features

    return Precomputed(read_features(precomputed[0]).shape[1])


def _without_mismatched(selection: Selection, reasons: dict[str, str]) -> Selection:
    dropped = [Dropped(u.id, u.corpus, "mismatch", reasons[u.id]) for u in selection.kept if u.id in reasons]
    kept = [utterance for utterance in selection.kept if utterance.id not in reasons]
    return replace(selection, kept=kept, dropped=[*selection.dropped, *dropped])
