"""Phrases that the audit's page and its terminal text share."""

import json
from typing import Any

FREQUENCIES = {
    "transcripts": "the transcripts of its corpora",
    "grammar": "the sentences of its grammar",
    "text": "the text of its n-gram",
    "n-gram": "the unigrams of its n-gram",
    "lexicon": "the words of its lexicon, each once",
    "uniform": "no words, so all phones weigh the same",
}


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def meaning_of(command: dict[str, Any]) -> str:
    slots = (
        f"{k}={v if isinstance(v, str) else json.dumps(v, ensure_ascii=False)}" for k, v in command["slots"].items()
    )
    return " ".join(filter(None, (command["intent"], *slots, "(urgent)" if command["urgent"] else "")))


def scope_of(alike: dict[str, Any]) -> str:
    sentences = counted(alike["sentences"], "sentence")
    return f"a sample of {sentences}, so some may be missed" if alike["sampled"] else f"the grammar's {sentences}"


def fold_of(row: dict[str, Any]) -> str:
    """Who folded a phone, and why."""
    fold = row["folded"]
    if fold["by"] == "spec":
        return fold["reason"]
    tokens, speakers = counted(fold["tokens"], "token"), counted(fold["speakers"], "speaker")
    return f"the seed heard {tokens} from {speakers}; {fold['reason']}"


def lack_of(row: dict[str, Any]) -> str:
    """Why a phone should be recorded."""
    data = [facts for facts in (row["seed"], row["own"]) if facts]
    if tokens := sum(facts["tokens"] for facts in data):
        return f"{counted(tokens, 'token')}, {counted(sum(facts['speakers'] for facts in data), 'speaker')}"
    if fold := row["folded"]:
        return f"no model of its own; the seed folded {counted(fold['tokens'], 'token')} into {fold['into']}"
    return f"no data, heard as {row['substitute']['source']}" if row["substitute"] else "no data and no substitute"
