from collections import Counter

from asr_factory.prompting.pool import Sentence
from asr_factory.prompting.sharing import speakers_share

POOL = [Sentence(f"{p}{n}", (f"{p}{n}",), Counter({p: 2, "a": 2}), n) for p in "bcd" for n in range(10)]


def share(speaker, count=15, weak="d"):
    lack = dict.fromkeys("abcd", 0.0) | {weak: 1.0}
    return [sentence.text for sentence in speakers_share(POOL, lack, count, speaker)]


def test_all_say_every_phone_and_no_other_sentence_comes_twice_before_all_are_read():
    shares = [share(speaker) for speaker in range(1, 5)]
    assert all(own[:10] == shares[0][:10] for own in shares) and {text[0] for text in shares[0][:10]} == set("bcd")
    assert sorted([*shares[0][:10], *(text for own in shares for text in own[10:])]) == [s.text for s in POOL]
    assert share(5) == shares[0] and len(set(share(7, count=99))) == len(POOL)


def test_the_weakest_phone_is_read_first():
    assert [{text[0] for text in share(1, weak=weak)[10:]} for weak in "bd"] == [{"b"}, {"d"}]
