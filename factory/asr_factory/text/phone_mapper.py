"""Mapping any IPA phone into a given phone set. The code calls this folding."""

from collections.abc import Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import Annotated

from pydantic import Field

from asr_factory.files.yaml_source import load_yaml
from asr_factory.phones.lexicon import SILENCE, Pronunciation
from asr_factory.spec.text_rules import Phrase, Token
from asr_factory.spec.validation import StrictModel, validate
from asr_factory.text import articulation, ipa

_LONGEST_PHONE = 3  # In segments, as in a triphthong.


class FoldingTable(StrictModel):
    """A file of mappings/. Each value is a sequence of phones with spaces between them; an empty one deletes."""

    native: dict[Token, Phrase] = Field(
        default={}, description="Other spellings of the language's own sounds; not reported."
    )
    foreign: dict[Token, Phrase] = Field(default={}, description="Sounds of loan words; reported with the words.")
    neighbours: dict[Token, Annotated[tuple[Phrase, ...], Field(max_length=20)]] = Field(
        default={}, description="Substitutes in any language, the best first."
    )
    porting: dict[Token, Phrase] = Field(default={}, description="The seed's phones that stand for a phone.")


def read_folding(path: Path) -> FoldingTable:
    return validate(FoldingTable, load_yaml(path))


class PhoneMapper:
    """Folds by table, then by stripping marks or splitting, then by articulatory distance. No target keeps all."""

    def __init__(self, targets: Iterable[str], table: FoldingTable) -> None:
        self._targets, self._table = frozenset(targets), table
        self._cache: dict[str, Pronunciation | None] = {}

    def fold(self, phone: str) -> Pronunciation | None:
        """None if nothing is known about the phone."""
        if not self._targets or phone in self._targets or phone == SILENCE:
            return (phone,)
        if phone not in self._cache:
            self._cache[phone] = self._search(phone)
        return self._cache[phone]

    def is_foreign(self, phone: str) -> bool:
        """Whether folding it loses a sound, and does not just spell it in another way."""
        folded = self.fold(phone) or ()
        native = self._table.native.get(phone)
        return "".join(folded) != phone and (native is None or tuple(native.split()) != folded)

    def _search(self, phone: str) -> Pronunciation | None:
        if (found := self._by_table(phone)) is not None:
            return found
        listed = self._listed(phone)
        if not listed and (found := self._as_one_sound(phone)):
            return found
        parts = listed.split() if listed else self._split(phone)
        folded = [self._by_table(part) or self._approximate(part) for part in parts]
        return tuple(chain.from_iterable(folded)) if folded and all(folded) else None

    def _as_one_sound(self, phone: str) -> Pronunciation | None:
        """An affricate or a diphthong loses its marks before it is split: `tʃː` is `tʃ`, not `t ʃ`."""
        if len(ipa.segments(phone)) != 2:
            return None
        return next(filter(None, map(self._by_table, ipa.unmarked(phone))), None)

    def _listed(self, phone: str) -> str | None:
        return self._table.native.get(phone, self._table.foreign.get(phone))

    def _by_table(self, phone: str) -> Pronunciation | None:
        listed = self._listed(phone)
        options = chain([phone], () if listed is None else [listed], self._table.neighbours.get(phone, ()))
        return next((tuple(option.split()) for option in options if self._targets.issuperset(option.split())), None)

    def _split(self, phone: str) -> list[str]:
        """Longest first, so that an unspaced `tʃaɪ` gives `tʃ` and `aɪ`."""
        segments, parts = ipa.segments(phone), []
        while segments:
            lengths = range(min(_LONGEST_PHONE, len(segments)), 1, -1)
            length = next((n for n in lengths if "".join(segments[:n]) in self._targets), 1)
            parts.append("".join(segments[:length]))
            del segments[:length]
        return parts

    def _approximate(self, phone: str) -> Pronunciation:
        folded: list[str] = []
        for segment in self._split(phone):
            found = next(filter(None, map(self._by_table, _lookalikes(segment))), None)
            if not found and (nearest := articulation.nearest(segment, self._targets)):
                found = (nearest,)
            folded += found or ()
        return tuple(folded)


def _lookalikes(segment: str) -> Iterator[str]:
    for form in (segment, *ipa.plainer(segment)):
        yield form
        yield f"{form}ː"
