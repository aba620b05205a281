"""What a card's entries must look like. Most are only shown, but `adapt`, `audit` and porting read some."""

from typing import Any

from asr_factory.bundle.checks import require

_DEEPEST = 100  # each port nests the earlier seeds one level deeper
_LARGEST = 1e15
_EACH = "*"  # as a key: every entry of a table

# A form is one or more types, a table of forms, or a list of one form. A key that ends in ? may be null.
_NUMBER = (int, float)
_TOTALS = {"utterances": int, "hours": _NUMBER, "speakers": int, "dropped": {_EACH: int}}
_DATA = _TOTALS | {"corpora": {_EACH: _TOTALS | {"format": str, "licence?": str, "credit?": str}}}
_SEED: dict[str, Any] = {"seed": str, "licence?": str, "data": _DATA}
_SEED["ported_from?"] = _SEED
_FACTS = {"tokens": int, "speakers": int, "languages": [str], "floored": _NUMBER}
_CARD = {
    "made_by": str,
    "spec": {"language": str, "name": str},
    "recipe": {"stages": [str], "floor": dict},
    "data": _DATA,
    "porting?": _SEED | {"method": str, "reason": str, "phones": [{"phone": str, "source": str, "method": str}]},
    "accuracy?": {"wer?": _NUMBER, "words": int, "method": str},
    "census": {"phones": {_EACH: _FACTS}, "triphones": {_EACH: int}},
}
_ADAPTATION = [{"method": str, "recordings": int}]


def check_card(card: dict[str, Any]) -> None:
    _check_plain(card, 0)
    _check_form(card, _CARD, "card")
    _check_form(card.get("adaptation", []), _ADAPTATION, "card.adaptation")


def _check_plain(value: Any, depth: int) -> None:
    require(depth <= _DEEPEST, "the card is nested too deeply")
    if isinstance(value, dict | list):
        for member in value.values() if isinstance(value, dict) else value:
            _check_plain(member, depth + 1)
    elif isinstance(value, float):
        require(abs(value) < float("inf"), "the card has a number out of range")


def _check_form(value: Any, form: Any, place: str) -> None:
    kind = type(form) if isinstance(form, dict | list) else form
    require(isinstance(value, kind), f"{place} has the wrong type")
    require(not isinstance(value, int | float) or 0 <= value <= _LARGEST, f"{place} is out of range")
    if isinstance(form, list):
        for member in value:
            _check_form(member, form[0], place)
    for key, inner in form.items() if isinstance(form, dict) else ():
        name = key.removesuffix("?")
        if key == _EACH:
            _check_form(list(value.values()), [inner], place)
            continue
        require(name in value, f"{place}.{name} is missing")
        if key == name or value[name] is not None:
            _check_form(value[name], inner, f"{place}.{name}")
