import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.phones.census import Census, PhoneFacts
from asr_factory.reports.audit import audit_report
from asr_factory.reports.commands import Command, Commands
from asr_factory.reports.coverage import Donor, best_sources, percent, share_factor
from asr_factory.reports.profile import Profile, WordUse

CENSUS = Census(
    {
        "p": PhoneFacts(900, 40, ("xx", "yy"), 0.02),
        "a": PhoneFacts(5000, 60, ("xx",), 0.0),
        "ɪ": PhoneFacts(1, 1, ("yy",), 1.0),
        "s": PhoneFacts(800, 2, ("yy",), 0.1),
        "b": PhoneFacts(0, 0, (), 0.0),
    },
    {"# p a": 7, "p a #": 3, "# b a": 0},
)
SOUNDS = {"pa": ("p", "a"), "ba": ("b", "a"), "sigh": ("s", "aɪ")}
ONE = Profile("one", "One", ("p", "b", "a", "ɪ"), SOUNDS, WordUse("text", {"pa": 6, "ba": 3, "sigh": 1}))
TWO = Profile("two", "Two", ("p", "a", "m"), {}, WordUse("uniform", {}))


def audited(profile):
    (language,) = audit_report([profile], "seed", CENSUS)["languages"]
    return language, {row["phone"]: row for row in language["phones"]}


def test_coverage_is_as_worked_out_on_paper():
    report = audit_report([ONE, TWO], "seed", CENSUS)
    one, two = report["languages"]
    assert one["inventory"] == ["p", "b", "a", "ɪ", "aɪ", "s"]
    assert one["coverage"] == {"types": 66.7, "weighted": 80.0}  # of 20 tokens, 3 b and 1 aɪ lack
    assert one["covered_by"]["two"] == {"types": 33.3, "weighted": 75.0}
    assert two["covered_by"]["one"] == {"types": 66.7, "weighted": 66.7}
    assert one["triphones"]["coverage"] == {"types": 33.3, "weighted": 60.0}
    assert one["triphones"]["commonest_unseen"][:2] == ["# b a", "b a #"]
    assert two["triphones"]["coverage"] is None
    assert (report["shared"], two["unique"], report["share_factor"]) == (["p", "a"], ["m"], round(9 / 7, 2))
    assert json.loads(json.dumps(report, allow_nan=False)) == report


def test_each_phone_has_its_data_floor_and_substitute():
    language, rows = audited(ONE)
    assert [rows[phone]["status"] for phone in ("p", "s", "ɪ", "b")] == ["trained", "thin", "thin", "substituted"]
    assert (rows["b"]["substitute"]["source"], rows["aɪ"]["substitute"]["source"]) == ("p", "a ɪ")
    assert rows["p"]["substitute"] is rows["p"]["own"] is rows["b"]["seed"] is None
    assert rows["ɪ"]["seed"]["floor_factor"] == pytest.approx(4.1, abs=0.05)
    assert (rows["p"]["seed"]["floor_factor"], rows["p"]["seed"]["floored"]) == (1.0, 2.0)
    assert rows["a"]["triphones"] == {"types": 50.0, "weighted": 66.7}
    assert language["record_first"] == ["b", "aɪ", "s", "ɪ"]


def test_a_phone_that_is_like_no_other_is_missing():
    _, rows = audited(Profile("x", "X", ("a", "Q7"), {}, WordUse("uniform", {})))
    assert (rows["Q7"]["status"], rows["Q7"]["substitute"]) == ("missing", None)


def test_own_recordings_count_and_part_what_the_seed_would_merge():
    commands = Commands(tuple(Command((word,), word, None, {}, False, word) for word in ("pa", "ba")), False)
    use = WordUse("transcripts", {"pa": 1, "ba": 150}, {"pa": {"a", "z"}, "ba": set("abcdef")})
    recorded, rows = audited(Profile("x", "X", (), SOUNDS, use, commands=commands))
    assert rows["a"]["own"] == {"tokens": 151, "speakers": 7}
    assert "b" not in recorded["record_first"]
    unrecorded, _ = audited(Profile("x", "X", (), SOUNDS, ONE.use, commands=commands))
    assert unrecorded["alike"]["pairs"][0]["distance"] == 0 < recorded["alike"]["pairs"][0]["distance"]


def test_sources_rank_by_frequency_and_a_poor_one_stays_if_it_fills_a_gap():
    donors = [Donor(f"d{n}", "seed", {"a"}) for n in range(6)]
    donors += [Donor("many", "seed", {"b", "c"}), Donor("rare", "spec", {"d"}), Donor("none", "spec", {"z"})]
    found = best_sources({"a": 90, "b": 4, "c": 4, "d": 2}, donors, {"a", "b", "c"})
    assert [row["language"] for row in found] == ["d0", "d1", "d2", "d3", "d4", "rare"]
    assert found[-1]["adds"] == ["d"]


def test_nearly_all_is_not_rounded_up_to_all():
    assert (percent(99_999, 100_000), percent(3, 3)) == (99.9, 100.0)


@given(st.lists(st.sets(st.sampled_from("abcdef"), min_size=1), min_size=1, max_size=5))
def test_the_share_factor_is_the_mean_number_of_languages_of_a_phone(inventories):
    users = [sum(phone in inventory for inventory in inventories) for phone in set().union(*inventories)]
    assert share_factor(inventories) == pytest.approx(sum(users) / len(users))
