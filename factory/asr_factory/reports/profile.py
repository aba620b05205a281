"""What the audit knows of one language: its phones, and how often it says them."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field

from asr_factory.phones.census import triphones_of
from asr_factory.phones.lexicon import Pronunciation
from asr_factory.reports.commands import Commands
from asr_factory.reports.folded_phones import FoldedPhone
from asr_factory.text.phone_mapper import FoldingTable


@dataclass(frozen=True)
class WordUse:
    basis: str  # "transcripts", "grammar", "text", "n-gram", "lexicon" or "uniform"
    weights: Mapping[str, float]  # in any unit; counts for transcripts
    speakers: Mapping[str, Collection[str]] = field(default_factory=dict)  # who says each word, for transcripts


@dataclass(frozen=True)
class Profile:
    label: str  # unique in one audit
    name: str
    stated: tuple[str, ...]  # the spec's inventory in IPA, which may be empty, and any other phone of a pronunciation
    sounds: Mapping[str, Pronunciation]  # each word's usual pronunciation, in IPA
    use: WordUse
    folding: FoldingTable = field(default_factory=FoldingTable)
    commands: Commands | None = None
    notes: tuple[str, ...] = ()
    folded: Mapping[str, FoldedPhone] = field(default_factory=dict)


@dataclass(frozen=True)
class Counts:
    phones: dict[str, float]  # the whole inventory; a phone that no word has weighs 0
    triphones: dict[str, float]
    speakers: dict[str, int]
    words: dict[str, list[str]]  # those that have each phone, the commonest first


def count(profile: Profile) -> Counts:
    phones = dict.fromkeys([*profile.stated, *sorted({p for sounds in profile.sounds.values() for p in sounds})], 0.0)
    triphones: defaultdict[str, float] = defaultdict(float)
    speakers: dict[str, set[str]] = {phone: set() for phone in phones}
    words: dict[str, list[str]] = {phone: [] for phone in phones}
    for word, weight in sorted(profile.use.weights.items(), key=lambda item: (-item[1], item[0])):
        sounds = profile.sounds.get(word, ())
        for phone, times in Counter(sounds).items():
            phones[phone] += times * weight
            speakers[phone].update(profile.use.speakers.get(word, ()))
            words[phone].append(word)
        for triphone in triphones_of(sounds):
            triphones[triphone] += weight
    if not any(phones.values()):
        phones = dict.fromkeys(phones, 1.0)
    return Counts(phones, dict(triphones), {phone: len(voices) for phone, voices in speakers.items()}, words)
