"""Recordings in, two seed files out."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.encoder import Encoder
from asr_factory.building.inputs import job_count
from asr_factory.bundle.bundle import Acoustics, acoustics_to_parts
from asr_factory.bundle.calibration_parts import calibration_to_json
from asr_factory.bundle.container import write_parts
from asr_factory.corpus.utterance import Utterance
from asr_factory.files.atomic import write_text
from asr_factory.files.cache import cache_folder
from asr_factory.phones.lexicon import SILENCE
from asr_factory.phones.tags import tag_of
from asr_factory.porting.encoder_weights import fetch_weights
from asr_factory.porting.substitution import substitute
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import PronunciationProbs
from asr_factory.seeding import models
from asr_factory.seeding.calibration import calibrate, run_trials
from asr_factory.seeding.material import Material, gather_material
from asr_factory.seeding.measuring import held_out_errors
from asr_factory.seeding.pool import read_pool
from asr_factory.seeding.recipe import Seed, load_seed_recipe
from asr_factory.seeding.reduction import reduced_encoder
from asr_factory.support.progress import log
from asr_factory.training.census import take_census
from asr_factory.training.workers import Workers, threads


def train_seeds(recipe_name: str, speech: Path, output: Path, encoder_folder: Path | None = None) -> None:
    recipe, jobs = load_seed_recipe(recipe_name), job_count(None)
    weights = fetch_weights(recipe.encoder.name, recipe.encoder.checksum, max(recipe.encoder.taps), encoder_folder)
    pool, held = read_pool(recipe, speech, jobs)
    with threadpool_limits(1), threads(jobs, cache_folder()) as workers:
        material = gather_material(recipe, pool, speech, workers)
        log.info("Training the encoder seed.")
        model = models.encoder_on_lda(material, reduced_encoder(material, weights, workers), workers)
        model = models.encoder_on_bottleneck(material, model, workers)
        encoder = write_seed(output / "encoder.seed", model, recipe.encoder, material, held, workers)
        log.info("Training the MFCC seed.")
        model = models.mfcc_with_network(material, models.mfcc_with_speakers(material, workers), workers)
        mfcc = write_seed(output / "mfcc.seed", model, recipe.mfcc, material, held, workers)
        log.info("Calibrating confidences.")
        seeds = {"encoder": encoder, "mfcc": mfcc}
        found = {name: calibration_to_json(calibrate(run_trials(own, material, held))) for name, own in seeds.items()}
        write_text(output / "calibration.json", json.dumps(found, indent=1) + "\n")


def write_seed(
    path: Path, model: AcousticModel, options: Seed, material: Material, held: Sequence[Utterance], workers: Workers
) -> Acoustics:
    """With its card, and without the encoder's weights."""
    pool, recipe = material.pool, material.recipe
    acoustics = Acoustics(
        model, SearchSettings(**options.search.model_dump()), PronunciationProbs(pause_after=recipe.pause_after)
    )
    errors = held_out_errors(acoustics, [acoustics.settings], pool, held, workers)
    plain = substitute(model, {phone: phone for phone in model.phones[1:] if not tag_of(phone)})
    census = take_census(
        pool.utterances, pool.lexicon, plain, lambda u: tag_of(u.corpus), lambda p: None if p == SILENCE else p
    )
    data = pool.summary()
    if recipe.noises:
        noise = {"format": "noise", "utterances": len(material.noises), "hours": 0, "speakers": 0, "dropped": {}}
        data["corpora"][recipe.noises.name] = noise | recipe.noises.model_dump(include={"credit", "licence"})
    card = {
        "licence": recipe.licence,
        "data": data,
        "recipe": options.model_dump(mode="json", by_alias=True),
        "held_out_wer": {name: figures[0] for name, figures in errors.items()},
        "census": census.to_json(),
    }
    if isinstance(model.front_end, Encoder):
        model = replace(model, front_end=replace(model.front_end, weights=None))
    write_parts(path, acoustics_to_parts(replace(acoustics, model=model)) | {"card": card})
    log.info("Wrote %s. Word errors on the held-out part: %s", path, card["held_out_wer"])
    return acoustics
