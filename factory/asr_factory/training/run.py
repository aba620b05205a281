"""Running a recipe's stages on a corpus, from the last one that the cache has."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.front_end import FrontEnd, described
from asr_factory.audio.mfcc import Mfcc
from asr_factory.bundle.bundle import Acoustics
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.files.cache import code_key, content_key, entry_path, writing_to_cache
from asr_factory.phones.lexicon import Lexicon
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import PronunciationProbs
from asr_factory.support.progress import advance, log
from asr_factory.training.checkpoints import Checkpoint, History, load_checkpoint, save_checkpoint
from asr_factory.training.flat_start import flat_start
from asr_factory.training.held_out import HeldOut, clear_winner, hold_out, stand_in_graph
from asr_factory.training.mismatch import mismatched_in
from asr_factory.training.recipe import ON_HELD_OUT, Recipe
from asr_factory.training.shards import cut_into_shards
from asr_factory.training.stages import Trainer
from asr_factory.training.training_set import TrainingSet
from asr_factory.training.workers import Workers

# Seconds of audio under which a stage has more to estimate than the data can tell.
_LEAST_SECONDS = {"triphones": 60, "lda": 180, "sat": 180, "mmi": 180, "choose-size": 180, "network": 600}
_CODE = ("acoustic", "adaptation", "audio", "bundle", "corpus", "lm", "phones", "search", "training")


class Training:
    def __init__(
        self,
        utterances: Sequence[Utterance],
        lexicon: Lexicon,
        front_end: FrontEnd,
        recipe: Recipe,
        mismatch_limits: dict[str, float | None],
        workers: Workers,
        cache: Path,
    ) -> None:
        """`mismatch_limits` is by corpus."""
        self._lexicon, self._front_end, self._recipe = lexicon, front_end, recipe
        self._workers, self._cache = workers, cache
        self._settings = SearchSettings(**recipe.search.model_dump())
        self._limits = {utterance.id: mismatch_limits[utterance.corpus] for utterance in utterances}
        self._rest, self._held = hold_out(utterances, recipe.held_out if "add-held-out" in recipe.stages else 0)
        listed = [(u.id, u.corpus, u.speaker, u.digest, u.words) for u in utterances]
        self._key = content_key(code_key(*_CODE), listed, lexicon, described(front_end), mismatch_limits)

    def run(self) -> Checkpoint:
        stages, state, done = self._recipe.stages, None, 0
        keys = [content_key(self._key, self._recipe.up_to(index)) for index in range(len(stages))]
        paths = [entry_path(self._cache, "stages", key) for key in keys]
        for index in reversed(range(len(stages))):
            if state := load_checkpoint(paths[index]):
                log.info("Up to the stage %s, the model comes from the cache.", stages[index])
                done = index + 1
                if "tune" not in stages[:done]:  # the cached stages may have run under other search options
                    state = replace(state, acoustics=replace(state.acoustics, settings=self._settings))
                break
        for index in range(done, len(stages)):
            state = self._run_stage(index, state) if state else self._start()
            with writing_to_cache(self._cache):
                save_checkpoint(state, paths[index])
        assert state is not None
        return state

    @cached_property
    def _main(self) -> TrainingSet:
        log.info("Computing features.")
        return TrainingSet.load(self._workers, cut_into_shards(self._rest), self._front_end, self._lexicon)

    @cached_property
    def _spare(self) -> TrainingSet:
        shards = cut_into_shards(self._held, at_least=2)
        return TrainingSet.load(self._workers, shards, self._front_end, self._lexicon)

    def _start(self) -> Checkpoint:
        return Checkpoint(
            Acoustics(flat_start(self._main, self._recipe), self._settings, PronunciationProbs()), History()
        )

    @cached_property
    def _held_out(self) -> HeldOut:
        return HeldOut(self._spare, stand_in_graph(self._rest, self._held))

    def _run_stage(self, index: int, state: Checkpoint) -> Checkpoint:
        name, earlier = self._recipe.stages[index], self._recipe.stages[:index]
        acoustics, history = state.acoustics, state.history
        if name == "augment" or (name in ON_HELD_OUT and (not self._held or "add-held-out" in earlier)):
            return state
        if name == "drop-mismatched":
            return replace(state, history=replace(history, mismatched=self._mismatched(acoustics.model.unadapted)))
        if name == "add-held-out":
            return self._measure(state)
        if name == "tune":
            log.info("Choosing the search's weights on held-out speakers.")
            return replace(state, acoustics=replace(acoustics, settings=self._held_out.tune(acoustics)))

        curve: list[float] = []

        def report(done: int, total: int, objective: float) -> None:
            curve.append(round(objective, 3))
            advance(name, done, total)

        trainer = self._trainer(earlier, history, report)
        if reason := self._reason_to_skip(name, trainer):
            return replace(state, history=replace(history, notes=[*history.notes, reason]))
        if name == "pronunciations":
            return replace(state, acoustics=replace(acoustics, usage=trainer.pronunciations(acoustics.model)))
        if name == "choose-size":
            model, scale = self._choose_size(trainer, acoustics)
        else:
            model, scale = getattr(trainer, name)(acoustics.model), history.scale
        stage = {
            "stage": name,
            "states": model.mixtures.states,
            "gaussians": len(model.mixtures.weights),
            "curve": curve,
        }
        return Checkpoint(
            replace(acoustics, model=model), replace(history, stages=[*history.stages, stage], scale=scale)
        )

    def _trainer(self, earlier: Sequence[str], history: History, report: Callable[[int, int, float], None]) -> Trainer:
        parts = (self._main, self._spare) if "add-held-out" in earlier and self._held else (self._main,)
        sets = [part.without(history.mismatched) for part in parts]
        seconds = sum(part.seconds for part in sets)
        if "augment" in earlier and isinstance(self._front_end, Mfcc):
            sets += [part.perturbed(self._recipe.augment) for part in sets]
        return Trainer(sum(sets[1:], sets[0]), self._recipe, report, seconds, history.scale)

    def _reason_to_skip(self, name: str, trainer: Trainer) -> str | None:
        if trainer.seconds < _LEAST_SECONDS.get(name, 0):
            return f"{trainer.seconds:.0f} s of audio is too little for the stage {name}, so the model stays simpler."
        if name == "network" and not isinstance(self._front_end, Mfcc):
            return "The stage network was left out, since it needs audio to perturb."
        return None

    def _choose_size(self, trainer: Trainer, acoustics: Acoustics) -> tuple[AcousticModel, float]:
        scales = [trainer.scale * factor for factor in (1, 0.5, 2)]
        models = [acoustics.model, *(replace(trainer, scale=scale).resize(acoustics.model) for scale in scales[1:])]
        errors = [self._held_out.errors(replace(acoustics, model=model), [acoustics.settings]) for model in models]
        choice = clear_winner(np.concatenate(errors))
        return models[choice], scales[choice]

    def _mismatched(self, model: AcousticModel) -> dict[str, str]:
        found: dict[str, str] = {}
        # Held-out speakers are judged apart: a model fits every voice worse that it has not heard.
        for data in (self._main, self._spare) if self._held else (self._main,):
            found |= mismatched_in(data, model, self._limits)
        if all(utterance.id in found for utterance in self._rest):
            cause = "no transcript can be aligned to its audio"
            raise InputError(self._rest[0].corpus, cause, "Check that each transcript is what its clip says.")
        return found

    def _measure(self, state: Checkpoint) -> Checkpoint:
        log.info("Measuring on held-out speakers.")
        return replace(state, history=replace(state.history, accuracy=self._held_out.accuracy(state.acoustics)))
