"""Parsing one sentence template in the syntax of Home Assistant's hassil."""

import re
from collections.abc import Callable

from asr_factory.errors import InputError
from asr_factory.lm.expressions import (
    BREAK,
    Choice,
    Expression,
    Permutation,
    Place,
    Series,
    Text,
    optional,
)
from asr_factory.lm.limits import CHARACTERS_PER_STEP, MAX_NESTING, Spend

Resolve = Callable[[str, Place], Expression]  # is given a reference with its brackets: `<rule>` or `{list:slot}`

_TOKEN = re.compile(r"(?P<text>(?:\\.|[^\\()\[\]{}<>|;])++)|(?P<reference><[^<>]*>|\{[^{}]*\})|.", re.DOTALL)
_CLOSER = {"(": ")", "[": "]"}


def is_template(text: str) -> bool:
    return any(character in text for character in "()[]{}<>|")


def parse_template(template: str, place: Place, resolve: Resolve, spend: Spend) -> Expression:
    spend(len(template) // CHARACTERS_PER_STEP)
    tokens = _TOKEN.finditer(template.strip())

    def mistake(cause: str) -> InputError:
        remedy = "Templates use (a|b), [optional], (any;order), <rule> and {list}; a backslash escapes a sign."
        return place.error(f"the template {template[:120]!r} {cause}", remedy)

    def group(opener: str, depth: int) -> Expression:
        if depth > MAX_NESTING:
            raise mistake(f"has brackets nested more than {MAX_NESTING} deep")
        branches: list[list[Expression | str]] = [[]]
        separators = set()
        for token in tokens:
            spend(1)
            sign = token[0]
            if token["text"]:
                branches[-1].append(re.sub(r"\\(.)", r"\1", sign))
            elif token["reference"]:
                branches[-1].append(resolve(sign, place))
            elif sign in _CLOSER:
                inner = group(sign, depth + 1)
                branches[-1].append(optional(inner) if sign == "[" else inner)
            elif sign in "|;":
                separators.add(sign)
                branches.append([])
            elif sign == _CLOSER.get(opener):
                break
            else:
                raise mistake(f"has an unmatched {sign}")
        else:
            if opener:
                raise mistake(f"has an unmatched {opener}")
        if len(separators) > 1:
            raise mistake("mixes | and ; within one pair of brackets")
        items = tuple(_series(branch, place) for branch in branches)
        return Permutation(items) if ";" in separators else Choice(items) if separators else items[0]

    return group("", 0)


def _series(parts: list[Expression | str], place: Place) -> Expression:
    """Words that are written together stay one text, since the normalizer may need them together (`5 %`)."""
    items: list[Expression] = []
    for number, part in enumerate(parts):
        if not isinstance(part, str):
            items.append(part)
            continue
        words = part.split()
        if part[0].isspace():
            items.append(BREAK)
        elif 0 < number < len(parts) - 1 and len(words) > 1 and not part[-1].isspace():
            # It touches both neighbours. Kept whole, it would be joined with every pair of their texts.
            items += [Text(words.pop(0), place), BREAK]
        if words:
            items += [Text(" ".join(words), place), *[BREAK] * part[-1].isspace()]
    return items[0] if len(items) == 1 else Series(tuple(items))
