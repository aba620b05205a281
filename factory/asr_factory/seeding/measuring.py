"""A seed's errors on the held-out part of its pool, each language ported and decoded with a word loop."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.bundle.bundle import Acoustics
from asr_factory.corpus.utterance import Utterance
from asr_factory.lm.sources import word_loop
from asr_factory.phones.lexicon import SILENCE, Lexicon
from asr_factory.phones.tags import tag_of
from asr_factory.porting.substitution import own_or_plain, substitute
from asr_factory.search.decoder import SearchSettings
from asr_factory.seeding.pool import Pool
from asr_factory.training.held_out import HeldOut
from asr_factory.training.shards import cut_into_shards
from asr_factory.training.training_set import TrainingSet
from asr_factory.training.workers import Workers

_LOOP = 500  # words; a language's few held-out clips are made up to this from its other sentences
_MOST_SECONDS = 600.0  # of one language


def ported_to(seed: AcousticModel, code: str, lexicon: Lexicon) -> AcousticModel:
    sounds = sorted({phone for variants in lexicon.values() for phones in variants for phone in phones} - {SILENCE})
    return substitute(seed, {sound: own_or_plain(seed, code, sound) for sound in sounds})


def held_out_errors(
    acoustics: Acoustics, settings: Sequence[SearchSettings], pool: Pool, held: Sequence[Utterance], workers: Workers
) -> dict[str, list[float]]:
    """Percent under each of `settings`: for each language left out, and for new speakers of all the others."""
    trained, model = {tag_of(u.corpus) for u in pool.utterances}, acoustics.model
    totals: dict[str, np.ndarray] = {}
    for code in sorted({tag_of(u.corpus) for u in held}):
        own = [u for u in held if tag_of(u.corpus) == code]
        own = own[:: int(sum(u.seconds for u in own) // _MOST_SECONDS) + 1]
        said = dict.fromkeys(word for u in own for word in u.words)
        others = [word for word in pool.lexicon if tag_of(word) == code and word not in said]
        lexicon = {
            word: pool.lexicon[word] for word in [*said, *others[:: len(others) // _LOOP + 1]][: max(_LOOP, len(said))]
        }
        ported = ported_to(model, code, lexicon)
        data = TrainingSet.load(workers, cut_into_shards(own, at_least=2), model.front_end, lexicon)
        errors = HeldOut(data, word_loop(lexicon).graph).errors(replace(acoustics, model=ported), settings)
        name = "new speakers" if code in trained else code
        totals[name] = totals.get(name, 0) + np.append(errors.sum(axis=1), sum(len(u.words) for u in own))
    return {name: np.round(100 * total[:-1] / total[-1], 1).tolist() for name, total in totals.items()}
