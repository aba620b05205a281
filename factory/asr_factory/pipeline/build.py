"""Spec in, bundle out."""

import json
from collections.abc import Sequence
from dataclasses import replace
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from asr_factory.audio.front_end import FrontEnd, Precomputed
from asr_factory.audio.mfcc import Mfcc
from asr_factory.bundle.bundle import Bundle, save_bundle
from asr_factory.bundle.container import may_replace
from asr_factory.corpus.selection import Selection
from asr_factory.corpus.utterance import Dropped
from asr_factory.errors import InputError
from asr_factory.files.atomic import check_writable, write_text
from asr_factory.files.cache import cache_folder
from asr_factory.lm.sources import from_sentences
from asr_factory.pipeline.checkpoints import Checkpoint
from asr_factory.pipeline.inputs import job_count, language_for, select_utterances, selection_report, spec_with_flags
from asr_factory.pipeline.loading import Location
from asr_factory.pipeline.tasks import make_task, pronunciation_notes, spec_language_model
from asr_factory.pipeline.train import Training
from asr_factory.progress import log
from asr_factory.spec.model import Spec
from asr_factory.text.language import Language
from asr_factory.training.cluster import cluster
from asr_factory.training.recipe import Recipe, load_recipe
from asr_factory.training.workers import threads


def build(
    spec: Location,
    output: Location,
    *,
    corpus: Location | Sequence[Location] = (),
    recipe: Location | None = None,
    seed: Location | None = None,
    lexicon: Location | None = None,
    grammar: Location | None = None,
    lm: Location | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> dict[str, Any]:
    """Writes a bundle, with its report beside it, and returns the report. Arguments override the spec."""
    output, jobs = Path(output), job_count(jobs)
    loaded = spec_with_flags(spec, corpus, recipe, seed, lexicon, grammar, lm)
    if loaded.seed not in (None, "none"):
        raise InputError(str(loaded.seed), "this version cannot port from a seed", "Give --seed none and a corpus.")
    _check_output(output)
    schedule, language = load_recipe(loaded.recipe), language_for(loaded)
    language_model = spec_language_model(loaded, language)  # before training, so that a mistake in it costs no time
    selection = select_utterances(loaded, language, jobs)
    selection.require_some()

    trained, notes = _train(loaded, schedule, language, selection, jobs, scheduler)
    selection = _without_mismatched(selection, trained.history.mismatched)
    language_model = language_model or from_sentences((u.words for u in selection.kept), loaded.lm_order)
    task, task_notes = make_task(
        language_model, language.restricted_to(trained.acoustics.model.phones), trained.acoustics
    )

    card = {
        "made_by": f"asr-factory {_version()}",
        "spec": loaded.to_json(),
        "recipe": schedule.model_dump(mode="json", by_alias=True),
        "data": selection.summary(),
        "training": trained.history.stages,
        "accuracy": trained.history.accuracy,
    }
    save_bundle(Bundle(trained.acoustics, task, language.to_json(), card), output)
    notes = [*selection.notes, *notes, *trained.history.notes, *task_notes]
    report = card | selection_report(selection) | {"notes": notes}
    write_text(report_path(output), json.dumps(report, ensure_ascii=False, indent=1) + "\n")
    for note in notes:
        log.warning(note)
    return report


def report_path(bundle: Path) -> Path:
    return bundle.with_name(f"{bundle.name}.report.json")


def _check_output(path: Path) -> None:
    check_writable(path)
    check_writable(report_path(path))
    if path.exists() and not may_replace(path):
        raise InputError(path, "exists and is not a bundle", "Choose another name, or remove the file.")


def _train(
    spec: Spec, recipe: Recipe, language: Language, selection: Selection, jobs: int, scheduler: str | None
) -> tuple[Checkpoint, list[str]]:
    pronounced = language.pronounce(word for utterance in selection.kept for word in utterance.words)
    limits = {name: spec.filters.overridden_by(s.filters).max_mismatch for name, s in selection.sources.items()}
    front_end, cache = _front_end(recipe, selection), cache_folder()
    # The shards are the parallelism, and one BLAS thread always adds in the same order.
    with threadpool_limits(1), cluster(scheduler) if scheduler else threads(jobs, cache) as workers:
        trained = Training(selection.kept, pronounced.lexicon, front_end, recipe, limits, workers, cache).run()
    return trained, pronunciation_notes({}, pronounced.folded)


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


def _version() -> str:
    try:
        return version("asr-factory")
    except PackageNotFoundError:
        return "(not installed)"
