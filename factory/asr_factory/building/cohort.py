"""The cohort of a build: its corpora's speakers of a certain age, toward whom the general model is adapted."""

from collections.abc import Sequence
from dataclasses import replace

from asr_factory.corpus.rules import age_in_years
from asr_factory.corpus.utterance import Utterance
from asr_factory.personal.ageing import slowed
from asr_factory.phones.lexicon import Lexicon
from asr_factory.porting.language_adaptation import adapt_to_language
from asr_factory.porting.voices import effective_voices
from asr_factory.support.progress import log
from asr_factory.training.checkpoints import Checkpoint
from asr_factory.training.recipe import Recipe
from asr_factory.training.shards import cut_into_shards
from asr_factory.training.training_set import TrainingSet
from asr_factory.training.workers import Workers


def toward_cohort(
    general: Checkpoint, utterances: Sequence[Utterance], lexicon: Lexicon, recipe: Recipe, workers: Workers
) -> Checkpoint:
    options, history = recipe.ageing, general.history
    assert options is not None
    acoustics = slowed(general.acoustics, options)
    cohort = [
        utterance
        for utterance in utterances
        if (age_in_years(utterance.columns.get("age", "")) or 0) >= options.min_age
        and all(word in lexicon for word in utterance.words)
    ]
    if not cohort:
        note = f"No corpus has a speaker with an `age` of {options.min_age:g} or more, so there is no cohort."
        return Checkpoint(acoustics, replace(history, notes=[*history.notes, note]))
    model, speakers = acoustics.model, len({utterance.speaker for utterance in cohort})
    log.info("Adapting to %d speakers of %g or more.", speakers, options.min_age)
    data = TrainingSet.load(workers, cut_into_shards(cohort), model.front_end, lexicon, None, model.phones)
    model = adapt_to_language(model, data, effective_voices(cohort), recipe.floor)
    sizes = {"states": model.mixtures.states, "gaussians": len(model.mixtures.weights)}
    stage = {"stage": "cohort", **sizes, "curve": [], "speakers": speakers, "hours": round(data.seconds / 3600, 4)}
    return Checkpoint(replace(acoustics, model=model), replace(history, stages=[*history.stages, stage]))
