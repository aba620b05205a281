"""A grammar's phrases, synthesized in several voices and rooms, and recognized by the bundle.

espeak also wrote the pronunciations, so a wrong one passes. The trial finds weak phrases; it does not measure accuracy.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, zip_longest
from typing import Any

import numpy as np
from scipy.signal import oaconvolve

from asr_factory.audio.levels import at_level, ratio
from asr_factory.audio.reading import SAMPLE_RATE
from asr_factory.evaluation.scenes import FAR_DIRECT_DB, VOICE_LEVEL
from asr_factory.evaluation.synthesis import synthesize
from asr_factory.reports.commands import Command
from asr_factory.runtime.result import Result
from asr_factory.support.progress import advance
from asr_factory.training.augmentation import statistical_room

VOICES = ("m3", "f2", "m7")  # espeak's variants
ROOMS = {"near": (5.0, 10.0), "far": FAR_DIRECT_DB}  # direct sound over reverberation, in dB
MAX_PHRASES = 100
_MAX_CHARACTERS = 200  # a longer phrase would take the time of many
_SNR = 35.0  # dB over white noise
_MARGIN = SAMPLE_RATE // 5  # samples of quiet at each end


def choose_phrases(commands: Sequence[Command], suspects: Sequence[str] = ()) -> list[Command]:
    """Each intent's shortest, then the suspects by text, then the intents in turn. Urgent ones lead."""
    by_intent: defaultdict[tuple[bool, str], list[Command]] = defaultdict(list)
    for command in random.Random(0).sample(commands, len(commands)):
        if len(command.text) <= _MAX_CHARACTERS:
            by_intent[not command.urgent, command.intent or ""].append(command)
    groups = [by_intent[key] for key in sorted(by_intent)]
    shortest = [min(group, key=lambda command: len(command.text)) for group in groups]
    by_text = {command.text: command for group in groups for command in group}
    named = [by_text[text] for text in dict.fromkeys(suspects) if text in by_text][: MAX_PHRASES // 4]
    in_turn = filter(None, chain.from_iterable(zip_longest(*groups)))
    return list({command.words: command for command in chain(shortest, named, in_turn)}.values())[:MAX_PHRASES]


def synthetic_trial(
    recognize: Callable[[np.ndarray], Result],
    phrases: Sequence[Command],
    voice: str,
) -> dict[str, Any]:
    """The worst phrases come first."""
    spoken = [synthesize([phrase.text for phrase in phrases], voice, variant) for variant in VOICES]
    rows: list[dict[str, Any]] = []
    for number, (phrase, *clips) in enumerate(zip(phrases, *spoken, strict=True)):
        takes = [(room, recognize(samples)) for room, samples in _in_rooms(clips, np.random.default_rng(number))]
        rows.append(_row(phrase, takes))
        advance("trying synthetic speech", len(rows), len(phrases))
    totals = {outcome: sum(row[outcome] for row in rows) for outcome in ("takes", "right", "missed", "wrong")}
    rows.sort(key=lambda row: (row["right"], not row["urgent"], -row["wrong"], row["text"]))
    return {"speech": "synthetic", "voices": list(VOICES), "rooms": list(ROOMS), **totals, "tried": rows}


def _in_rooms(clips: Sequence[np.ndarray], rng: np.random.Generator) -> Iterator[tuple[str, np.ndarray]]:
    """Each take has a simulated room of its own."""
    for clip in clips:
        padded = np.pad(clip, _MARGIN)
        for room, direct_db in ROOMS.items():
            heard = at_level(oaconvolve(padded, statistical_room(rng, direct_db))[: len(padded)], VOICE_LEVEL)
            yield room, heard + VOICE_LEVEL * ratio(-_SNR) * rng.standard_normal(len(heard), np.float32)


def _is_right(phrase: Command, result: Result) -> bool:
    """Another wording of the same meaning is right."""
    if phrase.means_its_text:
        return result.text == phrase.text
    return bool(result.text) and (result.intent, result.slots) == (phrase.intent, phrase.slots)


def _row(phrase: Command, takes: Sequence[tuple[str, Result]]) -> dict[str, Any]:
    right = Counter(room for room, result in takes if _is_right(phrase, result))
    wrong = [result for _, result in takes if result.text and not _is_right(phrase, result)]
    return {
        "text": phrase.text,
        "intent": phrase.intent,
        "slots": phrase.slots,
        "urgent": phrase.urgent,
        "takes": len(takes),
        "right": right.total(),
        "missed": sum(not result.text for _, result in takes),
        "wrong": len(wrong),
        "right_in": {room: right[room] for room in ROOMS},
        "urgent_takes": sum(result.urgent for _, result in takes if result.text),
        "heard_as": [text for text, _ in Counter(result.text for result in wrong).most_common()],
    }
