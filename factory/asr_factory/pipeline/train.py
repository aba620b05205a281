"""Running a recipe's stages on a corpus, from the last one that the cache has."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import cached_property
from pathlib import Path

from asr_factory.acoustic.model import AcousticModel
from asr_factory.audio.front_end import FrontEnd
from asr_factory.bundle.bundle import Acoustics
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.files.cache import code_key, content_key
from asr_factory.phones.lexicon import Lexicon
from asr_factory.pipeline.checkpoints import Checkpoint, History, load_checkpoint, save_checkpoint
from asr_factory.progress import advance, log
from asr_factory.search.decoder import SearchSettings
from asr_factory.search.vocabulary import Usage
from asr_factory.training.flat_start import flat_start
from asr_factory.training.held_out import HeldOut, hold_out, stand_in_graph
from asr_factory.training.mismatch import mismatched, shortfalls
from asr_factory.training.recipe import Recipe
from asr_factory.training.shards import cut_into_shards
from asr_factory.training.stages import Trainer
from asr_factory.training.training_set import TrainingSet
from asr_factory.training.workers import Workers

# Seconds of audio under which a stage has more to estimate than the data can tell.
_LEAST_SECONDS = {"triphones": 60, "lda": 180}
_CODE = ("acoustic", "adaptation", "audio", "bundle", "pipeline", "search", "training")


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
        self._limits = {utterance.id: mismatch_limits[utterance.corpus] for utterance in utterances}
        self._rest, self._held = hold_out(utterances, recipe.held_out if "add-held-out" in recipe.stages else 0)
        described = [(u.id, u.corpus, u.speaker, u.digest, u.words) for u in utterances]
        self._key = content_key(code_key(*_CODE), described, lexicon, asdict(front_end), mismatch_limits)

    def run(self) -> Checkpoint:
        stages, state, done = self._recipe.stages, None, 0
        paths = [self._cache / "stages" / content_key(self._key, self._recipe.up_to(i)) for i in range(len(stages))]
        for index in reversed(range(len(stages))):
            if state := load_checkpoint(paths[index]):
                log.info("Up to the stage %s, the model comes from the cache.", stages[index])
                done = index + 1
                break
        for index in range(done, len(stages)):
            state = self._run_stage(index, state) if state else self._start()
            save_checkpoint(state, paths[index])
        assert state is not None
        return state

    @cached_property
    def _main(self) -> TrainingSet:
        log.info("Computing features.")
        return TrainingSet.load(self._workers, cut_into_shards(self._rest), self._front_end, self._lexicon, self._cache)

    @cached_property
    def _spare(self) -> TrainingSet:
        shards = cut_into_shards(self._held, at_least=2)
        return TrainingSet.load(self._workers, shards, self._front_end, self._lexicon, self._cache)

    def _start(self) -> Checkpoint:
        settings = SearchSettings(**self._recipe.search.model_dump())
        return Checkpoint(Acoustics(flat_start(self._main, self._recipe), settings, Usage()), History())

    def _run_stage(self, index: int, state: Checkpoint) -> Checkpoint:
        name, history = self._recipe.stages[index], state.history
        if name == "drop-mismatched":
            return replace(state, history=replace(history, mismatched=self._mismatched(state.acoustics.model)))
        if name == "add-held-out":
            return self._measure(state)
        data = self._main + self._spare if "add-held-out" in self._recipe.stages[:index] else self._main
        if data.seconds < _LEAST_SECONDS.get(name, 0):
            note = f"{data.seconds:.0f} s of audio is too little for the stage {name}, so the model stays simpler."
            return replace(state, history=replace(history, notes=[*history.notes, note]))
        curve: list[float] = []

        def report(done: int, total: int, likelihood: float) -> None:
            curve.append(round(likelihood, 3))
            advance(name, done, total)

        trainer = Trainer(data.without(history.mismatched), self._recipe, report)
        model = getattr(trainer, name.replace("-", "_"))(state.acoustics.model)
        stage = {"stage": name, "states": model.mixtures.states, "gaussians": len(model.mixtures.weights)}
        history = replace(history, stages=[*history.stages, stage | {"log_likelihood": curve}])
        return Checkpoint(replace(state.acoustics, model=model), history)

    def _mismatched(self, model: AcousticModel) -> dict[str, str]:
        found: dict[str, str] = {}
        # Held-out speakers are judged apart: a model fits every voice worse that it has not heard.
        for data in (self._main, self._spare) if self._held else (self._main,):
            features = data.features(model)
            rows = data.total(shortfalls, [features, data.align(model, features), data.shards], model)
            found |= mismatched(rows, self._limits)
        if all(utterance.id in found for utterance in self._rest):
            cause = "no transcript can be aligned to its audio"
            raise InputError(self._rest[0].corpus, cause, "Check that each transcript is what its clip says.")
        return found

    def _measure(self, state: Checkpoint) -> Checkpoint:
        if not self._held:
            return state
        log.info("Measuring on held-out speakers.")
        accuracy = HeldOut(self._spare, stand_in_graph(self._rest, self._held)).accuracy(state.acoustics)
        method = "held-out speakers before they joined training, each clip alone, a bigram of the other transcripts"
        return replace(state, history=replace(state.history, accuracy=accuracy | {"method": method}))
