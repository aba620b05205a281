from collections import Counter

import pytest

from asr_factory import InputError
from asr_factory.building.seeds import SHIPPED, load_seed, seed_folds
from asr_factory.phones.folds import folds_from_json, folds_to_json
from asr_factory.seeding.pool import folds_of


def test_a_fold_has_its_counts_and_the_rule_that_caused_it():
    heard = {"a": Counter(x=99), "bː": Counter(x=2, y=1), "aɪ": Counter(x=300, y=300), "p": Counter(x=99)}
    folds = folds_of(heard, ["a", "b", "ɪ"])
    assert folds["bː"] == ("b", 3, 2, "a phone needs 40 tokens")
    assert folds["aɪ"] == ("a ɪ", 600, 2, "a diphthong or an affricate needs 20 speakers")
    assert "a" not in folds and "other speech" in folds["p"].reason
    assert folds_from_json(folds_to_json(folds)) == folds


@pytest.mark.parametrize("name", SHIPPED)
def test_the_shipped_folds_fit_their_seed(name):
    folds, sounds = seed_folds(name), set(load_seed(name).sounds)
    assert folds and not sounds.intersection(folds)
    assert sounds.issuperset(phone for fold in folds.values() for phone in fold.into.split())


def test_a_seed_without_the_file_has_no_folds_and_a_damaged_one_is_named(tmp_path):
    assert seed_folds(str(tmp_path / "own.seed")) == {}
    (tmp_path / "own.folds.json").write_text('{"a": 1}')
    with pytest.raises(InputError, match=r"own\.folds\.json"):
        seed_folds(str(tmp_path / "own.seed"))
