"""From expressions to an automaton over words, without listing sentences.

Pieces of text that touch in the layout, as in `light[s]`, are joined. What stands between two breaks is normalized
as a whole, so that the normalizer sees the same words as in a transcript.
"""

from contextlib import suppress
from typing import NamedTuple

from asr_factory.errors import InputError
from asr_factory.lm import limits
from asr_factory.lm.automaton import Automaton
from asr_factory.lm.expressions import Break, Fill, Grammar, Place, Text
from asr_factory.lm.layout import Layout, Piece, lay_out
from asr_factory.lm.model import Normalize
from asr_factory.lm.reading_paths import End, lay_readings, lay_words
from asr_factory.lm.wording import Wording, is_said_as_written, written_form
from asr_factory.search.intent_parser import WrittenForm
from asr_factory.text.normalizer import UnspeakableError, Words
from asr_factory.text.readings import Readings


def compile_grammar(grammar: Grammar, wording: Wording) -> Automaton:
    """A wording that cannot be spoken is left out: templates for typed text have `1/2` beside `half`."""
    for text, phones in grammar.stated_phones:
        wording.state_phones(text, phones)
    return _Joiner(Automaton(grammar.path), wording).run(lay_out(grammar, _decimal_marks(wording.normalize)))


def _decimal_marks(normalize: Normalize) -> str:
    """Those that the language has a word for."""
    marks = ""
    for mark in ",.":
        with suppress(UnspeakableError):
            marks += mark * (tuple(normalize(f"1{mark}5")) != (*normalize("1"), *normalize("5")))
    return marks or "."


class _State(NamedTuple):
    """A state of the result."""

    state: int  # of the layout
    gathered: str = ""  # the text since the last break
    after_unit: Words | None = None  # as in Reading
    written: str = ""  # `gathered`, with each name in place of the way to say it


class _Joiner:
    def __init__(self, automaton: Automaton, wording: Wording) -> None:
        self.automaton, self.wording = automaton, wording
        self.spend = limits.budget(automaton.path, limits.MAX_STEPS, "steps to be compiled")
        self.numbers: dict[_State, int] = {}
        self.pending: list[tuple[_State, Place]] = []
        self.spoken: dict[str, list[Readings] | None] = {"": []}
        self.joined: set[str] = set()

    def run(self, layout: Layout) -> Automaton:
        self.numbers[_State(layout.start)] = 0
        for ending, intent in layout.endings.items():
            self.numbers[_State(ending)] = self.automaton.add_state()
            self.automaton.endings[self.numbers[_State(ending)]] = intent
        self.pending.append((_State(layout.start), Place(self.automaton.path, None)))
        while self.pending:
            source, place = self.pending.pop()
            self.spend(len(layout.pieces[source.state]))
            for piece in layout.pieces[source.state]:
                self._follow(source, piece, place)
        return self.automaton

    def _follow(self, source: _State, arc: Piece, place: Place) -> None:
        piece, target, weight = arc
        text, ends = source.gathered, [End(self.numbers[source], (), source.after_unit)]
        written, form = source.written, ""
        if isinstance(piece, Text):
            written += piece.stands_for or piece.text
            text, place = self._join(text, piece) if text else piece.text, piece.place
        elif isinstance(piece, Break) and text:
            if (stretches := self._readings(text, place)) is None:
                return
            form = self._other_form(written, stretches, bool(source.after_unit))
            text, written, ends = "", "", lay_readings(self.automaton, ends[0], stretches, self.wording.units)
        for state, words, after_unit in ends:
            if (reached := _State(target, text, after_unit, written)) not in self.numbers:
                self.numbers[reached] = self.automaton.add_state()
                self.pending.append((reached, place))
            label = words[-1] if words else piece.slot if isinstance(piece, Fill) else None
            last = lay_words(self.automaton, state, words[:-1])
            self.automaton.arcs[last].append((label, self.numbers[reached], weight))
            if form:
                self.automaton.written_forms.append(WrittenForm(self.numbers[source], self.numbers[reached], form))

    @staticmethod
    def _other_form(written: str, stretches: list[Readings], ends_a_number: bool) -> str:
        """Empty where the words themselves will do."""
        form = written_form(written, stretches)
        return "" if not ends_a_number and is_said_as_written(form, stretches) else form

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

    def _readings(self, text: str, place: Place) -> list[Readings] | None:
        if text not in self.spoken:
            self.spend(len(text) // limits.CHARACTERS_PER_STEP)
            try:
                self.spoken[text] = self.wording.read(text)
            except UnspeakableError as error:
                self.spoken[text] = None
                cause = f"{text[:80]!r} cannot be spoken ({error})"
                self.automaton.unspeakable.append(InputError(place.path, cause, "Write it out in words.", place.line))
        return self.spoken[text]
