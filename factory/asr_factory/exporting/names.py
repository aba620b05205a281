"""Words, phones and ids as symbols of Kaldi and Julius. What these would take for syntax is percent-encoded."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from asr_factory.acoustic.context_tree import ALONE, FINAL, INITIAL, INSIDE
from asr_factory.bundle.bundle import Task
from asr_factory.lm.model import listed
from asr_factory.support.progress import log

# Kaldi's marks of a phone's position in its word, in the order in which it numbers them.
POSITION_MARKS = {INITIAL: "_B", FINAL: "_E", INSIDE: "_I", ALONE: "_S"}


def word_symbol(word: str) -> str:
    return _encoded(word, lambda letter: letter not in '%"<#\\')


def arpa_symbol(word: str) -> str:
    """Only what would be read as several words, or as a marker such as `<s>`, is changed."""
    return word_symbol(word) if word.split() != [word] or word[0] + word[-1] == "<>" else word


def phone_symbol(phone: str) -> str:
    return _encoded(phone, lambda letter: letter.isalnum() or not letter.isascii())


def key_symbol(name: str) -> str:
    """For an utterance or a speaker."""
    return _encoded(name, lambda letter: letter != "%")


def with_word_symbols(task: Task, symbol: Callable[[str], str] = word_symbol) -> Task:
    if changed := [f"{word} as {symbol(word)}" for word in task.graph.words if symbol(word) != word]:
        log.warning("Words that would be taken for syntax are percent-encoded: %s.", listed(changed))
    graph = replace(task.graph, words=tuple(map(symbol, task.graph.words)))
    vocabulary = {symbol(word): task.vocabulary.get(word, ()) for word in task.graph.words}
    return replace(task, graph=graph, vocabulary=vocabulary)


def numbers(values: np.ndarray | Iterable[float]) -> str:
    """With all the digits of a float32."""
    return " ".join(f"{value:.9g}" for value in (values.tolist() if isinstance(values, np.ndarray) else values))


def _encoded(text: str, allowed: Callable[[str], bool]) -> str:
    return "".join(
        letter
        if letter.isprintable() and letter != " " and allowed(letter)
        else "".join(f"%{byte:02X}" for byte in letter.encode("utf-8", "surrogatepass"))
        for letter in text
    )
