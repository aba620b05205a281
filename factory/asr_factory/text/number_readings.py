"""The other ways in which people say a written number or time, by a spec's `text.numbers.also`."""

from collections.abc import Iterator
from contextlib import suppress

from asr_factory.spec.text_rules import NumberRules, TimeRules
from asr_factory.text.numbers import Figure, NumberReader, clock_template
from asr_factory.text.unspeakable import UnspeakableError

_SHORTEST_CODE = 3  # digits; a shorter number is read digit by digit only beside others
_LONGEST_CODE = 20
_LONGEST_DECIMALS = 3


class NumberPhrases:
    """Gives phrases that are not yet normalized, may repeat, and may hold {unit}."""

    def __init__(self, rules: NumberRules, reader: NumberReader) -> None:
        self._rules, self._also, self._reader = rules, rules.also, reader

    def of_number(self, figure: Figure, in_a_row: bool) -> Iterator[str]:
        """Without its sign and its unit. `in_a_row` says that it is one group of a phone number."""
        whole = figure.whole
        if figure.is_bare and (in_a_row or _SHORTEST_CODE <= len(whole) <= _LONGEST_CODE):
            yield from self._as_code(whole)
        if figure.is_bare and whole[0] == "0" and len(whole) > (1 if in_a_row else 2):
            return
        cardinals = self._cardinals(whole)
        if not figure.mark:
            yield from cardinals
            return
        mark = self._rules.decimal_marks[figure.mark]
        fractions = list(self._digit_by_digit(figure.decimals))
        if figure.decimals[0] != "0" and len(figure.decimals) <= _LONGEST_DECIMALS:
            fractions += self._cardinals(figure.decimals)[:1]
        yield from (f"{cardinal} {mark} {fraction}" for cardinal in cardinals for fraction in fractions)
        if figure.decimals.rstrip("0") == "5":
            yield from (half.replace("{whole}", cardinal) for half in self._also.halves for cardinal in cardinals)

    def of_time(self, hours: int, minutes: int, with_day_part: bool) -> Iterator[str]:
        """A time after noon is said on the 12-hour clock only with its part of the day, which tells it from morning."""
        if not with_day_part:
            yield from self._on_the_clock(hours, minutes, hours % 12 + 1 if hours <= 12 else None)
        hours %= 24
        parts = [part for part, (first, last) in self._also.day_parts.items() if first <= hours <= last]
        # In "quarter to twelve p m", the part of the day would seem to be that of the coming hour.
        coming = None if hours % 12 == 11 else hours % 12 + 1
        yield from (
            f"{time} {part}" for time in self._on_the_clock(hours % 12 or 12, minutes, coming) for part in parts
        )
        yield from () if minutes else self._also.named_hours.get(hours, ())

    def _on_the_clock(self, hours: int, minutes: int, coming: int | None) -> Iterator[str]:
        rules, times = self._rules.time or TimeRules(), self._also.times
        others = times.get(str(minutes), times.get("other", ()) if minutes else ())
        for template in (clock_template(rules, minutes), *others):
            if "{next" not in template:
                yield self._reader.fill_time(rules, template, hours, minutes)
            elif coming is not None:
                ahead = template.replace("{next}", "{hours}").replace("{next_hour}", "{hour}")
                yield self._reader.fill_time(rules, ahead, coming, minutes)

    def _cardinals(self, digits: str) -> list[str]:
        phrases = []
        for ruleset, locale in self._reader.ways:
            with suppress(UnspeakableError):
                phrases.append(self._reader.spell(digits, ruleset, locale))
        return list(dict.fromkeys(phrases))

    def _as_code(self, digits: str) -> Iterator[str]:
        yield from self._digit_by_digit(digits)
        if len(digits) > 2 and len(digits) % 2 == 0:
            pairs = [digits[start : start + 2] for start in range(0, len(digits), 2)]
            for locale in (None, *self._also.locales):
                said = (part for pair in pairs for part in (pair if pair[0] == "0" else [pair]))
                yield " ".join(self._reader.spell(part, locale=locale) for part in said)

    def _digit_by_digit(self, digits: str) -> Iterator[str]:
        yield " ".join(map(self._reader.spell, digits))
        yield " ".join(self._also.digits.get(digit) or self._reader.spell(digit) for digit in digits)
