from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.corpus.utterance import Utterance
from asr_factory.phones.tags import sound_of, tag_of
from asr_factory.seeding.pool import Pool, read_pool
from asr_factory.seeding.recipe import DataSet, HeldOutPart, load_seed_recipe
from asr_factory.seeding.short_clips import cut_words
from running import manifest_rows, write_rows


def pool_of(clips, minutes=None):
    """From the number of clips, of 6 s each, by language and person."""
    utterances = [
        Utterance(f"{code}/{person}/{n}", None, f"{code}:{person}", "", seconds=6.0, corpus=f"{code}:set")
        for (code, person), count in clips.items()
        for n in range(count)
    ]
    return Pool(utterances, {}, {utterance.corpus: minutes for utterance in utterances}, {})


def test_a_draw_shares_each_corpus_minutes_evenly_among_its_speakers():
    pool = pool_of({("x", "a"): 1000, ("x", "b"): 50, ("x", "c"): 2, ("y", "d"): 500}, minutes=3)
    assert Counter(utterance.speaker for utterance in pool.draw(0)) == {"x:a": 14, "x:b": 14, "x:c": 2, "y:d": 30}


@given(st.lists(st.integers(1, 40), min_size=1, max_size=6), st.sampled_from([None, 0.1, 2, 5]), st.integers(0, 9))
def test_in_any_draw_a_speaker_gives_the_same_as_the_others_or_all_there_is(sizes, minutes, number):
    pool = pool_of({("x", person): size for person, size in enumerate(sizes)}, minutes)
    drawn = pool.draw(number)
    counts = Counter(utterance.speaker for utterance in drawn)
    even = [min(size, max(counts.values())) for size in sizes]
    assert [counts[f"x:{person}"] for person in range(len(sizes))] == pytest.approx(even, abs=1)
    assert len(set(drawn)) == len(drawn) == pytest.approx(min(sum(sizes), 10 * (minutes or 99)), abs=len(sizes))
    pool.utterances.reverse()
    assert pool.draw(number) == drawn


def test_later_draws_go_through_everything_before_they_repeat():
    pool = pool_of({("x", "a"): 40}, minutes=1)
    assert Counter(utterance for number in range(4) for utterance in pool.draw(number)) == Counter(pool.utterances)


@given(st.sets(st.tuples(st.sampled_from("xyz"), st.integers(0, 40))), st.sampled_from([0, 0.1, 0.5]))
def test_the_split_never_leaks_a_person_whatever_languages_they_recorded(others, share):
    pool = pool_of(
        dict.fromkeys([*(("x", person) for person in range(30)), ("few", 99), ("few", 98), *sorted(others)], 2)
    )
    rest, held = pool.split(HeldOutPart(languages=("z",), speakers=share))
    people = {sound_of(utterance.speaker) for utterance in held}
    assert rest.utterances == [u for u in pool.utterances if sound_of(u.speaker) not in people]
    assert {u for u in pool.utterances if tag_of(u.corpus) == "z"} <= set(held)
    languages = {tag_of(utterance.corpus) for utterance in held}
    assert "few" not in languages and ("x" in languages) == bool(share)


def test_a_speaker_of_a_test_set_is_left_out_of_every_set(speech, tmp_path):
    rows = manifest_rows(speech / "an4/train.tsv")[::12]
    write_rows(tmp_path / "en.tsv", rows)
    write_rows(tmp_path / "test.tsv", rows[:3])
    data = DataSet(name="set", path="{}.tsv", languages=("en",), credit="c", licence="l")
    changes = {"sets": (data,), "test_sets": ("test.tsv",), "held_out": HeldOutPart(speakers=0.2)}
    pool, held = read_pool(load_seed_recipe("seed").model_copy(update=changes), tmp_path, 1)
    heard = {sound_of(utterance.speaker) for utterance in [*pool.utterances, *held]}
    assert held and heard == {row["speaker"] for row in rows} - {row["speaker"] for row in rows[:3]}
    said = {phone for variants in pool.tagged_lexicon.values() for phones in variants for phone in phones} - {"sil"}
    assert {tag_of(phone) for phone in said} == {"en"} and {*said, *map(sound_of, said), "sil"} == set(pool.phones)


@given(
    st.lists(st.tuples(st.sampled_from([0, 0.05, 1]), st.sampled_from([0.1, 0.4, 2])), max_size=7), st.integers(0, 5)
)
def test_a_short_clip_holds_its_words_whole_and_nothing_of_their_neighbours(pauses_and_lengths, number):
    times = np.cumsum(pauses_and_lengths).reshape(-1, 2)
    seconds, words = times.max(initial=0) + 0.1, tuple(map(str, range(len(times))))
    whole = Utterance("u", None, "s", "", start=100.0, words=words, seconds=seconds, digest="d")
    clips = cut_words(whole, times, number)
    assert clips == cut_words(whole, times, number) and len({clip.digest for clip in clips}) == len(clips)
    assert clips or len(times) < 3 or all(length != 0.4 for _, length in pauses_and_lengths)
    for clip in clips:
        inside = np.minimum(100 + times[:, 1], clip.end) - np.maximum(100 + times[:, 0], clip.start)
        wanted = [length * (word in clip.words) for word, (_, length) in zip(words, pauses_and_lengths, strict=True)]
        np.testing.assert_allclose(np.maximum(inside, 0), wanted, atol=1e-6)
        assert 1 <= len(clip.words) <= 3 and clip.seconds == pytest.approx(clip.end - clip.start)
        assert 100 <= clip.start < clip.end <= 100 + seconds + 1e-6
