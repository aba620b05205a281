"""A build's inputs: the spec with the flags on top, its language, and the utterances to train on."""

import os
from collections.abc import Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any, get_args

from asr_factory.corpus.selection import Selection, select
from asr_factory.errors import InputError
from asr_factory.files.cache import cache_folder
from asr_factory.files.locations import Location, optional_path, paths_of
from asr_factory.lm.tasks import require_one_language_model
from asr_factory.spec.loading import load_spec
from asr_factory.spec.model import CorpusSource, PortingMethod, Spec
from asr_factory.spec.validation import did_you_mean
from asr_factory.support.progress import advance
from asr_factory.text.language import Language


def spec_with_flags(
    spec: Location,
    corpus: Location | Sequence[Location] = (),
    recipe: Location | None = None,
    seed: Location | None = None,
    lexicon: Location | None = None,
    grammar: Location | Sequence[Location] | None = None,
    lm: Location | None = None,
    porting: str | None = None,
    encoder: Location | None = None,
) -> Spec:
    changes: dict[str, Any] = {name: str(value) for name, value in (("recipe", recipe), ("seed", seed)) if value}
    if corpus:
        changes["corpora"] = [CorpusSource(path=path) for path in paths_of(corpus)]
    changes |= {name: Path(value) for name, value in (("lexicon", lexicon), ("encoder", encoder)) if value}
    if porting:
        if porting not in (methods := get_args(PortingMethod)):
            raise InputError(f"porting {porting}", "is no method", did_you_mean(porting, methods, "The methods"))
        changes["porting"] = porting
    require_one_language_model(grammar, lm)
    if grammar or lm:
        paths = paths_of(grammar)
        changes |= {"grammar": paths[0] if len(paths) == 1 else paths or None, "lm": optional_path(lm), "lm_text": None}
    return load_spec(os.fspath(spec)).model_copy(update=changes)


def language_for(spec: Spec) -> Language:
    return Language.from_spec(spec, own_phones=spec.lexicon is not None and spec.seed == "none")


def job_count(jobs: int | None) -> int:
    if jobs is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if jobs < 1:
        raise InputError("jobs", f"cannot be {jobs}", "Ask for 1 or more.")
    return jobs


def select_utterances(spec: Spec, language: Language, jobs: int) -> Selection:
    return select(spec.corpora, spec.filters, language, jobs, cache_folder(), partial(advance, "reading audio"))


def selection_report(selection: Selection) -> dict[str, Any]:
    return {"data": selection.summary(), "dropped": [asdict(dropped) for dropped in selection.dropped]}
