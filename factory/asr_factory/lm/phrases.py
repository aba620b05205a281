"""Plain text with one sentence a line: a phrase list, or the text that an n-gram is estimated from."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from asr_factory.errors import InputError
from asr_factory.files.decoding import read_text
from asr_factory.lm.automaton import Automaton
from asr_factory.lm.model import Normalize, listed
from asr_factory.text.normalizer import UnspeakableError


def read_sentences(path: Path, normalize: Normalize) -> tuple[list[Sequence[str]], list[str]]:
    """The words of each line, and a note on the lines that cannot be spoken. `#` begins a line of comment."""
    sentences, left_out = [], []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        try:
            words = normalize(line)
        except UnspeakableError as error:
            left_out.append(f"line {number} ({error})")
            continue
        if words:
            sentences.append(words)
        else:
            left_out.append(f"line {number} (no words)")
    if not sentences:
        detail = f": {listed(left_out, 3)}" if left_out else ""
        raise InputError(path, f"has no sentence that can be spoken{detail}", "Write one sentence a line, in words.")
    return sentences, [f"Lines of {path.name} cannot be spoken and were left out: {listed(left_out)}."] * bool(left_out)


def phrase_tree(path: Path, phrases: Iterable[Sequence[str]]) -> Automaton:
    """A phrase that is listed twice counts once."""
    automaton = Automaton(path)
    children: dict[tuple[int, str], int] = {}
    for phrase in phrases:
        state = 0
        for word in phrase:
            if (state, word) not in children:
                children[state, word] = automaton.add_state()
                automaton.arcs[state].append((word, children[state, word], 0.0))
            state = children[state, word]
        automaton.endings[state] = None
    return automaton
