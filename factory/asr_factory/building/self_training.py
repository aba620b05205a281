"""What a build does with recordings that have no transcripts."""

from collections.abc import Sequence
from dataclasses import replace

from asr_factory.adaptation.fine_tuning import Example, can_fine_tune
from asr_factory.bundle.bundle import Acoustics
from asr_factory.corpus.selection import Selection
from asr_factory.corpus.utterance import Utterance
from asr_factory.lm.model import LanguageModel
from asr_factory.lm.sources import without_words, word_loop
from asr_factory.phones.lexicon import Lexicon
from asr_factory.porting.network_tuning import clip_step, examples_of, tuned_on
from asr_factory.porting.self_training import self_labelled
from asr_factory.support.progress import log
from asr_factory.text.language import Language
from asr_factory.training.checkpoints import Checkpoint
from asr_factory.training.shards import cut_into_shards
from asr_factory.training.training_set import TrainingSet
from asr_factory.training.workers import Workers

_LEAST_SECONDS = 30.0
_LEAST_SHARE = 1 / 3  # of the clips. Where fewer fit, many of those fit by chance, and teach nothing


def self_train(
    ported: Checkpoint, selection: Selection, language: Language, listened: LanguageModel | None, workers: Workers
) -> Checkpoint:
    """Recognizes them under the n-gram, or else as any sequence of the grammar's and the transcripts' words."""
    acoustics, history, model = ported.acoustics, ported.history, ported.acoustics.model
    seconds = sum(utterance.seconds for utterance in selection.untranscribed)
    if not can_fine_tune(model):
        return _unused(ported, "only a seed on an encoder can be self-trained")
    if seconds < _LEAST_SECONDS:
        return _unused(ported, f"they last under {_LEAST_SECONDS:g} seconds")
    log.info("Self-training on %.1f minutes without transcripts.", seconds / 60)
    transcribed = [u for u in selection.kept if u.id not in history.mismatched] if history.stages else []
    words = {word for u in selection.kept for word in u.words}.union(listened.graph.words if listened else ())
    pronounced = language.restricted_to(model.phones).pronounce(sorted(words), listened.spellings if listened else None)
    known = listened if listened and listened.kind == "ngram" else word_loop(words)
    graph, clips = without_words(known, pronounced.missing).graph, selection.untranscribed[:: clip_step(seconds)]
    examples = self_labelled(clips, acoustics, graph, pronounced.lexicon, workers)
    if len(examples) < _LEAST_SHARE * len(clips):
        fitting = f"the build's words fit only {len(examples)} of {len(clips)} clips"
        return _unused(ported, f"{fitting}. Give --lm or --grammar with the words that are said in them")
    sizes = {"states": model.mixtures.states, "gaussians": len(model.mixtures.weights)}
    stage = {"stage": "self-training", **sizes, "curve": [], "utterances": len(examples)}
    note = (
        f"Self-trained on {len(examples)} of {len(clips)} clips without transcripts. No held-out speaker checks this."
    )
    examples += _transcribed(transcribed, acoustics, pronounced.lexicon, workers)
    history = replace(history, stages=[*history.stages, stage], notes=[*history.notes, note])
    return Checkpoint(replace(acoustics, model=tuned_on(model, examples)), history)


def _transcribed(
    utterances: Sequence[Utterance], acoustics: Acoustics, lexicon: Lexicon, workers: Workers
) -> list[Example]:
    """They are trained on again, or the model's own labels would undo what they taught."""
    model, spoken = acoustics.model, [u for u in utterances if all(word in lexicon for word in u.words)]
    if not spoken:
        return []
    data = TrainingSet.load(workers, cut_into_shards(spoken), model.front_end, lexicon, None, model.phones)
    return examples_of(model, data)


def _unused(ported: Checkpoint, reason: str) -> Checkpoint:
    note = f"The recordings without transcripts were not used: {reason}."
    return replace(ported, history=replace(ported.history, notes=[*ported.history.notes, note]))
