"""Giving a command its hyphens back. A bundle holds only the spoken words, so they come from a list by language."""

import re
from functools import cache

import yaml

from asr_factory.files.decoding import read_text
from asr_factory.files.shipped import shipped
from asr_factory.prompting.codes import closest_code


def hyphenated(text: str, code: str) -> str:
    for gap in _gaps(code):
        text = gap.sub("-", text)
    return text


@cache
def _gaps(code: str) -> list[re.Pattern[str]]:
    """For each hyphen of each listed form, a pattern that finds the space in its place."""
    table = yaml.load(read_text(shipped("recipes") / "prompts" / "hyphens.yaml"), yaml.BaseLoader)

    def either_way(part: str) -> str:
        return "[- ]".join(map(re.escape, part.split("-")))

    return [
        re.compile(rf"(?<=\b{either_way(form[:at])}) (?={either_way(form[at + 1 :])}\b)", re.IGNORECASE)
        for form in table.get(closest_code(code, table), ())
        for at, sign in enumerate(form)
        if sign == "-"
    ]
