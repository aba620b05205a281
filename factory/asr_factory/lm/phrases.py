"""Plain text with one sentence a line: a phrase list, or the text that an n-gram is estimated from."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from asr_factory.errors import InputError
from asr_factory.files.decoding import read_text
from asr_factory.lm import limits
from asr_factory.lm.automaton import Automaton
from asr_factory.lm.model import Normalize, listed
from asr_factory.lm.reading_paths import End, lay_readings, lay_words
from asr_factory.lm.wording import Wording, is_said_as_written, written_form
from asr_factory.search.intent_parser import WrittenForm
from asr_factory.text.normalizer import UnspeakableError
from asr_factory.text.readings import Readings

# Some editors add .txt to any name.
_OTHER_FORMATS = {
    r"#JSGF\b|public <[^<>\n]{1,200}> *=": ("JSGF", "Name it .gram or .jsgf."),
    r"intents: *$": ("intents", "Name it .yaml."),
    r"\\data\\": ("an n-gram", "Give it with --lm."),
}
_LIST_MARK = re.compile(r"(?:\d{1,6}[.)]|[*+•–-])\s+")
_LIKE_SYNTAX = re.compile(r"[|()\[\]{}<>#\t]")

_Line = tuple[int, str]
_Said = TypeVar("_Said")


def read_sentences(path: Path, normalize: Normalize) -> tuple[list[Sequence[str]], list[str]]:
    """The words of each line, and a note on the lines that cannot be spoken."""
    spoken, notes = _spoken(path, _lines(path, read_text(path, limits.MAX_TEXT_BYTES)), normalize)
    return [words for _, words in spoken], notes


def read_phrases(path: Path, wording: Wording) -> tuple[Automaton, list[str]]:
    """A list that a person typed, with notes on what they may have meant otherwise."""
    lines = list(_lines(path, read_text(path, limits.MAX_GRAMMAR_BYTES, limits.MAX_PARTS)))
    is_marked = len(lines) > 1 and all(_LIST_MARK.match(text) for _, text in lines)
    if is_marked:
        lines = [(number, _LIST_MARK.sub("", text, 1)) for number, text in lines]
    spoken, notes = _spoken(path, lines, wording.read)
    if is_marked:
        notes.append(f"Every line of {path.name} begins with a number or a bullet, which is taken as not spoken.")
    odd = [
        f'line {number} as "{" ".join(_usual(phrase))[:80]}"'
        for (number, text), phrase in spoken
        if _LIKE_SYNTAX.search(text)
    ]
    if odd:
        notes.append(f"A phrase list has no alternatives, options or columns. {path.name} is read thus: {listed(odd)}.")
    forms: dict[tuple[Readings, ...], str] = {}
    for (_, text), phrase in spoken:
        form = " ".join(_usual(phrase)) if _LIKE_SYNTAX.search(text) else written_form(text, phrase)
        forms.setdefault(tuple(phrase), form)
    return _phrase_automaton(path, forms, wording), notes


def _phrase_automaton(path: Path, forms: dict[tuple[Readings, ...], str], wording: Wording) -> Automaton:
    automaton, children = Automaton(path), dict[tuple[int, str], int]()
    for phrase in sorted(forms, key=_has_one_reading, reverse=True):
        if _has_one_reading(phrase):
            ends = [_lay_in_tree(automaton, children, _usual(phrase))]
        else:
            found = lay_readings(automaton, End(0, (), None), phrase, wording.units)
            ends = [lay_words(automaton, end.state, end.words) for end in found if end.after_unit is None]
        if not is_said_as_written(forms[phrase], phrase):
            own_end = automaton.add_state()  # no longer phrase passes through it
            for end in ends:
                automaton.arcs[end].append((None, own_end, 0.0))
            automaton.written_forms.append(WrittenForm(0, own_end, forms[phrase]))
            ends = [own_end]
        automaton.endings |= dict.fromkeys(ends)
    return automaton


def _has_one_reading(phrase: Sequence[Readings]) -> bool:
    return all(len(readings) == 1 for readings in phrase)


def _usual(phrase: Sequence[Readings]) -> list[str]:
    return [word for readings in phrase for word in readings[0].words]


def _lines(path: Path, text: str) -> Iterator[_Line]:
    """`#` begins a line of comment. A word processor's soft break parts two sentences of one line."""
    for pattern, (kind, remedy) in _OTHER_FORMATS.items():
        if found := re.search(rf"^ *+(?:{pattern})", text[:100_000], re.MULTILINE):
            line = text.count("\n", 0, found.start()) + 1
            raise InputError(path, f"holds {kind}, not one sentence a line", remedy, line)
    for number, whole in enumerate(text.split("\n"), 1):
        yield from ((number, part) for part in map(str.strip, whole.splitlines()) if part and part[0] != "#")


def _spoken(
    path: Path, lines: Iterable[_Line], read: Callable[[str], Sequence[_Said]]
) -> tuple[list[tuple[_Line, Sequence[_Said]]], list[str]]:
    spoken, left_out = [], []
    for number, text in lines:
        try:
            words = read(text)
        except UnspeakableError as error:
            left_out.append(f"line {number} ({error})")
            continue
        if words:
            spoken.append(((number, text), words))
        else:
            left_out.append(f"line {number} (no words)")
    if not spoken:
        detail = f": {listed(left_out, 3)}" if left_out else ""
        raise InputError(path, f"has no sentence that can be spoken{detail}", "Write one sentence a line, in words.")
    return spoken, [f"Lines of {path.name} cannot be spoken and were left out: {listed(left_out)}."] * bool(left_out)


def phrase_tree(path: Path, phrases: Iterable[Sequence[str]]) -> Automaton:
    """A phrase that is listed twice counts once."""
    automaton = Automaton(path)
    children: dict[tuple[int, str], int] = {}
    for phrase in phrases:
        automaton.endings[_lay_in_tree(automaton, children, phrase)] = None
    return automaton


def _lay_in_tree(automaton: Automaton, children: dict[tuple[int, str], int], phrase: Sequence[str]) -> int:
    state = 0
    for word in phrase:
        if (state, word) not in children:
            children[state, word] = automaton.add_state()
            automaton.arcs[state].append((word, children[state, word], 0.0))
        state = children[state, word]
    return state
