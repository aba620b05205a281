"""Before and after an update: the commands and the learned words that each bundle hears in a person's recordings."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from asr_factory.building.changes import meaning_of
from asr_factory.building.recordings import Recording
from asr_factory.building.taught_words import words_of
from asr_factory.bundle.bundle import Bundle
from asr_factory.runtime.recognizer import Recognizer
from asr_factory.text.language import Language
from asr_factory.text.normalizer import UnspeakableError

Sentence = tuple[str, ...]


class Comparison:
    """Each recording is recognized alone, under each bundle's own grammar and the default threshold."""

    def __init__(self, old: Bundle, new: Bundle, language: Language) -> None:
        self._bundles, self._language = {"before": old, "after": new}, language
        self._recognizers: dict[str, Recognizer] = {}

    def commands(self, recordings: Sequence[Recording]) -> dict[str, int] | None:
        """How many were understood, of those whose text is a sentence of either grammar."""
        grammars = [bundle.task.meanings for bundle in self._bundles.values() if bundle.task.meanings]
        commands = []
        for recording in recordings:
            with suppress(UnspeakableError):
                words = self._language.normalize(recording.utterance.text)
                if words and any(grammar.resolve(words) for grammar in grammars):
                    commands.append((recording, words))
        if not commands:
            return None
        heard = {when: sum(self._understands(when, *command) for command in commands) for when in self._bundles}
        return {"recordings": len(commands), **heard}

    def learned(self, examples: Mapping[str, Mapping[int, Recording]]) -> list[dict[str, Any]]:
        """`heard` counts among the word's `recordings` that were found."""
        rows: dict[str, dict[str, Any]] = {}
        for when, bundle in self._bundles.items():
            for word in words_of(bundle):
                own, meaning = examples[word.name].values(), meaning_of(word, bundle.task)
                rows.setdefault(word.name, {"word": word.name, "recordings": len(own)})[when] = {
                    "examples": len(word.examples),
                    "intent": meaning and meaning.intent,
                    "urgent": bool(meaning and meaning.urgent),
                    "heard": sum(self._understands(when, recording, word.label) for recording in own),
                }
        return list(rows.values())

    def _understands(self, when: str, recording: Recording, words: Sentence) -> bool:
        """A sentence without an intent means itself."""
        bundle = self._bundles[when]
        if when not in self._recognizers:
            self._recognizers[when] = Recognizer(bundle)
        result = self._recognizers[when].recognize(recording.samples())
        meaning = bundle.task.meanings.resolve(words) if bundle.task.meanings else None
        if meaning and meaning.intent and (result.intent, result.slots) == (meaning.intent, meaning.slots):
            return True
        return result.text == bundle.task.written(words)
