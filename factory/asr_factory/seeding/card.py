"""Writing a seed, with a card that says enough to make it again."""

import subprocess
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from asr_factory.audio.encoder import Encoder
from asr_factory.bundle.bundle import Acoustics, acoustics_to_parts
from asr_factory.bundle.container import write_parts
from asr_factory.corpus.utterance import Utterance
from asr_factory.files.cache import content_key
from asr_factory.phones.lexicon import SILENCE
from asr_factory.phones.tags import sound_of, tag_of
from asr_factory.porting.substitution import substitute
from asr_factory.seeding.measuring import held_out_errors
from asr_factory.seeding.pool import Pool, totals
from asr_factory.seeding.recipe import Noises, Seed, SeedRecipe, Untranscribed
from asr_factory.support.progress import log
from asr_factory.training.census import take_census
from asr_factory.training.workers import Workers

_PACKAGES = (
    *("asr-factory", "espeakng-loader", "numba", "numpy", "onnxruntime", "panphon", "phonemizer", "pyroomacoustics"),
    *("scikit-learn", "scipy", "soundfile", "soxr", "torch", "unicode-rbnf"),
)


def applied_options(options: Seed, recipe: SeedRecipe) -> dict[str, Any]:
    """A seed's draws are perturbed as the whole recipe says, so its stages' own `augment` is never read."""
    stated = options.model_dump(mode="json", by_alias=True, exclude={"augment": True, "network": {"augment"}})
    return stated | recipe.model_dump(mode="json", include={"augment", "word_augment", "pause_after", "held_out"})


def seed_card(
    acoustics: Acoustics,
    recipe: SeedRecipe,
    pool: Pool,
    held: Sequence[Utterance],
    without_words: Sequence[tuple[Noises | Untranscribed, Sequence[Utterance]]],
    workers: Workers,
) -> dict[str, Any]:
    errors, model = held_out_errors(acoustics, [acoustics.settings], pool, held, workers), acoustics.model
    plain = substitute(model, {phone: phone for phone in model.phones[1:] if not tag_of(phone)})
    census = take_census(
        pool.utterances, pool.lexicon, plain, lambda u: tag_of(u.corpus), lambda p: None if p == SILENCE else p
    )
    data = pool.summary()
    corpora = {name: [u for u in pool.utterances if sound_of(u.corpus) == name] for name in data["corpora"]}
    for source, clips in without_words:
        kind = {"format": "noise", "speakers": 0} if isinstance(source, Noises) else {"format": "untranscribed"}
        data["corpora"][source.name] = totals(clips) | kind | source.model_dump(include={"credit", "licence"})
        corpora[source.name] = list(clips)
    digests = {name: content_key(sorted((u.digest, u.words) for u in own)) for name, own in corpora.items()}
    return {
        "licence": recipe.licence,
        "data": data,
        "made_from": {"commit": _commit(), "packages": _versions(), "corpora": digests},
        "held_out_wer": {name: figures[0] for name, figures in errors.items()},
        "census": census.to_json(),
    }


def write_seed(path: Path, acoustics: Acoustics, card: dict[str, Any]) -> None:
    """Without the encoder's weights."""
    model = acoustics.model
    if isinstance(model.front_end, Encoder):
        model = replace(model, front_end=replace(model.front_end, weights=None))
    write_parts(path, acoustics_to_parts(replace(acoustics, model=model)) | {"card": card})
    if card["held_out_wer"]:
        log.info("Wrote %s. Word errors on the held-out part: %s", path, card["held_out_wer"])


def _commit() -> str | None:
    """With `-dirty` if a file has changed since. None outside a clone."""
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    with suppress(OSError, subprocess.CalledProcessError):
        return subprocess.check_output(command, cwd=Path(__file__).parent, text=True, stderr=subprocess.DEVNULL).strip()
    return None


def _versions() -> dict[str, str]:
    found = {}
    for name in _PACKAGES:
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found
