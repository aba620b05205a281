"""From a seed to a model of one language, by the method that suits the audio that there is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from asr_factory.building.seeds import Seed
from asr_factory.bundle.bundle import Acoustics
from asr_factory.corpus.utterance import Utterance
from asr_factory.errors import InputError
from asr_factory.phones.lexicon import SILENCE, Lexicon
from asr_factory.porting.association import associate, count_associations
from asr_factory.porting.bootstrapping import bootstrap
from asr_factory.porting.knowledge import Source, map_phones
from asr_factory.porting.language_adaptation import adapt_to_language
from asr_factory.porting.network_tuning import tune_network
from asr_factory.porting.substitution import own_or_plain, substitute
from asr_factory.porting.voices import effective_voices
from asr_factory.search.vocabulary import PronunciationProbs
from asr_factory.support.progress import advance, log
from asr_factory.text.language import Language
from asr_factory.training.checkpoints import Checkpoint, History
from asr_factory.training.held_out import HeldOut, clear_winner, hold_out, stand_in_graph
from asr_factory.training.mismatch import mismatched_in
from asr_factory.training.recipe import Recipe
from asr_factory.training.shards import cut_into_shards
from asr_factory.training.stages import Trainer
from asr_factory.training.training_set import TrainingSet
from asr_factory.training.workers import Workers

_MINUTES, _HOURS = 30.0, 3600.0  # seconds from which audio counts as such
_SHARDS_TO_ASSOCIATE = 4


def choose_method(asked: str, seconds: float) -> tuple[str, str]:
    """The method and the reason."""
    amount = f"{seconds / 60:.1f} minutes of audio" if seconds else "no transcribed audio"
    if asked != "auto":
        if asked != "knowledge" and not seconds:
            raise InputError(f"porting {asked}", "needs audio of the language", "Give --corpus, or --porting auto.")
        return asked, f"It was asked for, with {amount}."
    if seconds < _MINUTES:
        return "knowledge", f"With {amount}, each phone takes the seed's same or nearest one."
    if seconds < _HOURS:
        return "data-driven", f"{amount} can correct the seed's phones, and is too little for new mixtures."
    return "bootstrap", f"{amount} is enough for a larger tree and new mixtures."


@dataclass(frozen=True)
class Port:
    """A source for each phone of a language, and what follows from that alone."""

    seed: Seed
    code: str
    sources: dict[str, Source]

    @staticmethod
    def by_knowledge(seed: Seed, language: Language, words: Sequence[str]) -> "Port":
        """A language without an inventory also gets all the seed's phones, for the words of later grammars."""
        said = {phone for variants in language.pronounce(words).lexicon.values() for v in variants for phone in v}
        phones = language.inventory or sorted({*said, *seed.sounds} - {SILENCE})
        sources = map_phones(phones, seed.sounds, language.folding)
        if not sources:
            raise InputError(f"spec {language.code}", "has no phone like any of the seed's", "Write them in IPA.")
        return Port(seed, language.code, sources)

    @property
    def sequences(self) -> dict[str, tuple[str, ...]]:
        return {phone: source.phones for phone, source in self.sources.items() if len(source.phones) > 1}

    def acoustics(self) -> Acoustics:
        sounds = {part: part for parts in self.sequences.values() for part in parts}
        sounds |= {phone: source.phones[0] for phone, source in self.sources.items() if len(source.phones) == 1}
        return self._of(sounds)

    def all_sounds(self) -> Acoustics:
        return self._of({sound: sound for sound in self.seed.sounds})

    def _of(self, sounds: dict[str, str]) -> Acoustics:
        model, settings = self.seed.acoustics.model, self.seed.acoustics.settings
        names = {phone: own_or_plain(model, self.code, self.seed.sounds[sounds[phone]]) for phone in sorted(sounds)}
        return Acoustics(
            substitute(model, names), settings, PronunciationProbs(pause_after=self.seed.acoustics.usage.pause_after)
        )

    def report(self, method: str, reason: str) -> dict[str, Any]:
        phones = [
            {"phone": phone, "source": " ".join(source.phones), "distance": source.distance, "method": source.method}
            for phone, source in self.sources.items()
        ]
        return {"seed": self.seed.name, "method": method, "reason": reason, "phones": phones} | self.seed.card


class PortTraining:
    """Takes a port further with audio. Where speakers can be held out, they decide whether that helped."""

    def __init__(self, method: str, lexicon: Lexicon, recipe: Recipe, workers: Workers) -> None:
        self._method, self._lexicon, self._recipe, self._workers = method, lexicon, recipe, workers
        self._curve: list[float] = []

    def run(
        self, port: Port, utterances: Sequence[Utterance], limits: dict[str, float | None]
    ) -> tuple[Port, Checkpoint]:
        """`limits` on mismatch are by corpus."""
        start = port.acoustics()
        rest, held = hold_out(utterances, self._recipe.held_out)
        log.info("Computing features.")
        model = start.model
        main = TrainingSet.load(
            self._workers, cut_into_shards(rest), model.front_end, self._lexicon, None, model.phones
        )
        spare = main.of(cut_into_shards(held, at_least=2))
        wrong = mismatched_in(main + spare, model.unadapted, {u.id: limits[u.corpus] for u in utterances})
        if all(utterance.id in wrong for utterance in rest):
            cause = "no transcript can be aligned to its audio"
            raise InputError(rest[0].corpus, cause, "Check that each transcript is what its clip says.")
        history = History(mismatched=wrong)
        if held:
            log.info("Measuring on held-out speakers.")
            judge = HeldOut(spare, stand_in_graph(rest, held))
            candidates = [self._trained(port, main.without(wrong))[1], start]
            choice = clear_winner(np.concatenate([judge.errors(own, [own.settings]) for own in candidates]))
            history = replace(history, accuracy=judge.accuracy(candidates[choice]))
            if choice:
                note = (
                    "The corpus made the model worse for held-out speakers, so the seed's phones are kept as they are."
                )
                return port, Checkpoint(start, replace(history, notes=[note]))
        port, acoustics = self._trained(port, (main + spare).without(wrong))
        sizes = {"states": acoustics.model.mixtures.states, "gaussians": len(acoustics.model.mixtures.weights)}
        return port, Checkpoint(
            acoustics, replace(history, stages=[{"stage": self._method, **sizes, "curve": self._curve}])
        )

    def _trained(self, port: Port, data: TrainingSet) -> tuple[Port, Acoustics]:
        self._curve = []
        port = self._associated(port, data)
        acoustics, voices = port.acoustics(), effective_voices(u for shard in data.shards for u in shard)
        trainer = Trainer(data, self._recipe, self._report, data.seconds)
        model = tune_network(acoustics.model, data)
        if self._method == "bootstrap":
            model = bootstrap(model, trainer, voices)
        else:
            model = adapt_to_language(model, data, voices, self._recipe.floor)
        return port, replace(acoustics, model=model)

    def _associated(self, port: Port, data: TrainingSet) -> Port:
        model, seed = port.acoustics().model, port.all_sounds()
        some = data.every(len(data.shards) // (_SHARDS_TO_ASSOCIATE + 1) + 1)
        features = some.features(model)
        columns = [features, some.graphs, some.align(model, features)]
        counts = some.total(count_associations, columns, len(model.phones), seed.model, seed.settings)
        return replace(port, sources=associate(port.sources, counts, model.phones, seed.model.phones))

    def _report(self, done: int, total: int, objective: float) -> None:
        self._curve.append(round(objective, 3))
        advance(self._method, done, total)
