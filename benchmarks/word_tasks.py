"""The tasks on which learning words from examples is measured. A label says nothing about its word's sound."""

import random
import string

from asr_factory.corpus.splitting import shuffle_key
from common import SPEECH, utterances_of

TASKS = {
    "words": "`words`, other speakers",
    "digits-own": "`digits`, one speaker's own takes",
    "digits-others": "`digits`, leaving one speaker out",
}
EXAMPLES = (1, 3, 10)
DRAWS = 5
_OWN_TESTS = 5  # of a speaker's 15 takes of a digit


def tasks(name, examples, draws=DRAWS):
    """Yields (`examples` utterances for each label, [(label, utterance to test on)]).

    A draw of a digits task yields once for each speaker. In a draw, fewer examples are a subset of more, and the
    tests are the same. Settings are chosen on the task `tuning`: `words/train.tsv`, halved by speaker in each draw.
    """
    for draw in range(draws):
        for part, (pool, tests) in enumerate(_SPLITS[name](draw)):
            chance = random.Random(f"{name} {draw} {part}")
            labels = {text: "".join(chance.choices(string.ascii_lowercase, k=8)) for text in _by_text(pool)}
            takes = {labels[text]: chance.sample(own, len(own))[:examples] for text, own in _by_text(pool).items()}
            yield dict(sorted(takes.items())), [(labels[u.text], u) for u in tests]


def _by_text(utterances):
    return {text: [u for u in utterances if u.text == text] for text in sorted({u.text for u in utterances})}


def _words(draw):
    yield utterances_of(SPEECH / "words" / "train.tsv"), utterances_of(SPEECH / "words" / "test.tsv")


def _tuning(draw):
    everything = utterances_of(SPEECH / "words" / "train.tsv")
    speakers = sorted({u.speaker for u in everything}, key=lambda speaker: shuffle_key(f"{draw} {speaker}"))
    held = set(speakers[::2])
    yield [u for u in everything if u.speaker not in held], [u for u in everything if u.speaker in held]


def _digit_speakers():
    everything = utterances_of(SPEECH / "digits" / "all.tsv")
    for speaker in sorted({u.speaker for u in everything}):
        yield [u for u in everything if u.speaker == speaker], [u for u in everything if u.speaker != speaker]


def _digits_own(draw):
    for own, _ in _digit_speakers():
        takes = _by_text(sorted(own, key=lambda u: shuffle_key(f"{draw} {u.id}"))).values()
        yield [u for same in takes for u in same[_OWN_TESTS:]], [u for same in takes for u in same[:_OWN_TESTS]]


def _digits_others(draw):
    for own, others in _digit_speakers():
        yield others, own


_SPLITS = {"words": _words, "digits-own": _digits_own, "digits-others": _digits_others, "tuning": _tuning}
