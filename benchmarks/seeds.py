"""The choices behind the encoder seed, before its network: word errors on the held-out part of its pool.

python benchmarks/seeds.py [--rows tree pooled not-merged post-merged language-tree 100-frames tiny small] [--short]

`--short` trains on two minutes of each language of Common Voice, once plain and once perturbed.
"""

import argparse
import hashlib
from dataclasses import replace
from pathlib import Path

from huggingface_hub import hf_hub_download
from threadpoolctl import threadpool_limits

from asr_factory.audio.transformer import quantize
from asr_factory.bundle.bundle import Acoustics
from asr_factory.files.cache import cache_folder
from asr_factory.porting.encoder_weights import fetch_matrices
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import PronunciationProbs
from asr_factory.seeding.material import gather_material
from asr_factory.seeding.measuring import held_out_errors
from asr_factory.seeding.models import encoder_on_lda
from asr_factory.seeding.pool import read_pool
from asr_factory.seeding.recipe import load_seed_recipe
from asr_factory.seeding.reduction import reduced_encoder
from asr_factory.training.workers import threads
from common import SPEECH, print_table

KINDS = ("tree", "pooled", "not-merged", "post-merged", "language-tree")
# What changes in the recipe; the language model's weight and the word penalty; the probability of a pause.
ROWS = {kind: ({"kind": kind}, (16, 0), 0.5) for kind in KINDS} | {
    "base": ({}, (20, -1.5), 0.35),
    "100-frames": ({"upsampling": 2, "states_per_phone": 3}, (38, -1.5), 0.35),
    "tiny": ({"name": "openai/whisper-tiny", "taps": (2, 3, 4)}, (20, -1.5), 0.35),
    "small": (load_seed_recipe("seed-small").encoder.model_dump(include={"name", "taps"}), (20, -1.5), 0.35),
}


def row(name, material, held, workers):
    changes, weights, pause = ROWS[name]
    options = material.recipe.encoder.model_copy(update=changes)
    checksum = hashlib.sha256(Path(hf_hub_download(options.name, "model.safetensors")).read_bytes()).hexdigest()
    options = options.model_copy(update={"checksum": checksum})
    material = replace(material, recipe=material.recipe.model_copy(update={"encoder": options}))
    encoder = reduced_encoder(material, quantize(fetch_matrices(options.name, checksum, max(options.taps))), workers)
    settings = SearchSettings(*weights)
    acoustics = Acoustics(encoder_on_lda(material, encoder, workers), settings, PronunciationProbs(pause_after=pause))
    errors = held_out_errors(acoustics, [settings], material.pool, held, workers)
    return name, *(errors[part][0] for part in ("new speakers", "eo", "ia"))


def shortened(recipe):
    sets = tuple(own.model_copy(update={"minutes": 2}) for own in recipe.sets if own.name == "common-voice")
    few = {"draws": 1, "word_draws": 0}
    seeds = {name: getattr(recipe, name).model_copy(update=few) for name in ("mfcc", "encoder")}
    return recipe.model_copy(update={"sets": sets, **seeds})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", nargs="*", default=list(ROWS))
    parser.add_argument("--short", action="store_true")
    given, recipe = parser.parse_args(), load_seed_recipe("seed")
    names, recipe = given.rows, shortened(recipe) if given.short else recipe
    pool, held = read_pool(recipe, SPEECH, 2)
    with threadpool_limits(1), threads(2, cache_folder()) as workers:
        material = gather_material(recipe, pool, SPEECH, workers)
        print_table(["%", "New speakers", "eo", "ia"], (row(name, material, held, workers) for name in names))


if __name__ == "__main__":
    main()
