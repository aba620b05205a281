"""From a dialogue's file to what a bundle holds. This needs the full installation."""

import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import yaml

from asr_factory.bundle.bundle import Bundle, Task
from asr_factory.bundle.dialogue import CANCEL, NO, Dialogue, Prompt, Rules
from asr_factory.dialogue.file import DialogueFile, load_dialogue_file, shipped_dialogue
from asr_factory.dialogue.voices import prompt_sounds
from asr_factory.errors import InputError
from asr_factory.lm.model import listed
from asr_factory.lm.restriction import lost_intents
from asr_factory.lm.sources import from_grammar
from asr_factory.lm.tasks import language_of, make_task
from asr_factory.support.progress import log
from asr_factory.text.language import Language
from asr_factory.text.unspeakable import UnspeakableError


def dialogue_for(bundle: Bundle, path: Path, name_or_path: str | Path | None = None) -> Dialogue:
    """By default, the shipped one of the bundle's language. `path` is the bundle's."""
    code = bundle.language["code"]
    if not (source := name_or_path or shipped_dialogue(code)):
        raise InputError(path, f"has no alarm dialogue, and none ships for {code}", "Give one with --dialogue-file.")
    return compile_dialogue(load_dialogue_file(source), str(source), bundle, path)


def compile_dialogue(stated: DialogueFile, source: str, bundle: Bundle, path: Path) -> Dialogue:
    language = language_of(bundle, path)
    sentences = {name: tuple(templates) for name, templates in stated.answers}
    answers = _answers(sentences, source, language, bundle)
    words = {name: _spoken(prompt.text, name, source, language) for name, prompt in stated.prompts}
    sounds = prompt_sounds(stated, bundle.language["voice"], source)
    prompts = {name: Prompt.of(tuple(answers.written(words[name]).split()), sounds[name]) for name in words}
    _warn_of_unknown_intents(stated, source, bundle.task)
    waits, intents = (stated.answer_within, stated.cancel_within), (stated.cancel_intents, stated.answer_intents)
    rules = Rules(stated.ask_from, stated.clear_from, *waits, tuple(intents[0]), tuple(intents[1]))
    return Dialogue(rules, prompts, answers, sentences)


def with_dialogue_of(old: Bundle, new: Bundle, path: Path) -> Bundle:
    """`new` has another model, so the answers are compiled again. The prompts' audio stays."""
    if not old.dialogue:
        return new
    answers = _answers(old.dialogue.sentences, str(path), language_of(new, path), new)
    return replace(new, dialogue=replace(old.dialogue, answers=answers))


def _spoken(text: str, name: str, source: str, language: Language) -> Sequence[str]:
    try:
        return language.normalize(text)
    except UnspeakableError as error:
        cause = f"the prompt `{name}` cannot be spoken ({error.reason})"
        raise InputError(source, cause, "Write it in words.") from error


def _warn_of_unknown_intents(stated: DialogueFile, source: str, task: Task) -> None:
    """No error, since one dialogue may serve several grammars."""
    for key in sorted(stated.model_fields_set & {"cancel_intents", "answer_intents"}):
        if unknown := [name for name in getattr(stated, key) if not (task.meanings and name in task.meanings.intents)]:
            log.warning("%s: `%s` names intents that the grammar lacks: %s.", source, key, listed(unknown))


def _answers(sentences: Mapping[str, tuple[str, ...]], source: str, language: Language, bundle: Bundle) -> Task:
    """An answer that drops a call is risky, so it needs stronger evidence."""
    intents = {
        name: {"risky": name in (NO, CANCEL), "data": [{"sentences": list(templates)}]}
        for name, templates in sentences.items()
    }
    with tempfile.TemporaryDirectory() as folder:
        grammar = Path(folder, "answers.yaml")
        grammar.write_text(yaml.safe_dump({"intents": intents}, sort_keys=False), encoding="utf-8")
        try:
            task, _ = make_task(from_grammar(grammar, language), language, bundle.acoustics)
        except InputError as error:
            raise InputError(source, f"in `answers`: {error.cause}", error.remedy) from error
    assert task.meanings is not None
    if lost := [*lost_intents(task.meanings, set(task.graph.words)), *(intents.keys() - set(task.meanings.intents))]:
        raise InputError(source, f"no answer under `{lost[0]}` can be pronounced", "Add its words to the lexicon.")
    return task
