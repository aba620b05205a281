from hypothesis import given
from hypothesis import strategies as st

from asr_factory.corpus.splitting import split_by_speaker
from asr_factory.corpus.utterance import Utterance


def spoken_by(speakers):
    return [Utterance(str(index), None, str(speaker), "", seconds=1.0) for index, speaker in enumerate(speakers)]


@given(st.lists(st.integers(0, 6), max_size=30), st.floats(0.01, 0.99), st.integers(0, 9))
def test_a_split_shares_no_speaker_and_loses_nothing(speakers, share, seed):
    utterances = spoken_by(speakers)
    rest, held = split_by_speaker(utterances, share, seed)
    assert not {u.speaker for u in rest} & {u.speaker for u in held}
    assert sorted(rest + held, key=lambda u: int(u.id)) == utterances
    assert (bool(rest), bool(held)) == (bool(speakers), len(set(speakers)) > 1)
    assert set(split_by_speaker(utterances[::-1], share, seed)[1]) == set(held)


def test_the_share_is_met_and_a_dominant_voice_stays():
    utterances = spoken_by(["main"] * 100 + list(range(50)) * 2)
    splits = [split_by_speaker(utterances, 0.1, seed)[1] for seed in range(5)]
    assert [len(held) for held in splits] == [20] * 5
    assert len({frozenset(held) for held in splits}) == 5
    assert split_by_speaker(utterances, 0)[1] == []
