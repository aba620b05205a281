"""Knowledge-based association (Caon 4.2): a source for each phone, from IPA alone."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from asr_factory.text import articulation
from asr_factory.text.folding import Folder, FoldingTable


class Source(NamedTuple):
    phones: tuple[str, ...]  # the seed's; several where a diphthong or an affricate becomes a sequence
    distance: float | None  # by articulatory features; None where they are unknown
    method: str  # "same", "nearest", "sequence" or "override"; "association" when audio chose it


def map_phones(phones: Iterable[str], available: Collection[str], table: FoldingTable) -> dict[str, Source]:
    """A phone that is like none of the `available` ones is left out."""
    folder, sources = Folder(available, FoldingTable(neighbours=table.neighbours)), {}
    for phone in phones:
        if phone in available:
            sources[phone] = Source((phone,), 0.0, "same")
        elif found := folder.fold(phone):
            method = "sequence" if len(found) > 1 else "nearest"
            sources[phone] = Source(found, articulation.distance(phone, "".join(found)), method)
    return sources
