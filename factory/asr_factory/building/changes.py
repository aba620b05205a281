"""What one version of a bundle understands and the next does not: intents, and the meanings of learned words."""

from math import inf

from asr_factory.building.taught_words import words_of
from asr_factory.bundle.bundle import Bundle, Task
from asr_factory.bundle.learned import LearnedWord
from asr_factory.lm.model import listed
from asr_factory.lm.restriction import lost_intents
from asr_factory.search.intent_parser import IntentMatch


def intent_changes(old: Task, new: Task) -> dict[str, list[str]]:
    """`urgent_lost` has the intents and the slot values that are gone, or are no longer urgent."""
    before, after, still_urgent = _intents(old), _intents(new), _urgent(new)
    return {
        "gained": [intent for intent in after if intent not in before],
        "lost": [intent for intent in before if intent not in after],
        "urgent_lost": [name for name in _urgent(old) if name not in still_urgent],
    }


def meaning_of(word: LearnedWord, task: Task) -> IntentMatch | None:
    return task.meanings.resolve(word.label) if task.meanings and not word.alone else None


def loss_warnings(old: Bundle, new: Bundle) -> list[str]:
    warnings = []
    if urgent := intent_changes(old.task, new.task)["urgent_lost"]:
        warnings.append(f"Urgent before, and now gone or no longer urgent: {listed(urgent, len(urgent))}.")
    for was, word in zip(words_of(old), words_of(new), strict=True):
        before, after = meaning_of(was, old.task), meaning_of(word, new.task)
        if before and before.urgent and not (after and after.urgent):
            remedy = "Add it to an urgent intent of the grammar."
            warnings.append(f"The learned '{word.name}' no longer raises an alarm ({before.intent}). {remedy}")
        elif before and before.intent and before.intent != (after and after.intent):
            warnings.append(f"The learned '{word.name}' no longer means {before.intent}.")
        if _is_heard_alone(was, old.task) and not _is_heard_alone(word, new.task):
            warnings.append(f"The learned '{word.name}' is now heard only inside the grammar's sentences, not alone.")
    return warnings


def _is_heard_alone(word: LearnedWord, task: Task) -> bool:
    return word.alone or task.graph.log_probability(word.label) > -inf


def _intents(task: Task) -> list[str]:
    """Without those whose words cannot be pronounced."""
    if not task.meanings:
        return []
    unreachable = lost_intents(task.meanings, set(task.graph.words))
    return [intent for intent in task.meanings.intents if intent not in unreachable]


def _urgent(task: Task) -> list[str]:
    if not task.meanings:
        return []
    values = (f"{slot.name}={slot.value}" for slot in task.meanings.slot_values if slot.urgent)
    return [*(intent for intent in _intents(task) if intent in task.meanings.urgent), *dict.fromkeys(values)]
