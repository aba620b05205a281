"""Matching our Wyoming text as Home Assistant does: hassil, its whole set of sentences, and a home's names."""

import random
from collections import defaultdict

from hassil import Intents, TextSlotList, recognize_all
from hassil.util import remove_punctuation
from home_assistant_intents import get_intents

from asr_factory.bundle.task import Task
from asr_factory.lm.sampling import sample_sentences


def task_of(model, language):
    """With no pronunciations, which text does not need."""
    return Task(model.kind, model.graph, dict.fromkeys(model.graph.words, ()), model.meanings, language.elisions)


def sampled_commands(model, count):
    """Different sentences of Home Assistant's intents, each intent in turn. It has none for the calls for help."""
    by_intent = defaultdict(list)
    for words in dict.fromkeys(map(tuple, sample_sentences(model.graph))):
        if (meaning := model.meanings.resolve(words)).intent.startswith("Hass"):
            by_intent[meaning.intent].append((words, meaning))
    generator, turns = random.Random(0), []
    for commands in by_intent.values():
        generator.shuffle(commands)
        turns += enumerate(commands)
    return [command for _, command in sorted(turns, key=lambda turn: turn[0])[:count]]


class Assist:
    def __init__(self, code, home):
        def values(names):
            tuples = [(remove_punctuation(name).strip(), name, context) for name, context in names]
            return TextSlotList.from_tuples(tuples, allow_template=False)

        self._intents, self._code = Intents.from_dict(get_intents(code)), code
        self._lists = {
            "name": values((name, {"domain": domain}) for name, domain in home.entities),
            "area": values((name, {}) for name in home.areas),
            "floor": values((name, {}) for name in home.floors),
        }
        self._satellite = {"area": {"value": home.areas[0], "text": home.areas[0]}}

    def understands(self, text, meaning):
        """Whether a match has our intent, and our value in each of our slots."""
        matches = recognize_all(text, self._intents, self._lists, intent_context=self._satellite, language=self._code)
        return any(
            match.intent.name == meaning.intent
            and all(slot in match.entities and match.entities[slot].value == own for slot, own in meaning.slots.items())
            for match in matches
        )
