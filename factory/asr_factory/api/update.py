"""Personal bundles in, the same people's bundles out: with a new grammar, on a new seed, or with new recordings."""

import errno
import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from asr_factory.api.adapt import adapt
from asr_factory.api.evaluate import evaluate
from asr_factory.building import rebuilding
from asr_factory.building.changes import intent_changes, loss_warnings
from asr_factory.building.comparing import Comparison
from asr_factory.building.finding import Found, RecordingFinder, digests_of
from asr_factory.building.recordings import Recording, beside, copy_to, not_yet_in, write_manifest
from asr_factory.building.seeds import Seed, load_seed
from asr_factory.building.taught_words import moved_to, placed_in, words_of
from asr_factory.bundle.bundle import Bundle, check_output, load_bundle, save_bundle
from asr_factory.errors import InputError
from asr_factory.files.locations import Location, optional_path, paths_of
from asr_factory.files.temporary import temporary_folder
from asr_factory.lm.tasks import language_of
from asr_factory.runtime.loading import load_for_audio
from asr_factory.support.progress import log

_MOST_MEASURED = 100  # recordings
_WHEN = ("before", "after")


def update(
    bundle: Location,
    output: Location,
    *,
    grammar: Location | Sequence[Location] | None = None,
    seed: Location | None = None,
    recordings: Location | Sequence[Location] | None = None,
    encoder: Location | None = None,
) -> dict[str, Any]:
    """Writes the new bundle, with its person's recordings beside it, and returns the report.

    For a folder of bundles, `output` is a folder too, and a bundle that fails gets an `error` in the report.

    For a single bundle, `InputError` is raised instead. The report's `bundles` has an entry for each:

    - `source`, `bundle` and `recordings`: the file read, the file written, and the folder of copies or null.
    - `error`: why it failed. The entry then has only this and `source`.
    - `seed`: its name `before` and `after`.
    - `adaptation`: the report of `adapt` without `bundle` and `left_out`, or null if that did not run. Its phone errors
      are cross-validated, and compare the new bundle without and with this adaptation.
    - `intents`: those `gained` and `lost`. `urgent_lost` has the intents and slot values that are gone or no longer
      urgent, and gives a warning.
    - `measured`: the number of `recordings`, at most 100, and how many of them each bundle was `adapted_on`.
    - `word_errors`: `before` and `after`, in so many `words`, under a loop of the recordings' own words; or null.
    - `commands`: of the `recordings` that say a sentence of either grammar, how many were understood `before` and
      `after`; or null.
    - `learned`: each `word`, and how many of its `recordings` were found. `before` and `after` have its `examples`,
      `intent`, `urgent`, and in how many of those recordings it is `heard`.
    - `left_out`: the recordings that could not be used, each with `id`, `kind` and `reason`.
    - `warnings`: all that was lost or got worse.
    """
    source, output = Path(bundle), Path(output)
    is_folder = os.path.isdir(source)  # noqa: PTH112 (Path's raises on a name that is too long)
    sources = _bundles_in(source, output) if is_folder else []
    finder = RecordingFinder(paths_of(recordings), is_folder)
    request = _Request(paths_of(grammar), _general_seed(seed, optional_path(encoder)), finder, bool(recordings))
    with threadpool_limits(1):
        rows = [] if is_folder else [_updated(request, source, output)]
        for number, path in enumerate(sources, 1):
            log.info("Updating %s (%d of %d).", path.name, number, len(sources))
            try:
                rows.append(_updated(request, path, output / path.name))
            except InputError as error:
                log.warning("%s", error)
                rows.append({"source": str(path), "error": str(error)})
    for corpus in finder.unused:
        log.warning("No folder or speaker in %s has a bundle's name, so nothing new was taken from it.", corpus)
    return {"bundles": rows}


@dataclass(frozen=True)
class _Request:
    grammar: list[Path]
    seed: Seed | None
    finder: RecordingFinder
    names_recordings: bool


def _bundles_in(folder: Path, output: Path) -> list[Path]:
    if os.path.isfile(output):  # noqa: PTH113
        raise InputError(output, f"is a file, and {folder} is a folder of bundles", "Give -o a folder.")
    if os.path.isdir(output) and output.samefile(folder):  # noqa: PTH112
        raise InputError(output, "is the folder that is read, which is never changed", "Give -o another folder.")
    paths = [path for path in sorted(folder.glob("*.bundle")) if not path.name.startswith(".") and not path.is_dir()]
    if not paths:
        raise InputError(folder, "holds no file whose name ends in .bundle", "Name a bundle, or a folder of them.")
    return paths


def _general_seed(name: Location | None, encoder: Path | None) -> Seed | None:
    if not name:
        if encoder:
            raise InputError("--encoder", "gives a seed's weights, and there is no seed", "Give --seed too.")
        return None
    if name == "none":
        raise InputError("seed none", "trains from nothing, which needs a corpus", "Name a seed, or use `build`.")
    seed = load_seed(os.fspath(name))
    if seed.personal:
        raise InputError(Path(name), "is itself a person's bundle", "Give a shipped seed or a general bundle.")
    return seed.with_encoder(encoder)


def _updated(request: _Request, source: Path, output: Path) -> dict[str, Any]:
    old = load_for_audio(source)
    check_output(output, source)
    try:
        with temporary_folder(output.parent) as scratch:
            return _Update(request, source, old, scratch).write(output)
    except OSError as error:
        remedy = "Free some space." if error.errno in (errno.ENOSPC, errno.EDQUOT) else "Check its permissions."
        raise InputError(error.filename or output, f"cannot be used ({error.strerror})", remedy) from error


class _Update:
    """Of one bundle. The output is written last, so a failure leaves none that is half updated."""

    def __init__(self, request: _Request, source: Path, old: Bundle, scratch: Path) -> None:
        self._request, self._source, self._old, self._scratch = request, source, old, scratch
        self._language = language_of(old, source)
        self._found: Found = request.finder.find(source, old, self._language)
        self._speech = self._found.speech(old)
        self._adaptation: dict[str, Any] | None = None
        self._warnings = list(self._found.notes)

    def write(self, output: Path) -> dict[str, Any]:
        old, found, request = self._old, self._found, self._request
        to_copy = not_yet_in(beside(output), found.recordings.values())
        new = self._on_new_seed(request.seed) if request.seed else self._on_same_model()
        if request.grammar:
            new = rebuilding.naming_grammar(new, request.grammar)
        save_bundle(new, draft := self._scratch / output.name)
        figures = self._figures(new, draft)
        self._warnings += [*loss_warnings(old, new), *self._on_missing_recordings(new), *_on_figures(figures)]
        copy_to(beside(output), to_copy)
        save_bundle(new, output)
        left_out = [{"id": row.id, "kind": row.kind, "reason": row.reason} for row in found.dropped]
        if self._adaptation:
            left_out += [row for row in self._adaptation.pop("left_out") if row["kind"] != "duplicate"]
        is_copied = any(not recording.is_kept for recording in found.recordings.values())
        return {
            "source": str(self._source),
            "bundle": str(output),
            "recordings": str(beside(output)) if is_copied else None,
            "seed": {"before": _seed_name(old), "after": _seed_name(new)},
            "adaptation": self._adaptation,
            "intents": intent_changes(old.task, new.task),
            **figures,
            "left_out": left_out,
            "warnings": self._warnings,
        }

    def _on_same_model(self) -> Bundle:
        bundle, request, known = self._old, self._request, digests_of(self._old)
        if request.grammar:
            model = rebuilding.read_grammar(bundle, self._source, request.grammar)
            bundle, notes = rebuilding.with_grammar(bundle, self._source, model)
            self._warnings += notes
        # An enrolment's takes that it lacks were left out when it was adapted, and are no news.
        if any(one.digest not in known and (one.is_kept or request.names_recordings) for one in self._speech):
            return self._adapted(bundle)
        if not request.grammar:
            self._warnings.append("There is no new grammar, seed or recording, so the bundle is as it was.")
        return bundle

    def _on_new_seed(self, seed: Seed) -> Bundle:
        old, source, grammar = self._old, self._source, self._request.grammar
        if not self._speech and (old.personal or old.card.get("adaptation")):
            cause = (
                f"is adapted to a person whose recordings are not in {beside(source)}, so a new seed would undo that"
            )
            raise InputError(source, cause, "Give them with --recordings, or leave out --seed.")
        if grammar:
            model = rebuilding.read_grammar(old, source, grammar)
        else:
            model = rebuilding.stored_language_model(old, source)
        general, notes = rebuilding.on_seed(old, source, seed, model)
        self._warnings += notes
        clips = {name: [own[at].samples() for at in sorted(own)] for name, own in self._found.examples.items()}

        def taught(bundle: Bundle) -> Bundle:
            learned = moved_to(bundle.acoustics, old, self._language, clips)
            return replace(bundle, learned=placed_in(bundle.task, learned))

        # Taught twice: the recordings may hold learned words, and the adapted model then hears them better.
        return taught(self._adapted(taught(general))) if self._speech else taught(general)

    def _adapted(self, bundle: Bundle) -> Bundle:
        start, adapted = self._scratch / ".unadapted", self._scratch / ".adapted"
        save_bundle(bundle, start)
        corpus = write_manifest(self._scratch / ".recordings.jsonl", self._speech)
        try:
            report = adapt(start, corpus, adapted)
        except InputError as error:
            raise InputError(self._source, f"cannot be adapted: {error.cause}", error.remedy) from error
        self._adaptation = {key: value for key, value in report.items() if key != "bundle"}
        return load_bundle(adapted)

    def _figures(self, new: Bundle, draft: Path) -> dict[str, Any]:
        measured = self._speech[:: len(self._speech) // (_MOST_MEASURED + 1) + 1]
        comparison, digests = Comparison(self._old, new, self._language), {one.digest for one in measured}
        adapted_on = {"before": len(digests & digests_of(self._old)), "after": len(digests & digests_of(new))}
        return {
            "measured": {"recordings": len(measured), "adapted_on": adapted_on},
            "word_errors": self._word_errors(measured, draft),
            "commands": comparison.commands(measured),
            "learned": comparison.learned(self._found.examples),
        }

    def _word_errors(self, recordings: Sequence[Recording], draft: Path) -> dict[str, Any] | None:
        """In a loop of the recordings' own words, since most of an enrolment is no sentence of the grammar."""
        if not recordings:
            return None
        corpus = write_manifest(self._scratch / ".measured.jsonl", recordings)
        try:
            before = evaluate(self._source, corpus, word_loop=True)
            is_same_model = not self._request.seed and not self._adaptation
            after = before if is_same_model else evaluate(draft, corpus, word_loop=True)
        except InputError as error:
            self._warnings.append(f"Word errors could not be measured: the list of recordings {error.cause}.")
            return None
        return {"words": before["words"], "before": before["errors"], "after": after["errors"]}

    def _on_missing_recordings(self, new: Bundle) -> list[str]:
        old, warnings = self._old, []
        if self._request.seed and (missing := digests_of(old) - self._found.recordings.keys()):
            warnings.append(
                f"{len(missing)} of the {len(digests_of(old))} recordings that it was adapted on were not found, so the"
                " new bundle lacks what they gave. To keep that, run this again with them in --recordings."
            )
        for was, word in zip(words_of(old), words_of(new), strict=True):
            if lost := len(was.examples) - len(word.examples):
                kept = "the others and its pronunciations are" if word.examples else "only its pronunciations are"
                warnings.append(
                    f"{lost} of the {len(was.examples)} recordings of the learned '{word.name}' were not found, so"
                    f" {kept} kept. Update the old bundle again with them in --recordings, or teach it with `learn`."
                )
        if old.learned and new.learned and old.learned.method != new.learned.method:
            warnings.append(f"All learned words now go by `{new.learned.method}`, not `{old.learned.method}`.")
        return warnings


def _on_figures(figures: dict[str, Any]) -> list[str]:
    warnings, errors, commands = [], figures["word_errors"], figures["commands"]
    # Twice the standard deviation of the difference, were the errors independent.
    if errors and errors["after"] - errors["before"] > 2 * (errors["after"] + errors["before"]) ** 0.5:
        warnings.append(f"It makes more word errors than before: {errors['after']}, not {errors['before']}.")
    if commands and commands["after"] < commands["before"]:
        warnings.append(f"It understands fewer recorded commands: {commands['after']}, not {commands['before']}.")
    for row in figures["learned"]:
        before, after = (row[when]["heard"] for when in _WHEN)
        if after < before:
            warnings.append(f"It hears the learned '{row['word']}' in fewer of its recordings: {after}, not {before}.")
    return warnings


def _seed_name(bundle: Bundle) -> str | None:
    return bundle.card["porting"]["seed"] if bundle.card["porting"] else None
