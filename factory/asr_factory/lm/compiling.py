"""From expressions to an automaton over words, without listing sentences.

Pieces of text that touch in the layout, as in `light[s]`, are joined. What stands between two breaks is normalized
as a whole, so that the normalizer sees the same words as in a transcript.
"""

from contextlib import suppress

from asr_factory.errors import InputError
from asr_factory.lm import limits
from asr_factory.lm.automaton import Automaton
from asr_factory.lm.expressions import Break, Fill, Grammar, Place, Text
from asr_factory.lm.layout import Layout, Piece, lay_out
from asr_factory.lm.model import Normalize
from asr_factory.text.normalizer import UnspeakableError


def compile_grammar(grammar: Grammar, normalize: Normalize) -> Automaton:
    """A wording that cannot be spoken is left out: templates for typed text have `1/2` beside `half`."""
    return _Joiner(Automaton(grammar.path), normalize).run(lay_out(grammar, _decimal_marks(normalize)))


def _decimal_marks(normalize: Normalize) -> str:
    """Those that the language has a word for."""
    marks = ""
    for mark in ",.":
        with suppress(UnspeakableError):
            marks += mark * (tuple(normalize(f"1{mark}5")) != (*normalize("1"), *normalize("5")))
    return marks or "."


class _Joiner:
    """A state of the result is a state of the layout with the text gathered since the last break."""

    def __init__(self, automaton: Automaton, normalize: Normalize) -> None:
        self.automaton, self.normalize = automaton, normalize
        self.spend = limits.budget(automaton.path, limits.MAX_STEPS, "steps to be compiled")
        self.numbers: dict[tuple[int, str], int] = {}
        self.pending: list[tuple[int, str, Place]] = []
        self.spoken: dict[str, tuple[str, ...] | None] = {"": ()}
        self.joined: set[str] = set()

    def run(self, layout: Layout) -> Automaton:
        self.numbers[layout.start, ""] = 0
        for ending, intent in layout.endings.items():
            self.numbers[ending, ""] = self.automaton.add_state()
            self.automaton.endings[self.numbers[ending, ""]] = intent
        self.pending.append((layout.start, "", Place(self.automaton.path, None)))
        while self.pending:
            state, gathered, place = self.pending.pop()
            self.spend(len(layout.pieces[state]))
            for piece in layout.pieces[state]:
                self._follow(self.numbers[state, gathered], piece, gathered, place)
        return self.automaton

    def _follow(self, source: int, arc: Piece, text: str, place: Place) -> None:
        piece, target, weight = arc
        words: tuple[str, ...] | None = ()
        if isinstance(piece, Text):
            text, place = self._join(text, piece) if text else piece.text, piece.place
        elif isinstance(piece, Break):
            text, words = "", self._words(text, place)
        if words is None:
            return
        if (target, text) not in self.numbers:
            self.numbers[target, text] = self.automaton.add_state()
            self.pending.append((target, text, place))
        for word in words[:-1]:
            middle = self.automaton.add_state()
            self.automaton.arcs[source].append((word, middle, 0.0))
            source = middle
        label = words[-1] if words else piece.slot if isinstance(piece, Fill) else None
        self.automaton.arcs[source].append((label, self.numbers[target, text], weight))

    def _join(self, gathered: str, piece: Text) -> str:
        text = gathered + piece.text
        self.spend(len(text) // limits.CHARACTERS_PER_STEP)
        self.joined.add(text)
        if len(self.joined) > limits.MAX_JOINED_TEXTS:
            cause = (
                f"more than the limit of {limits.MAX_JOINED_TEXTS:,} words are joined from parts, as {text[:40]!r} is"
            )
            raise piece.place.error(cause, "Put spaces between the lists, ranges and brackets that make it.")
        return text

    def _words(self, text: str, place: Place) -> tuple[str, ...] | None:
        if text not in self.spoken:
            self.spend(len(text) // limits.CHARACTERS_PER_STEP)
            try:
                self.spoken[text] = tuple(self.normalize(text))
            except UnspeakableError as error:
                self.spoken[text] = None
                cause = f"{text[:80]!r} cannot be spoken ({error})"
                self.automaton.unspeakable.append(InputError(place.path, cause, "Write it out in words.", place.line))
        return self.spoken[text]
