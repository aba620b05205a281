"""A multilingual seed from a user's own corpora, under one of the kinds of sharing (Caon 4.2.3.1)."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast, get_args

from threadpoolctl import threadpool_limits

from asr_factory.acoustic.model import AcousticModel
from asr_factory.building.inputs import job_count
from asr_factory.building.seeds import UNTUNED, Seed, load_seed
from asr_factory.bundle.bundle import Acoustics, check_output
from asr_factory.errors import InputError
from asr_factory.files.cache import cache_folder
from asr_factory.phones.tags import sound_of
from asr_factory.porting.substitution import substitute
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import PronunciationProbs
from asr_factory.seeding.card import seed_card, write_seed
from asr_factory.seeding.material import Material, gather_material
from asr_factory.seeding.models import trainer_for
from asr_factory.seeding.pool import Pool, read_pool
from asr_factory.seeding.recipe import DataSet, Kind, SeedRecipe, load_seed_recipe
from asr_factory.spec.filters import Filters
from asr_factory.spec.validation import did_you_mean
from asr_factory.training.mismatch import mismatched_in
from asr_factory.training.workers import Workers, threads

FEATURES = ("encoder", "mfcc")
_UNSTATED = "not stated"


def seed_from_corpora(
    corpora: Sequence[tuple[str, Path]],
    output: Path,
    kind: str = "pooled",
    features: str = "encoder",
    encoder: Path | None = None,
    jobs: int | None = None,
) -> dict[str, Any]:
    """`corpora` pairs a language's code with a corpus. Writes the seed, and returns its card."""
    for what, name, known in (("kind", kind, get_args(Kind)), ("features", features, FEATURES)):
        if name not in known:
            raise InputError(f"{what} {name}", "is unknown", did_you_mean(name, known, "The choices"))
    if encoder and features != "encoder":
        raise InputError("--encoder", f"has no use with --features {features}", "Leave one of the two out.")
    recipe, jobs = _recipe(corpora, cast(Kind, kind)), job_count(jobs)
    check_output(output)
    base = load_seed(UNTUNED).with_encoder(encoder) if features == "encoder" else None
    pool, held = read_pool(recipe, Path(), jobs, list(base.sounds) if base else ())
    with threadpool_limits(1), threads(jobs, cache_folder()) as workers:
        pool, model = _on_features_of(base, recipe, pool, workers) if base else _on_cepstra(recipe, pool, workers)
        settings = base.acoustics.settings if base else SearchSettings(**recipe.aligner.search.model_dump())
        acoustics = Acoustics(model, settings, PronunciationProbs(pause_after=recipe.pause_after))
        card = seed_card(acoustics, recipe, pool, held, [], workers)
    card |= {"kind": kind, "states": model.tree.states, "licence": base.card["licence"] if base else None}
    card["porting"] = {"seed": base.name} | base.card if base else None  # its features carry its credits along
    write_seed(output, acoustics, card)
    return card


def _recipe(corpora: Sequence[tuple[str, Path]], kind: Kind) -> SeedRecipe:
    if not corpora:
        raise InputError("seed", "was given no corpus", "Give LANG=CORPUS for each language.")
    sets, seen = [], set[str]()
    for number, (code, path) in enumerate(corpora, 1):
        if not code or not code.isprintable() or {":", " "} & set(code):
            raise InputError(f"language '{code}'", "is no language's code", "Give LANG=CORPUS for each language.")
        if (real := os.path.realpath(path)) in seen:  # Path.resolve raises on a loop of links
            raise InputError(path, "is given twice", "Give each corpus once.")
        seen.add(real)
        name = f"{code}-{number}"
        sets.append(DataSet(name=name, path=str(path), languages=(code,), credit=path.name, licence=_UNSTATED))
    shipped = load_seed_recipe("seed")
    changes = {name: getattr(shipped, name).model_copy(update={"kind": kind}) for name in FEATURES}
    changes |= {"held_out": shipped.held_out.model_copy(update={"languages": ()})}
    return shipped.model_copy(update=changes | {"sets": tuple(sets), "test_sets": (), "noises": None})


def _on_features_of(base: Seed, recipe: SeedRecipe, pool: Pool, workers: Workers) -> tuple[Pool, AcousticModel]:
    """`base` gives the features and the first alignment. The tree and the Gaussians come from the pool alone."""
    aligner = substitute(base.acoustics.model, {phone: base.sounds[sound_of(phone)] for phone in pool.phones[1:]})
    material = Material(recipe, pool, aligner, {}, [])
    data = material.plain(workers, aligner.front_end)
    wrong = mismatched_in(data, aligner, {utterance.id: Filters().max_mismatch for utterance in pool.utterances})
    if len(wrong) == len(pool.utterances):
        cause = "no transcript can be aligned to its audio"
        raise InputError(recipe.sets[0].path, cause, "Check that each transcript is what its clip says.")
    material, data = replace(material, pool=pool.without(wrong)), data.without(wrong)
    trainer, features = trainer_for(material, data, recipe.encoder, "mixtures"), data.features(aligner)
    return material.pool, trainer.tie_and_iterate(
        aligner, recipe.encoder.refine, features, data.align(aligner, features)
    )


def _on_cepstra(recipe: SeedRecipe, pool: Pool, workers: Workers) -> tuple[Pool, AcousticModel]:
    """From a flat start, so it owes nothing to a shipped seed."""
    material = gather_material(recipe, pool, Path(), workers)
    aligner = material.aligner
    data = material.plain(workers, aligner.front_end)
    trainer = trainer_for(material, data, recipe.mfcc, "mixtures")
    return material.pool, trainer.sat(trainer.lda_from(aligner.unadapted, data.align(aligner, data.features(aligner))))
