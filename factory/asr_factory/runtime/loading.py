"""Opening a bundle for recognition. Only a new grammar or n-gram brings in the text and language-model code."""

from collections.abc import Sequence
from pathlib import Path

from asr_factory.audio.front_end import Precomputed
from asr_factory.bundle.bundle import Bundle, load_bundle
from asr_factory.bundle.checks import checking
from asr_factory.bundle.workload import check_workload
from asr_factory.errors import InputError
from asr_factory.files.locations import Location, optional_path, paths_of
from asr_factory.runtime.recognizer import Recognizer


def load_for_audio(path: Path) -> Bundle:
    bundle = load_bundle(path)
    if isinstance(bundle.acoustics.model.front_end, Precomputed):
        raise InputError(path, "was trained on precomputed features, so it cannot read audio", "Build it from audio.")
    return bundle


def open_bundle(path: Path, grammar: Location | Sequence[Location] | None = None, lm: Location | None = None) -> Bundle:
    bundle = load_bundle(path)
    if not paths_of(grammar) and lm is None:
        return bundle
    from asr_factory.lm.tasks import language_of, listening_for, read_language_model

    language = language_of(bundle, path)
    model = read_language_model(language, grammar, optional_path(lm))
    assert model is not None
    bundle = listening_for(model, language, bundle)
    with checking(path):
        check_workload(bundle.acoustics.model, bundle.task, bundle.learned)
    return bundle


def load(
    bundle: Location,
    *,
    grammar: Location | Sequence[Location] | None = None,
    lm: Location | None = None,
    threshold: float | None = None,
) -> Recognizer:
    """A recognizer for the bundle's own language model, or for another `grammar` or ARPA `lm`.

    Several grammars in a list are combined.

    Under a grammar, a result whose confidence is below `threshold` is rejected. 0 rejects nothing.
    """
    return Recognizer(open_bundle(Path(bundle), grammar, lm), threshold)
