"""The filters, each as a check of one utterance. A check gives the kind and the reason of a failure, or None."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

from asr_factory.audio.quality import SILENT_DB
from asr_factory.corpus.manifests import column_name
from asr_factory.corpus.measuring import Measures
from asr_factory.corpus.utterance import Utterance
from asr_factory.spec.filters import ColumnRule, Filters

Failure = tuple[str, str]

# Common Voice's values. It spells `fourties` so; each band counts as its middle.
_DECADES = ("twenties", "thirties", "fourties", "fifties", "sixties", "seventies", "eighties", "nineties")
_AGE_BANDS = {"teens": 16.0, "forties": 45.0} | {name: 25.0 + 10 * index for index, name in enumerate(_DECADES)}
_GENDERS = dict.fromkeys(("m", "man", "male_masculine"), "male") | dict.fromkeys(
    ("f", "woman", "female_feminine"), "female"
)
_LISTS = ("accent", "variant", "sentence_domain", "quality_tags")  # its columns that may hold several values
_UNKNOWN = ("", "na", "n/a", "nan", "null", "unknown", "?", "do_not_wish_to_say")
_NUMBER = re.compile(r"[-+]?(\d++[.,]?\d*+|[.,]\d++)(e[-+]?\d{1,2})?")


def column_rules(filters: Filters) -> list[tuple[str, str, ColumnRule]]:
    """(kind, column, rule) for each filter that looks at a column."""
    rules = [("column", column_name(name), rule) for name, rule in filters.columns.items()]
    if filters.min_age is not None or filters.max_age is not None:
        rules.append(("age", "age", ColumnRule.model_construct(min=filters.min_age, max=filters.max_age)))
    for name, values in (("gender", filters.gender), ("style", filters.style)):
        if values is not None:
            rules.append((name, name, ColumnRule(keep=values)))
    return rules


def check_columns(
    utterance: Utterance, rules: Sequence[tuple[str, str, ColumnRule]], keep_unknown: bool
) -> Failure | None:
    for kind, column, rule in rules:
        written = getattr(utterance, column) if column in ("id", "speaker") else utterance.columns.get(column, "")
        value = _canonical(column, written)
        values = _several(value) if column in _LISTS else (value,)
        if rule.drop and not _canonical_set(column, rule.drop).isdisjoint(values):
            return kind, f"its {column} is '{written}', which is to be dropped"
        if rule.keep is not None and not _canonical_set(column, rule.keep).isdisjoint(values):
            pass
        elif value in _UNKNOWN:
            if keep_unknown or (rule.keep, rule.min, rule.max) == (None, None, None):
                continue
            return kind, f"it has no {column}; `keep_unknown: true` keeps such utterances"
        elif rule.keep is not None:
            return kind, f"its {column} is '{written}', not {' or '.join(rule.keep)}"
        if rule.min is not None or rule.max is not None:
            number = age_in_years(value) if column == "age" else _number(value)
            if number is None and not keep_unknown:
                return kind, f"its {column} is '{written}', which is not a number"
            if number is not None and (problem := _outside(number, rule.min, rule.max)):
                return kind, f"its {column} is {written}, {problem}"
    return None


def check_votes(utterance: Utterance, filters: Filters) -> Failure | None:
    if "up_votes" not in utterance.columns and "down_votes" not in utterance.columns:
        return None
    up, down = (_number(utterance.columns.get(column, "")) or 0 for column in ("up_votes", "down_votes"))
    for name, problem in (
        ("up votes", _outside(up, filters.min_up_votes, None)),
        ("down votes", _outside(down, None, filters.max_down_votes)),
        ("margin", _outside(up - down, filters.min_vote_margin, None)),
    ):
        if problem:
            return "votes", f"it has {up:g} up and {down:g} down votes: {name} {problem}"
    return None


def check_audio(measures: Measures, words: Sequence[str], filters: Filters) -> Failure | None:
    return next(_audio_failures(measures, words, filters), None)


def _audio_failures(measures: Measures, words: Sequence[str], filters: Filters) -> Iterator[Failure]:
    if problem := _outside(measures.seconds, filters.min_seconds, filters.max_seconds):
        yield "duration", f"it lasts {measures.seconds:.2f} s, {problem}"
    if quality := measures.quality:
        if quality.level_db < SILENT_DB:
            yield "silent", f"its loudest moment is at {quality.level_db:.0f} dB of full scale"
        if filters.max_clipping is not None and quality.clipped_share > filters.max_clipping:
            yield "clipping", f"{quality.clipped_share:.1%} of its samples are clipped, over {filters.max_clipping:.1%}"
        if problem := _outside(quality.snr_db, filters.min_snr, None):
            yield "noise", f"its signal-to-noise ratio is {quality.snr_db:.1f} dB, {problem}"
    rate = sum(map(len, words)) / measures.seconds
    if words and (problem := _outside(rate, filters.min_characters_per_second, filters.max_characters_per_second)):
        yield "speaking-rate", f"its transcript has {rate:.2f} characters per second, {problem}"


def age_in_years(written: str) -> float | None:
    """From `67`, `sixties`, `60s`, `60-69` or `80+`."""
    value = written.strip().casefold()
    if band := re.fullmatch(r"(\d{1,3}) *[-–] *(\d{1,3})", value):
        return (int(band[1]) + int(band[2]) + 1) / 2
    if decade := re.fullmatch(r"(\d0)'?s", value):
        return int(decade[1]) + 5
    return _AGE_BANDS.get(value) or _number(value.removesuffix("+"))


def _number(written: str) -> float | None:
    return float(written.replace(",", ".")) if _NUMBER.fullmatch(written) else None


def _canonical(column: str, written: str) -> str:
    value = written.strip().casefold()
    if re.fullmatch(r"\d++\.0++", value):  # a spreadsheet's way to write a whole number
        return value.partition(".")[0]
    if column == "age" and value == "fourties":
        return "forties"
    return _GENDERS.get(value, value) if column == "gender" else value


def _several(value: str) -> list[str]:
    """The whole and its parts. Later releases part them with `|`, earlier ones with commas, which brackets hold too."""
    parts = value.split("|") if "|" in value else re.findall(r"(?:[^,(]++|\([^()]*+\)?)++", value)
    return [value, *map(str.strip, parts)]


@lru_cache(maxsize=64)
def _canonical_set(column: str, values: tuple[str, ...]) -> frozenset[str]:
    return frozenset(_canonical(column, value) for value in values)


def _outside(value: float, low: float | None, high: float | None) -> str:
    if low is not None and value < low:
        return f"under {low:g}"
    return f"over {high:g}" if high is not None and value > high else ""
