"""Every way to say a grammar's text. A transcript has one reading of each number, but a speaker may choose another."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import NamedTuple

from asr_factory.spec.text_rules import NumberRules
from asr_factory.text.normalizer import Normalizer, NumberWords, Words
from asr_factory.text.number_readings import NumberPhrases
from asr_factory.text.numbers import Figure
from asr_factory.text.unspeakable import UnspeakableError

_UNIT = "{unit}"
_MAX_READINGS = 100  # of one number
_IN_A_ROW = 3  # numbers that follow each other, from which on they are taken for one phone number
# As in 555-1234, 06.12.34.56.78 and 9-1-1, but no date, range or grouped number.
_PHONE_NUMBER = re.compile(
    r"(?<![\d.-])(?!\d{4}([.-])\d\d?\1\d\d?(?![\d.-])|\d\d?([.-])\d\d?\2\d\d(?:\d\d)?(?![\d.-]))"
    r"(?:\d{3}-\d{4}|0\d{1,3}-\d{6,8}|\d{1,4}(?:[.-]\d{1,4}){2,6})(?![.-]?\d)"
)


class Reading(NamedTuple):
    words: Words
    after_unit: Words | None = None  # if set, the next word must be a unit, and these words follow it


Readings = tuple[Reading, ...]  # of one stretch of text; the first is the normalizer's


class TextReader:
    def __init__(self, normalizer: Normalizer, rules: NumberRules) -> None:
        self._normalizer, self._phrases = normalizer, NumberPhrases(rules, normalizer.numbers)
        words_in, also = normalizer.words_in, rules.also
        self.units = frozenset(chain.from_iterable(map(words_in, also.units)))
        self._beginnings = [
            (words_in(old), self._reading(new)) for old, news in also.beginnings.items() for new in news
        ]
        self._day_parts = {words: hours for part, hours in also.day_parts.items() if (words := words_in(part))}

    def read(self, text: str) -> list[Readings]:
        """The readings of each stretch of the text, in order. Raises UnspeakableError."""
        try:
            pieces = [piece for piece in self._normalizer.pieces(text) if piece]
        except UnspeakableError:
            parted = _PHONE_NUMBER.sub(lambda number: re.sub(r"[.-]", ", ", number[0]), text)
            pieces = [piece for piece in self._normalizer.pieces(parted) if piece]
        figures = [piece.figure if isinstance(piece, NumberWords) else None for piece in pieces]
        stretches: list[Readings] = []
        position = 0
        while position < len(pieces):
            figure, length, others = figures[position], 1, list[Reading]()
            with suppress(UnspeakableError):
                if figure and (timed := self._with_day_part(figure, pieces[position + 1 : position + 6])):
                    length, others = timed
                elif figure:
                    others = list(self._others(figure, _is_in_a_row(figures, position)))
            usual = Reading(tuple(chain.from_iterable(pieces[position : position + length])))
            distinct = dict.fromkeys((usual, *(other for other in others if other.words)))
            stretches.append(tuple(islice(distinct, _MAX_READINGS)))
            position += length
        return stretches

    def _with_day_part(self, figure: Figure, following: Sequence[Words]) -> tuple[int, list[Reading]] | None:
        """For a time such as `8 pm`: how many pieces it takes, and its readings."""
        if figure.mark or figure.sign or len(figure.whole) > 2 or not 1 <= int(figure.whole) <= 12:
            return None
        words = self._normalizer.words_in(figure.unit)
        for length, piece in enumerate(((), *following), 1):
            if span := self._day_parts.get(words := (*words, *piece)):
                hours = [hour for hour in range(span[0], span[1] + 1) if hour % 12 == int(figure.whole) % 12]
                phrases = (
                    phrase for hour in hours for phrase in self._phrases.of_time(hour, figure.minutes or 0, True)
                )
                return length, list(map(self._reading, phrases))
        return None

    def _others(self, figure: Figure, in_a_row: bool) -> Iterator[Reading]:
        if figure.minutes is not None:
            if len(figure.whole) <= 2 and int(figure.whole) <= 24:
                yield from map(self._reading, self._phrases.of_time(int(figure.whole), figure.minutes, False))
            return
        sign, unit = map(self._normalizer.words_in, (figure.sign, figure.unit))
        for phrase in self._phrases.of_number(figure, in_a_row):
            for words, after_unit in self._with_other_beginnings(self._reading(phrase)):
                if not unit:
                    yield Reading((*sign, *words), after_unit)
                elif after_unit is None or unit[0] in self.units:
                    yield Reading((*sign, *words, *unit, *(after_unit or ())))

    def _with_other_beginnings(self, reading: Reading) -> Iterator[Reading]:
        yield reading
        for old, new in self._beginnings:
            if old and reading.words[: len(old)] == old:
                rest = reading.words[len(old) :]
                if new.after_unit is None:
                    yield Reading((*new.words, *rest), reading.after_unit)
                elif not rest:
                    yield Reading(new.words, (*new.after_unit, *(reading.after_unit or ())))

    def _reading(self, phrase: str) -> Reading:
        before, unit, after = phrase.partition(_UNIT)
        return Reading(self._normalizer.words_in(before), self._normalizer.words_in(after) if unit else None)


def _is_in_a_row(figures: Sequence[Figure | None], position: int) -> bool:
    windows = (figures[start : start + _IN_A_ROW] for start in range(max(position - _IN_A_ROW + 1, 0), position + 1))
    return any(len(window) == _IN_A_ROW and all(figure and figure.is_bare for figure in window) for window in windows)
