"""panphon's articulatory features (Mortensen et al., 2016), read from the tables that the install took from it."""

import csv
import unicodedata
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from asr_factory.errors import InputError

_SIGNS = {"+": 1, "0": 0, "-": -1}
_SEGMENTS, _WEIGHTS = "ipa_all.csv", "feature_weights.csv"


@dataclass(frozen=True)
class FeatureTable:
    names: list[str]
    weights: list[float]  # paired with `names` by position, as panphon does; the tone features have none
    signs: dict[str, list[str]]  # by segment, in NFD

    def first_segment(self, text: str) -> tuple[int, ...] | None:
        """The features of the first known segment in the text, by longest match. Each is -1, 0 or 1."""
        text = unicodedata.normalize("NFD", text)
        for start in range(len(text)):
            for end in range(len(text), start, -1):
                if signs := self.signs.get(text[start:end]):
                    return tuple(_SIGNS[sign] for sign in signs)
        return None


@cache
def feature_table() -> FeatureTable:
    folder = _folder()
    header, *rows = _rows(folder / _SEGMENTS)
    signs = {unicodedata.normalize("NFD", row[0]): row[1:] for row in rows}
    return FeatureTable(header[1:], [float(weight) for weight in _rows(folder / _WEIGHTS)[1]], signs)


def _folder() -> Path:
    """A checkout that was never installed can use the tables of an installed panphon."""
    folder = Path(__file__).with_name("panphon_tables")
    if (folder / _SEGMENTS).is_file():
        return folder
    if (package := find_spec("panphon")) and package.origin:
        return Path(package.origin).with_name("data")
    raise InputError(folder, "is missing", "Run `pip install .` in the clone, which fetches it.")


def _rows(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return [row for row in csv.reader(stream) if row]
