"""Recordings in, seeds and their calibrations out. Each stage reads what earlier ones wrote, so it can run alone.

- `teacher` writes untuned.seed and untuned.calibration.json.
- `encoder` writes encoder.seed, by tuning the teacher.
- `calibration` writes encoder.calibration.json, with the verifier.
- `mfcc` writes mfcc.seed and mfcc.calibration.json.
- `folds` writes NAME.folds.json for each seed. For the shipped seeds, run it with the recipe of commit 1fb143e, which
  has the Dutch set.

The shipped `untuned` and `mfcc` are those of commit e40e6f9. Their cards lack the commit, the packages' versions, the
digests and the augmentation, which a new seed's card records.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from threadpoolctl import threadpool_limits

from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.encoder import Encoder
from asr_factory.audio.transformer import quantize
from asr_factory.building.inputs import job_count
from asr_factory.building.seeds import CALIBRATION_SUFFIX, SHIPPED, UNTUNED, load_seed
from asr_factory.bundle.bundle import Acoustics
from asr_factory.bundle.calibration_parts import calibration_to_json
from asr_factory.bundle.container import read_parts
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.files.atomic import write_text
from asr_factory.files.cache import cache_folder, content_key
from asr_factory.phones.folds import FOLDS_SUFFIX, folds_to_json
from asr_factory.porting.encoder_weights import fetch_matrices, with_weights
from asr_factory.search.confidence import Calibration
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import PronunciationProbs
from asr_factory.seeding import models
from asr_factory.seeding.calibration import calibrate, run_trials
from asr_factory.seeding.card import applied_options, seed_card, write_seed
from asr_factory.seeding.material import Material, gather_material
from asr_factory.seeding.pool import folds_of, read_pool
from asr_factory.seeding.recipe import Seed, SeedRecipe
from asr_factory.seeding.reduction import reduced_encoder
from asr_factory.support.progress import log
from asr_factory.training.recipe import Search
from asr_factory.training.workers import Workers, threads

if TYPE_CHECKING:
    from asr_factory.seeding.tuning.data import TuningData

STAGES = ("teacher", "encoder", "calibration", "mfcc", "folds")


@dataclass(frozen=True)
class Folders:
    speech: Path  # the recipe's paths are under it
    output: Path
    work: Path  # for the teacher's labels and the checkpoints
    encoder: Path | None = None  # with Whisper's weights, in place of the hub


def train_seeds(recipe: SeedRecipe, folders: Folders, stages: Sequence[str] = STAGES) -> None:
    if unknown := set(stages).difference(STAGES):
        raise InputError(f"stage {min(unknown)}", "is unknown", f"The stages are {', '.join(STAGES)}.")
    if {"encoder", "calibration"}.intersection(stages):
        _require_trainer()
    with threadpool_limits(1), threads(jobs := job_count(None), cache_folder()) as workers:
        run = _Run(recipe, folders, workers, jobs)
        for stage in filter(stages.__contains__, STAGES):
            log.info("Stage: %s.", stage)
            getattr(run, stage)()


def _require_trainer() -> None:
    """Now, and not after an hour of other stages."""
    try:
        import asr_factory.seeding.tuning.data
        import asr_factory.seeding.tuning.optimization  # noqa: F401
    except ImportError as error:
        raise InputError(
            "tuning the encoder", f"needs {error.name}", 'Run `pip install ".[seed]"` in a clone.'
        ) from error


class _Run:
    def __init__(self, recipe: SeedRecipe, folders: Folders, workers: Workers, jobs: int) -> None:
        self._recipe, self._folders, self._workers, self._jobs = recipe, folders, workers, jobs
        self._teacher_path = folders.output / f"{UNTUNED}.seed"

    def teacher(self) -> None:
        """A model on the encoder as Whisper has it."""
        material, options, workers = self._material[0], self._recipe.encoder, self._workers
        weights = quantize(fetch_matrices(options.name, options.checksum, max(options.taps), self._folders.encoder))
        model = models.encoder_on_lda(material, reduced_encoder(material, weights, workers), workers)
        self._finish(self._teacher_path, UNTUNED, models.encoder_on_bottleneck(material, model, workers), options)

    def mfcc(self) -> None:
        material, workers = self._material[0], self._workers
        model = models.mfcc_with_network(material, models.mfcc_with_speakers(material, workers), workers)
        self._finish(self._folders.output / "mfcc.seed", "mfcc", model, self._recipe.mfcc)

    def encoder(self) -> None:
        from asr_factory.seeding.tuning.gaussians import fit_gaussians
        from asr_factory.seeding.tuning.optimization import STEERING, tune

        recipe, options, data, teacher = self._recipe, self._recipe.tuning, self._data, self._teacher.model
        encoder, folder = teacher.front_end, self._folders.encoder
        assert isinstance(encoder, Encoder)
        matrices = fetch_matrices(encoder.name, encoder.checksum, max(encoder.taps), folder)
        key = content_key(data.key, options.model_dump(include=STEERING))
        tuned, losses = tune(teacher, matrices, data.mixer, data.held_out, options, self._folders.work / f"{key}.pt")
        assert isinstance(tuned.front_end, Encoder)
        model = replace(tuned, front_end=with_weights(tuned.front_end, folder))
        model = fit_gaussians(model, data.mixer, options, recipe.encoder.floor, self._workers)
        acoustics = self._acoustics(model, options.search)
        sources = [(own, [u for u in data.untranscribed if u.corpus == own.name]) for own in options.untranscribed]
        noises = [(recipe.noises, data.noises)] if recipe.noises else []
        card = seed_card(acoustics, recipe, data.pool, data.held, [*sources, *noises], self._workers)
        card["made_from"]["teacher"] = hashlib.sha256(self._teacher_path.read_bytes()).hexdigest()
        card["recipe"] = applied_options(recipe.encoder, recipe) | {"tuning": options.model_dump(mode="json")}
        card |= {
            "held_out_loss": losses,
            "teacher_held_out_wer": read_parts(self._teacher_path)["card"]["held_out_wer"],
        }
        shipped = replace(acoustics, model=replace(model, front_end=tuned.front_end))
        write_seed(self._folders.output / "encoder.seed", shipped, card)

    def calibration(self) -> None:
        """Of the tuned seed."""
        from asr_factory.seeding.tuning.verifier_fitting import fit_verifier
        from asr_factory.seeding.tuning.verifier_trials import run_verifier_trials

        acoustics, data, options = self._open(self._folders.output / "encoder.seed"), self._data, self._recipe.verifier
        verifier = fit_verifier(run_verifier_trials(acoustics, data, options.rounds, self._workers), options)
        linear = calibrate(run_trials(acoustics, self._recipe, data.pool, data.held, data.noises))
        self._write_calibration("encoder", replace(linear, verifier=verifier))

    def folds(self) -> None:
        """For the audit: the phones of the recipe's sets that each seed has no model of."""
        heard = read_pool(self._recipe, self._folders.speech, self._jobs)[0].heard
        for path in filter(Path.exists, (self._folders.output / f"{name}.seed" for name in SHIPPED)):
            folds = folds_to_json(folds_of(heard, load_seed(str(path)).sounds))
            write_text(path.with_suffix(FOLDS_SUFFIX), json.dumps(folds, ensure_ascii=False, indent=1) + "\n")

    @cached_property
    def _material(self) -> tuple[Material, list[Utterance]]:
        """With the utterances that are held out."""
        pool, held = read_pool(self._recipe, self._folders.speech, self._jobs)
        return gather_material(self._recipe, pool, self._folders.speech, self._workers), held

    @cached_property
    def _teacher(self) -> Acoustics:
        return self._open(self._teacher_path)

    @cached_property
    def _data(self) -> "TuningData":
        from asr_factory.seeding.tuning.data import gather

        speech, work = self._folders.speech, self._folders.work
        return gather(self._recipe, speech, self._teacher.model, work, self._workers, self._jobs)

    def _open(self, path: Path) -> Acoustics:
        if not path.exists():
            raise InputError(path, "is missing", "Run the stage that writes it first.")
        return load_seed(str(path)).with_encoder(self._folders.encoder).acoustics

    def _acoustics(self, model: AcousticModel, search: Search) -> Acoustics:
        pauses = PronunciationProbs(pause_after=self._recipe.pause_after)
        return Acoustics(model, SearchSettings(**search.model_dump()), pauses)

    def _finish(self, path: Path, name: str, model: AcousticModel, options: Seed) -> None:
        (material, held), recipe, acoustics = self._material, self._recipe, self._acoustics(model, options.search)
        noises = [(recipe.noises, material.noises)] if recipe.noises else []
        card = seed_card(acoustics, recipe, material.pool, held, noises, self._workers)
        write_seed(path, acoustics, card | {"recipe": applied_options(options, recipe)})
        self._write_calibration(name, calibrate(run_trials(acoustics, recipe, material.pool, held, material.noises)))

    def _write_calibration(self, name: str, calibration: Calibration) -> None:
        text = json.dumps(calibration_to_json(calibration), indent=1) + "\n"
        write_text(self._folders.output / f"{name}{CALIBRATION_SUFFIX}", text)
