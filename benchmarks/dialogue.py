"""The alarm dialogue in a home: what talk costs a carer, and which missed calls get a question.

python benchmarks/dialogue.py [--parts talk calls answers] [--every N] [--hours H] [--en BUNDLE]

The box's prompts come back through a room at twice the voice's level. `ask_from` was chosen on other clips than
`--every 2` takes of the talk, and than `--every 3` takes of the calls. The rule for the box's own voice was set after
reading the errors of `answers` over the television.
"""

import argparse
import tempfile
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.signal import oaconvolve
from threadpoolctl import threadpool_limits

from asr_factory import Recognizer, Result, Word
from asr_factory.audio.levels import at_level
from asr_factory.audio.reading import SAMPLE_RATE, read_audio
from asr_factory.dialogue.compiling import dialogue_for
from asr_factory.dialogue.conversation import Conversation
from asr_factory.dialogue.open_question import OpenQuestion
from asr_factory.events.publisher import Publisher
from asr_factory.runtime.loading import open_bundle
from asr_factory.runtime.near_miss import NearMiss
from asr_factory.runtime.stream import PATIENCE
from asr_factory.runtime.watched_stream import WatchedStream
from common import SPEECH, print_table, seed_bundle, utterances_of
from scenes import COMMANDS, home_of

BLOCK = SAMPLE_RATE // 10
OWN_LEVEL = 0.12


class RoomSpeaker:
    """What it plays is added to what the microphone hears next."""

    fault, is_playing = None, False

    def __init__(self):
        self._rooms, self._sounding, self._count = home_of("Same room").rooms, np.zeros(0, np.float32), 0

    def check(self):
        return True

    def play(self, samples):
        self._count += 1
        self._sounding = at_level(oaconvolve(samples, self._rooms[self._count % len(self._rooms)]), OWN_LEVEL)

    def over(self, block):
        own, self._sounding = self._sounding[: len(block)], self._sounding[len(block) :]
        return (block + np.pad(own, (0, len(block) - len(own)))).clip(-1, 1)


class Box:
    """A listener with the dialogue on. `steps` has all that it did."""

    def __init__(self, bundle, recognizer):
        self.steps, self.speaker, self.stream = [], RoomSpeaker(), WatchedStream(recognizer, PATIENCE)
        self._conversation = Conversation(
            bundle, self.speaker, Publisher(), ("", ""), OpenQuestion(None), self.steps.append
        )

    def hear(self, samples):
        for first in range(0, len(samples), BLOCK):
            block = self.speaker.over(samples[first : first + BLOCK])
            self._conversation.hear(block, *self.stream.feed(block), self.stream)

    def doubt(self):
        """As if a call had nearly been heard just now."""
        words = (Word("help", self.stream.now - 1, self.stream.now - 0.7, 0.1),)
        miss = NearMiss(Result("help", "CallForHelp", confidence=0.1, words=words, urgent=True), "unclear")
        self._conversation.hear(np.zeros(0, np.float32), [], [miss], self.stream)

    def has_decided(self):
        return any(step.kind in ("raise", "dismiss") for step in self.steps)


def with_dialogue(bundle, path):
    return replace(bundle, dialogue=dialogue_for(bundle, path))


def talk(given, work):
    bundle, home = with_dialogue(open_bundle(given.en), given.en), home_of("Television")
    box = Box(bundle, Recognizer(bundle))
    for played in replace(home, background=home.background[:: given.every or 2]).background_alone():
        box.hear(played.samples)
        if box.stream.now >= 3600 * given.hours:
            break
    hours, kinds = box.stream.now / 3600, Counter(step.kind for step in box.steps)
    events = [step for step in box.steps if step.kind in ("command", "raise", "cancel")]
    yeses = sum(step.result.intent == "AnswerYes" for step in events)
    counts = (f"{count / hours:.1f} ({count})" for count in (kinds["ask"], kinds["raise"], yeses, kinds["command"]))
    taken = "; ".join(f"{step.kind}: {step.result.text} {step.result.confidence:.2f}" for step in box.steps)
    header = ["Hours of talk", "Questions per hour", "Alarms", '"Yes" events', "Other commands", "Taken for"]
    print_table(header, [(f"{hours:.2f}", *counts, taken)])


def calls(given, work):
    """Each call meets a box with no alarm and no open question, so only the first step counts."""
    bundle, clips = COMMANDS["Older speakers, urgent"].open({"en": given.en}, work, given.every or 3)
    rules, recognizer = with_dialogue(bundle, given.en).dialogue.rules, Recognizer(bundle)

    def row(place):
        stream, starts, found = WatchedStream(recognizer, PATIENCE), [], []
        for played in home_of(place).scene(iter(clips)):
            starts += [stream.now] if played.utterance else []
            results, misses = stream.feed(played.samples)
            found += [(one.words[-1].end, "alarm") for one in results if one.urgent]
            doubts = [one for one, _ in misses if one.urgent and one.confidence >= rules.ask_from]
            found += [(one.words[-1].end, "question") for one in doubts]
        spans = pairwise([*starts, stream.now])
        outcomes = Counter(min((kind for at, kind in found if a <= at < b), default="lost") for a, b in spans)
        return place, len(starts), outcomes["alarm"], outcomes["question"], outcomes["lost"]

    print_table(["Older speakers", "Calls", "Alarm at once", "Question", "Lost"], map(row, ("Next room", "Chores")))


def answers(given, work):
    """A question is forced, and a recorded word or only the television follows it."""
    bundle = with_dialogue(open_bundle(given.en), given.en)
    recognizer, words, count = Recognizer(bundle), utterances_of(SPEECH / "words/test.tsv"), 20

    def outcome(sounds):
        box = Box(bundle, recognizer)
        box.hear(next(sounds))
        box.doubt()
        while not box.has_decided():
            box.hear(next(sounds))
        step = next(step for step in box.steps if step.kind in ("raise", "dismiss"))
        return step.cause or "no"

    def spoken(word):
        clips = [(one, read_audio(one.audio).samples) for one in words if one.text == word][:count]
        played = home_of("Same room").scene(iter(clips))
        for _ in clips:
            gap, clip = next(played).samples, next(played).samples
            yield outcome(iter([gap[:SAMPLE_RATE], gap[: 2 * SAMPLE_RATE], clip, *[gap] * 9]))

    def television():
        sounds = (played.samples for played in home_of("Television").background_alone())
        return (outcome(sounds) for _ in range(count))

    cases = {'"yes"': spoken("yes"), '"no"': spoken("no"), "Only the television": television()}
    found = {name: Counter(outcomes) for name, outcomes in cases.items()}
    rows = [
        (name, own.total(), *(own[key] for key in ("yes", "no", "silence", "clear"))) for name, own in found.items()
    ]
    print_table(["After the question", "Times", "Taken for yes", "For no", "For silence", "For a call"], rows)


def main():
    parts = {part.__name__: part for part in (talk, calls, answers)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="*", choices=parts, default=list(parts))
    parser.add_argument("--every", type=int, help="take every Nth clip; by default 2 of the talk, and 3 of the calls")
    parser.add_argument("--hours", type=float, default=1.0, help="of talk, at most")
    parser.add_argument("--en", type=Path, help="a bundle in place of the default seed's")
    given = parser.parse_args()
    threadpool_limits(1)
    with tempfile.TemporaryDirectory() as folder:
        given.en = given.en or seed_bundle("en", "encoder", Path(folder))
        for name in given.parts:
            parts[name](given, Path(folder))


if __name__ == "__main__":
    main()
