"""The coverage audit, as a pure function of the languages and a seed's census. `api.audit` explains its keys."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from asr_factory.phones.census import Census
from asr_factory.phones.folds import Fold
from asr_factory.phones.lexicon import Pronunciation
from asr_factory.porting.knowledge import Source, map_phones
from asr_factory.reports.alike import TOO_ALIKE, alike_commands
from asr_factory.reports.coverage import Donor, best_sources, coverage, share_factor
from asr_factory.reports.phone_rows import ENOUGH_SPEAKERS, ENOUGH_TOKENS, folded_rows, phone_rows, record_first
from asr_factory.reports.profile import Counts, Profile, count

_UNSEEN_LISTED = 10


def audit_report(
    profiles: Sequence[Profile], seed: str, census: Census, folds: Mapping[str, Fold] | None = None
) -> dict[str, Any]:
    """Each profile needs a label of its own, and at least one phone."""
    census = Census(
        {phone: facts for phone, facts in census.phones.items() if facts.tokens > 0},
        {triphone: tokens for triphone, tokens in census.triphones.items() if tokens > 0},
    )
    counts = {profile.label: count(profile) for profile in profiles}
    users: defaultdict[str, list[str]] = defaultdict(list)
    for label, own in counts.items():
        for phone in own.phones:
            users[phone].append(label)
    return {
        "seed": {"name": seed, "phones": len(census.phones), "languages": sorted(_seed_inventories(census))},
        "thresholds": {"tokens": ENOUGH_TOKENS, "speakers": ENOUGH_SPEAKERS, "distance": TOO_ALIKE},
        "share_factor": round(share_factor([own.phones for own in counts.values()]), 2),
        "phones": dict(users),
        "shared": [phone for phone, labels in users.items() if len(labels) == len(profiles)],
        "languages": [_language(profile, counts, users, census, folds or {}) for profile in profiles],
    }


def _language(
    profile: Profile,
    counts: Mapping[str, Counts],
    users: Mapping[str, list[str]],
    census: Census,
    folds: Mapping[str, Fold],
) -> dict[str, Any]:
    own, recorded = counts[profile.label], profile.use.basis == "transcripts"
    sources = map_phones(own.phones, census.phones, profile.folding) if census.phones else {}
    rows = phone_rows(own, census, sources, folds, recorded)
    donors = [Donor(code, "seed", phones) for code, phones in _seed_inventories(census).items()]
    donors += [Donor(label, "spec", other.phones) for label, other in counts.items() if label != profile.label]
    unseen = sorted((t for t in own.triphones if t not in census.triphones), key=lambda t: (-own.triphones[t], t))
    # Where the seed lends two phones one model they sound the same, unless recordings can part them.
    lent = {phone: source for phone, source in sources.items() if not (recorded and own.phones[phone])}
    return {
        "language": profile.label,
        "name": profile.name,
        "frequencies": profile.use.basis,
        "inventory": list(own.phones),
        "unique": [phone for phone in own.phones if len(users[phone]) == 1],
        "coverage": coverage(own.phones, census.phones),
        "covered_by": {label: coverage(own.phones, other.phones) for label, other in counts.items()},
        "triphones": {
            "count": len(own.triphones),
            "coverage": coverage(own.triphones, census.triphones),
            "commonest_unseen": unseen[:_UNSEEN_LISTED],
        },
        "phones": rows + folded_rows({p: into for p, into in profile.folded.items() if p not in own.phones}, census),
        "best_sources": best_sources(own.phones, donors, census.phones),
        "record_first": record_first(rows),
        "alike": alike_commands(profile.commands, _as_heard(profile.sounds, lent)) if profile.commands else None,
        "notes": list(profile.notes),
    }


def _seed_inventories(census: Census) -> dict[str, set[str]]:
    inventories = defaultdict(set)
    for phone, facts in census.phones.items():
        for language in facts.languages:
            inventories[language].add(phone)
    return inventories


def _as_heard(sounds: Mapping[str, Pronunciation], sources: Mapping[str, Source]) -> dict[str, Pronunciation]:
    return {
        word: tuple(heard for phone in phones for heard in (sources[phone].phones if phone in sources else (phone,)))
        for word, phones in sounds.items()
    }
