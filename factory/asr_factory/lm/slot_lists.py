"""What the lists of an intents file can say, and the slot that each saying fills."""

from collections.abc import Iterator
from itertools import permutations, product
from math import prod
from typing import Any

from asr_factory.lm import limits
from asr_factory.lm.expressions import (
    NOTHING,
    Break,
    Choice,
    Decimal,
    Expression,
    Fill,
    Permutation,
    Place,
    Series,
    Text,
    typed,
)
from asr_factory.lm.intent_schema import NumberRange
from asr_factory.lm.limits import CHARACTERS_PER_STEP, Spend
from asr_factory.search.intent_parser import SlotValue, is_slot_value

_TENTHS = {None: [], "halves": [5], "tenths": list(range(1, 10))}


def fill(
    slot: str | None, value: Any, place: Place, spend: Spend, fixed: bool = False, urgent: bool = False
) -> Expression:
    spend(1 + (len(slot or "") + len(str(value))) // CHARACTERS_PER_STEP)
    if not is_slot_value(value):
        raise place.error(f"the value of the slot {slot} is nested too deeply", "Flatten it.")
    if urgent and slot is None:
        raise place.error("this value is urgent, but a sentence uses its list with no slot", "Remove the @ there.")
    return NOTHING if slot is None else Fill(SlotValue(slot, typed(value), fixed, urgent))


def numbers(stated: NumberRange, slot: str | None, place: Place, spend: Spend) -> Expression:
    wholes, tenths = range(stated.first, stated.last + 1, stated.step), _TENTHS[stated.fractions]
    if not wholes:
        raise place.error(f"the range from {stated.first} to {stated.last} is empty", "Put the smaller one first.")
    if (count := len(wholes) * (1 + len(tenths))) > limits.MAX_RANGE:
        remedy = "Use a larger `step`, or a slot for each group of digits."
        raise place.error(f"the range has more than the limit of {limits.MAX_RANGE:,} numbers", remedy)
    spend(count)
    items = []
    for number in (n for whole in wholes for n in (whole, *((10 * whole + tenth) / 10 for tenth in tenths))):
        value = number if stated.multiplier is None else round(number * stated.multiplier, 12)
        whole, _, fraction = str(number).partition(".")
        said = Decimal(whole, fraction, place) if fraction else Text(whole, place)
        items.append(Series((said, fill(slot, value, place, spend))))
    return Choice(tuple(items))


def wordings(template: Expression, place: Place, spend: Spend) -> list[str]:
    """Every text of a list value that has no `out`: each is then its own value."""
    known: dict[Expression, list[str]] = {}

    def texts(node: Expression) -> list[str]:
        if node not in known:
            known[node] = list(expand(node))
        return known[node]

    def expand(node: Expression) -> Iterator[str]:
        match node:
            case Choice(items):
                parts = [texts(item) for item in items]
                afford(sum(map(len, parts)), [])
                return (text for part in parts for text in part)
            case Series(items):
                parts = [texts(item) for item in items]
                afford(prod(map(len, parts)), parts)
                return map("".join, product(*parts))
            case Permutation(items):
                parts = [texts(item) for item in items]
                afford(prod(n * max(len(part), 1) for n, part in enumerate(parts[:20], 1)), parts)
                return (f" {' '.join(chosen)} " for order in permutations(parts) for chosen in product(*order))
            case Decimal(whole, fraction):
                return iter([f"{whole}.{fraction}"])
        return iter([node.text if isinstance(node, Text) else " " if isinstance(node, Break) else ""])

    def afford(count: int, joined: list[list[str]]) -> None:
        if count > limits.MAX_WORDINGS:
            raise place.error(f"this value has more than {limits.MAX_WORDINGS:,} wordings", "Give it an `out`.")
        longest = sum(1 + max(map(len, part), default=0) for part in joined)
        spend(1 + count * (1 + longest) // CHARACTERS_PER_STEP)

    return list(dict.fromkeys(" ".join(text.split()) for text in texts(template)))
