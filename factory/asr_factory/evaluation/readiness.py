"""What a build can tell about its bundle with no corpus. The docstring of `build` explains the keys."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from threadpoolctl import threadpool_limits

from asr_factory.audio.encoder import Encoder
from asr_factory.bundle.bundle import Bundle
from asr_factory.bundle.task import Task
from asr_factory.errors import InputError
from asr_factory.files.shipped import shipped
from asr_factory.lm.extending import find_grammar
from asr_factory.lm.model import LanguageModel
from asr_factory.lm.restriction import lost_intents
from asr_factory.lm.sources import from_grammar
from asr_factory.reports.alike import alike_commands
from asr_factory.reports.commands import MAX_SENTENCES, Commands, commands_of, without_skip_words
from asr_factory.reports.short_phrases import short_phrases
from asr_factory.reports.verdict import judge
from asr_factory.text.language import Language

# Without a trial, the search for commands that sound alike may add about a second to a build.
_QUICK_WORDS = 1000  # a larger grammar is not searched
_QUICK_SENTENCES = 5000  # a larger one is sampled


@dataclass(frozen=True)
class Readiness:
    bundle: Bundle
    path: Path  # where the bundle was saved
    language: Language
    language_model: LanguageModel
    grammars: Sequence[Path]
    expected_errors: dict[str, Any] | None
    is_thorough: bool  # whether to search a large grammar too

    def report(self, trial: dict[str, Any] | None = None) -> dict[str, Any]:
        task, front_end = self.bundle.task, self.bundle.acoustics.model.front_end
        intents = _intents(task)
        facts = {
            "bytes": self.path.stat().st_size,
            "front_end": front_end.kind,
            "encoder": front_end.name if isinstance(front_end, Encoder) else None,
            "listens_for": task.kind,
            "grammars": [grammar.name for grammar in self.grammars],
            "model_written": any(map(self._is_shipped, self.grammars)),
            "words": len(task.graph_vocabulary),
            "intents": intents,
            "calls_for_help": _has_call_for_help(task, intents),
            "dialogue": self.bundle.dialogue is not None,
            "expected_errors": self.expected_errors,
            "short": self._short,
            "alike": self._alike,
            "trial": trial,
        }
        return judge(facts, self.bundle.card["accuracy"]) | facts

    def trial(self) -> dict[str, Any]:
        """The synthetic trial, with the short commands and those that sound alike in it."""
        # These take a second to import, which a build with no trial is spared.
        from asr_factory.evaluation.synthetic_trial import choose_phrases, synthetic_trial
        from asr_factory.runtime.recognizer import Recognizer

        assert self._commands and self._alike
        at_stake = [row for row in self._short if row["urgent"] or row["risky"]]
        suspects = [*at_stake, *(row for pair in self._alike["pairs"] for row in pair["commands"]), *self._short]
        if not (phrases := choose_phrases(self._commands.sentences, [row["text"] for row in suspects])):
            raise InputError(self.language_model.source, "has no phrase that is short enough", "Record it instead.")
        with threadpool_limits(1):
            return synthetic_trial(Recognizer(self.bundle).recognize, phrases, self.bundle.language["voice"])

    def _is_shipped(self, grammar: Path) -> bool:
        return find_grammar(grammar, self.language.code).is_relative_to(shipped("recipes"))

    @cached_property
    def _short(self) -> list[dict[str, Any]]:
        return short_phrases(self.bundle.task)

    @cached_property
    def _sounds(self) -> dict[str, tuple[str, ...]]:
        usual = ((word, variants[0].phones) for word, variants in self.bundle.task.vocabulary.items() if variants)
        return {word: tuple(self.language.ipa_of(phone) or phone for phone in phones) for word, phones in usual}

    @cached_property
    def _commands(self) -> Commands | None:
        """The grammar's sentences without skip words, also where the bundle has it as an n-gram."""
        model = self.language_model
        if not self.grammars or (len(model.graph.words) > _QUICK_WORDS and not self.is_thorough):
            return None
        grammar = model if model.kind == "grammar" else from_grammar(self.grammars, self.language)
        plain = without_skip_words(grammar, self.grammars, self.language)
        every = commands_of(plain, self.bundle.task.elisions, MAX_SENTENCES if self.is_thorough else _QUICK_SENTENCES)
        return replace(every, sentences=tuple(c for c in every.sentences if self._sounds.keys() >= set(c.words)))

    @cached_property
    def _alike(self) -> dict[str, Any] | None:
        return alike_commands(self._commands, self._sounds) if self._commands else None


def _intents(task: Task) -> list[dict[str, Any]]:
    """An intent has no sentence if it is untranslated, or if its words cannot be pronounced."""
    if not (meanings := task.meanings):
        return []
    lost = set(lost_intents(meanings, set(task.graph.words)))
    return [
        {"name": name, "urgent": name in meanings.urgent, "risky": name in meanings.risky, "heard": name not in lost}
        for name in meanings.intents
    ]


def _has_call_for_help(task: Task, intents: list[dict[str, Any]]) -> bool:
    """Where no intent is urgent as a whole, a slot's value may be."""
    urgent = [intent["heard"] for intent in intents if intent["urgent"]]
    return any(urgent) if urgent else bool(task.meanings and task.meanings.has_urgent)
