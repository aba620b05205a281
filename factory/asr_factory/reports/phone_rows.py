"""What stands behind each phone of a language, and which ones to record first."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from asr_factory.phones.census import Census, PhoneFacts
from asr_factory.phones.folds import Fold
from asr_factory.porting.knowledge import Source
from asr_factory.reports.coverage import coverage
from asr_factory.reports.folded_phones import FoldedPhone
from asr_factory.reports.profile import Counts
from asr_factory.training.variance_floor import sample_factor

# Rules of thumb: below either, a phone's model describes a few recordings more than the sound.
ENOUGH_TOKENS = 100
ENOUGH_SPEAKERS = 5
_EXAMPLES = 3


def phone_rows(
    counts: Counts, census: Census, sources: Mapping[str, Source], folds: Mapping[str, Fold], recorded: bool
) -> list[dict[str, Any]]:
    """The commonest first. `recorded` says that the counts are of the language's own recordings."""
    contexts: defaultdict[str, dict[str, float]] = defaultdict(dict)
    for triphone, weight in counts.triphones.items():
        contexts[triphone.split(" ")[1]][triphone] = weight
    total, rows = sum(counts.phones.values()), []
    for phone, weight in sorted(counts.phones.items(), key=lambda item: -item[1]):
        facts, source = census.phones.get(phone), sources.get(phone)
        rows.append(
            {
                "phone": phone,
                "status": _status(facts, source),
                "frequency": round(100 * weight / total, 3),
                "seed": _seed_facts(facts) if facts else None,
                "own": {"tokens": round(weight), "speakers": counts.speakers[phone]} if recorded else None,
                "substitute": _substitute(source) if source and source.phones != (phone,) else None,
                "folded": {"by": "seed", **folds[phone]._asdict()} if phone in folds and not facts else None,
                "triphones": coverage(contexts[phone], census.triphones),
                "examples": counts.words[phone][:_EXAMPLES],
            }
        )
    return rows


def folded_rows(folded: Mapping[str, FoldedPhone], census: Census) -> list[dict[str, Any]]:
    """Their frequency is counted under the phones that they became."""
    rows = []
    for phone, (into, is_foreign, words) in folded.items():
        reason = "the inventory lacks it" if is_foreign else "the spec takes it for another spelling of its own sounds"
        rows.append(
            {
                "phone": phone,
                "status": "folded",
                "frequency": 0.0,
                "seed": _seed_facts(census.phones[phone]) if phone in census.phones else None,
                "own": None,
                "substitute": None,
                "folded": {"by": "spec", "into": " ".join(into), "tokens": None, "speakers": None, "reason": reason},
                "triphones": None,
                "examples": list(words[:_EXAMPLES]),
            }
        )
    return rows


def record_first(rows: list[dict[str, Any]]) -> list[str]:
    """The phones that lack data in the seed and the corpora together, by frequency times how much they lack."""
    needs = {}
    for row in rows:
        data = [facts for facts in (row["seed"], row["own"]) if facts]
        if lack := lack_of_data(sum(facts["tokens"] for facts in data), sum(facts["speakers"] for facts in data)):
            needs[row["phone"]] = (row["frequency"] * lack, lack)
    return sorted(needs, key=needs.__getitem__, reverse=True)


def lack_of_data(tokens: int, speakers: int) -> float:
    return 1 - min(tokens / ENOUGH_TOKENS, speakers / ENOUGH_SPEAKERS, 1)


def _status(facts: PhoneFacts | None, source: Source | None) -> str:
    if facts:
        return "thin" if lack_of_data(facts.tokens, facts.speakers) else "trained"
    return "substituted" if source else "missing"


def _seed_facts(facts: PhoneFacts) -> dict[str, Any]:
    return {
        "tokens": facts.tokens,
        "speakers": facts.speakers,
        "languages": list(facts.languages),
        "floored": round(100 * facts.floored, 1),
        "floor_factor": round(float(sample_factor(np.array(facts.tokens))), 2),
    }


def _substitute(source: Source) -> dict[str, Any]:
    distance = None if source.distance is None else round(source.distance, 2)
    return {"source": " ".join(source.phones), "distance": distance, "method": source.method}
