"""Knowledge-based association (Caon 4.2): a source for each phone, from IPA alone."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from asr_factory.errors import InputError
from asr_factory.text import articulation, ipa
from asr_factory.text.phone_mapper import FoldingTable, PhoneMapper


class Source(NamedTuple):
    phones: tuple[str, ...]  # the seed's; several where a diphthong or an affricate becomes a sequence
    distance: float | None  # by articulatory features; None where they are unknown
    method: str  # "same", "nearest", "sequence" or "override"; "association" when audio chose it


def map_phones(phones: Iterable[str], available: Collection[str], table: FoldingTable) -> dict[str, Source]:
    """A phone that is like none of the `available` ones is left out."""
    mapper, sources = PhoneMapper(available, FoldingTable(neighbours=table.neighbours)), {}
    overrides = _overrides(table, available)
    for phone in phones:
        if stated := overrides.get(ipa.tidy(phone)):
            sources[phone] = Source(stated, articulation.distance(phone, "".join(stated)), "override")
        elif phone in available:
            sources[phone] = Source((phone,), 0.0, "same")
        elif found := mapper.fold(phone):
            method = "sequence" if len(found) > 1 else "nearest"
            sources[phone] = Source(found, articulation.distance(phone, "".join(found)), method)
    return sources


def _overrides(table: FoldingTable, available: Collection[str]) -> dict[str, tuple[str, ...]]:
    overrides = {}
    for phone, written in table.porting.items():
        stated = tuple(name if name in available else ipa.tidy(name) or name for name in written.split())
        lacking = [name for name in stated if name not in available]
        if lacking or not stated:
            cause = f"the seed has no phone '{lacking[0]}'" if lacking else "names no phone"
            remedy = f"Name one or more of the seed's phones, with spaces between them: {' '.join(sorted(available))}."
            raise InputError(f"porting override '{phone}: {written}'", cause, remedy)
        overrides[ipa.tidy(phone)] = stated
    return overrides
