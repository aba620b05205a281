"""Digits as they are said: cardinals, decimals, ordinals, times and amounts."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from asr_factory.spec.text_rules import NumberRules, TimeRules
from asr_factory.text.characters import kind
from asr_factory.text.unspeakable import UnspeakableError

if TYPE_CHECKING:
    from unicode_rbnf import RbnfEngine

MAX_DIGITS = 15
_YEAR_RULESET = "spellout-numbering-year"
_FORMS = ("masculine", "feminine", "neuter", "common", "reale", "n", "r", "m", "verbose")  # n, r and m are endings
_USUAL_RULESETS = tuple(f"spellout-cardinal-{form}" for form in _FORMS)
_LONGEST_DECIMALS_AS_NUMBER = 3
# Between them, these have every word of the numbers up to a million, unless a language writes each as one word.
_SAMPLE_NUMBERS = (*range(102), *range(200, 1001, 100), 2000, 5000, 1_000_000)


@lru_cache(maxsize=16)
def _engine(locale: str) -> "RbnfEngine | None":
    from unicode_rbnf import RbnfEngine

    known = {name.lower(): name for name in RbnfEngine.get_supported_languages()}
    regional = locale.lower().replace("-", "_")
    name = next((known[name] for name in (regional, regional.split("_")[0]) if name in known), None)
    return RbnfEngine.for_language(name) if name else None


def has_number_words(locale: str) -> bool:
    return _engine(locale) is not None


def any_of(literals: Iterable[str]) -> str:
    """A pattern for the longest of the literals, which matches nothing when there is none."""
    return "|".join(map(re.escape, sorted(literals, key=lambda literal: (-len(literal), literal)))) or "(?!)"


@dataclass(frozen=True)
class Figure:
    """A cardinal number or a time as it is written, for finding its other readings."""

    whole: str  # digits; of a time, its hours
    mark: str = ""
    decimals: str = ""
    minutes: int | None = None  # of a time
    unit: str = ""  # the words that follow
    sign: str = ""  # the words that come first
    is_bare: bool = False  # digits alone, which may be a code or a phone number


class NumberReader:
    def __init__(self, rules: NumberRules, language: str) -> None:
        self._rules, self._locale = rules, rules.locale or language
        self._units = {unit.lower(): names for unit, names in {**rules.units, **rules.currencies}.items()}
        currency = any_of(sign.lower() for sign in rules.currencies)
        separator = any_of(rules.time.separators if rules.time else ())
        self._hour_signs = [sign for sign in (rules.time.separators if rules.time else ()) if sign.isalpha()]
        marks = any_of({".", ",", ":", "/", "-", *rules.thousands_marks, *rules.decimal_marks})
        self._figure = re.compile(rf"(-?)({currency})?(\d+(?:(?:{marks})\d+)*)")
        self._time = re.compile(rf"([01]?\d|2[0-4])(?:{separator})([0-5]\d)(?!\d|(?:{marks})\d)")
        self._grouped = re.compile(rf"[1-9]\d{{0,2}}({any_of(rules.thousands_marks)})\d{{3}}(?:\1\d{{3}})*(?!\d)")
        self._spaced = re.compile(
            rf"(?<=\d) (?=(?:{any_of([*self._units, *self._hour_signs])})(?![\w'-]))|(?<!\S)({currency}) (?=\d)", re.I
        )
        self._spaced_time = re.compile(rf"(?<=\d) ?({any_of(self._hour_signs)}) (?=[0-5]\d(?!\w))", re.I)

    def tokens(self, text: str) -> list[str]:
        """Splits text at single spaces, but not inside `1 000`, `5 mg` or `21 h 30`."""
        text = self._spaced.sub(r"\1", self._spaced_time.sub(r"\1", text))
        if " " in self._rules.thousands_marks:
            spaced = r"(?<![\w.,:])(?<!\w-)[1-9]\d{0,2}(?: \d{3}){1,4}(?!\d)"
            text = re.sub(spaced, lambda number: number[0].replace(" ", "\0"), text)
        return [token.replace("\0", " ") for token in text.split(" ")]

    def read(self, token: str, start: int) -> tuple[str, int, Figure | None] | None:
        """The reading of the number at `start`, where it ends, and what it is. None if none starts there."""
        figure = self._figure.match(token, start)
        if not figure or (figure[1] and start and kind(token[start - 1]) in "a9-"):
            return None
        if self._rules.time and (time := self._time.match(token, start)):
            end = time.end() + len(_ending(token, time.end(), self._hour_signs))
            return self._clock(self._rules.time, int(time[1]), int(time[2])), end, Figure(time[1], minutes=int(time[2]))
        reading, length, parsed = self._with_ending(figure[3], figure[2], token, figure.end())
        if figure[1] and not self._rules.minus:
            raise UnspeakableError(f"the spec has no word for the minus sign in '{token}'")
        if figure[1]:
            reading = f"{self._rules.minus} {reading}"
            parsed = parsed and replace(parsed, sign=self._rules.minus, is_bare=False)
        return reading, figure.end() + length, parsed

    def vocabulary(self) -> list[str]:
        """Phrases that hold the words which numbers are made of. Empty if the language has no number words."""
        phrases = []
        for ruleset, locale in self.ways:
            with suppress(UnspeakableError):
                phrases += [self.spell(str(number), ruleset, locale) for number in _SAMPLE_NUMBERS]
        return [*phrases, *self._rules.decimal_marks.values(), self._rules.minus]

    @cached_property
    def ways(self) -> list[tuple[str, str]]:
        """Each rule set and locale in which a cardinal number may be said, the usual one first."""
        rules, engine = self._rules, _engine(self._locale)
        others = _USUAL_RULESETS if rules.also.rulesets is None else rules.also.rulesets
        named = [name for name in (rules.cardinal, rules.counting, *others) if engine and name in engine.rulesets]
        ways = [(name, self._locale) for name in named if name] + [(rules.cardinal, one) for one in rules.also.locales]
        return list(dict.fromkeys(ways))

    def _with_ending(self, figure: str, currency: str | None, token: str, end: int) -> tuple[str, int, Figure | None]:
        rules = self._rules
        whole, mark, decimals = self._parse(figure)
        if currency:
            return self._amount(whole, mark, decimals, currency), 0, self._quantity(whole, mark, decimals, currency)
        if _ending(token, end, rules.refused_endings):
            raise UnspeakableError(f"the spec has no reading for the number '{token}'")
        if not mark and (ending := _ending(token, end, rules.ordinals)):
            return self.spell(whole, rules.ordinals[ending]), len(ending), None
        if rules.time and not mark and (ending := _ending(token, end, self._hour_signs)):
            return self._clock(rules.time, int(whole), 0), len(ending), Figure(whole, minutes=0)
        if ending := _ending(token, end, self._units):
            return (
                self._amount(whole, mark, decimals, ending),
                len(ending),
                self._quantity(whole, mark, decimals, ending),
            )
        if mark:
            return self._decimal(whole, mark, decimals), 0, Figure(whole, mark, decimals)
        is_bare = whole == figure
        return self._integer(whole) if is_bare else self.spell(whole), 0, Figure(whole, is_bare=is_bare)

    def _quantity(self, whole: str, mark: str, decimals: str, unit: str) -> Figure:
        return Figure(whole, mark, decimals, unit=self._units[unit][bool(mark) or int(whole) != 1])

    def _parse(self, figure: str) -> tuple[str, str, str]:
        """The digits of the whole part, the decimal mark and the decimals."""
        grouped = self._grouped.match(figure)
        head = grouped[0] if grouped else re.split(r"\D", figure)[0]
        whole, mark, decimals = re.sub(r"\D", "", head), figure[len(head) :][:1], figure[len(head) + 1 :]
        if mark and (mark not in self._rules.decimal_marks or not decimals.isdigit() or mark in head):
            raise UnspeakableError(f"the number '{figure}' has no single reading (a date, a range, a fraction?)")
        return whole, mark, decimals

    def _integer(self, digits: str) -> str:
        if len(digits) >= self._rules.digits_from or (digits[0] == "0" and len(digits) > 1):
            return self._digit_by_digit(digits)
        if self._rules.years and self._rules.years[0] <= int(digits) <= self._rules.years[1]:
            return self.spell(digits, _YEAR_RULESET)
        return self.spell(digits)

    def _decimal(self, whole: str, mark: str, decimals: str) -> str:
        as_number = self._rules.decimals == "number" and len(decimals) <= _LONGEST_DECIMALS_AS_NUMBER
        rest = decimals.lstrip("0") if as_number else ""
        singly = self._digit_by_digit(decimals.removesuffix(rest))
        return f"{self.spell(whole)} {self._rules.decimal_marks[mark]} {singly} {rest and self.spell(rest)}"

    def _amount(self, whole: str, mark: str, decimals: str, unit: str) -> str:
        names = self._units[unit]
        if mark and (len(names) == 2 or len(decimals) != 2):
            return f"{self._decimal(whole, mark, decimals)} {names[1]}"
        cents = int(decimals or 0)
        if cents and not int(whole):
            return f"{self.spell(decimals, self._rules.counting)} {names[2:][cents != 1]}"
        amount = f"{self.spell(whole, self._rules.counting)} {names[int(whole) != 1]}"
        return f"{amount} {self.spell(decimals)}" if cents else amount

    def _clock(self, rules: TimeRules, hours: int, minutes: int) -> str:
        return self.fill_time(rules, clock_template(rules, minutes), hours, minutes)

    def fill_time(self, rules: TimeRules, template: str, hours: int, minutes: int) -> str:
        # Not str.format: a template may come from a stranger's bundle.
        template = template.replace("{hours}", self.spell(str(hours), rules.ruleset))
        return template.replace("{minutes}", self.spell(str(minutes))).replace("{hour}", rules.hour[hours > 1])

    def _digit_by_digit(self, digits: str) -> str:
        return " ".join(map(self.spell, digits))

    def spell(self, digits: str, ruleset: str | None = None, locale: str | None = None) -> str:
        engine, ruleset = _engine(locale or self._locale), ruleset or self._rules.cardinal
        if engine is None:
            raise UnspeakableError(f"no number words are known in '{self._locale}', so '{digits}' cannot be said")
        if len(digits) > MAX_DIGITS:
            raise UnspeakableError(f"the number '{digits}' has more than {MAX_DIGITS} digits")
        if ruleset not in engine.rulesets:
            raise UnspeakableError(f"'{self._locale}' has no rule set '{ruleset}' to say the number '{digits}'")
        try:
            words = engine.format_number(int(digits), ruleset_names=[ruleset]).text
        except Exception as error:  # The engine's errors share no base class with those of its arithmetic.
            raise UnspeakableError(f"the rule set '{ruleset}' cannot say the number '{digits}'") from error
        if not words.strip() or any(map(str.isdigit, words)):
            raise UnspeakableError(f"the rule set '{ruleset}' cannot say the number '{digits}'")
        return words


def clock_template(rules: TimeRules, minutes: int) -> str:
    return rules.full if not minutes else rules.early if minutes < 10 else rules.other


def _ending(token: str, start: int, endings: Iterable[str]) -> str:
    """The longest of the endings that stands at `start` and does not just begin a longer word."""

    def stands_alone(ending: str) -> bool:
        following = token[start + len(ending) :][:1]
        return not following or kind(ending[-1]) != "a" or kind(following) not in "a9"

    return max((end for end in endings if token.startswith(end, start) and stands_alone(end)), key=len, default="")
