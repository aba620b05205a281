"""The figures on strangers mean something only while the shipped seeds have heard none of the tests."""

import re

from asr_factory.seeding.recipe import load_seed_recipe

RECIPE = load_seed_recipe("seed")
TRAINED = {data.path.format(code) for data in RECIPE.sets for code in data.languages}


def sets_by_verdict(speech):
    """The table in the recordings' README: for each answer to "Train the seed on it?", the folders."""
    verdicts = {}
    for line in (speech / "README.md").read_text("utf-8").partition("## ")[0].splitlines():
        if line.startswith("| `"):
            names, _, _, verdict = (cell.strip(" *") for cell in line.split("|")[1:5])
            folders, languages = re.findall("`(.*?)`", names), re.sub("`.*?`|,", "", names).split()
            verdicts.setdefault(verdict, set()).update([folders[0] + code for code in languages] or folders)
    return verdicts


def test_the_seeds_train_on_the_allowed_sets_and_on_no_others(speech):
    verdicts = sets_by_verdict(speech)
    whole = {name if "/" in name else f"{name}/all.tsv" for name in verdicts["yes"]}
    assert whole | {f"{name}/train.tsv" for name in verdicts["`train`"] - {"dutch"}} == TRAINED  # it is GPL-2 only
    assert all((speech / path).exists() for path in TRAINED)
    assert verdicts[f"ids `{RECIPE.noises.id_prefix}…` only; `2-…` are the test"] == {RECIPE.noises.path.split("/")[0]}


def test_the_speakers_of_every_test_on_strangers_are_left_out(speech):
    tests = {name for name in sets_by_verdict(speech)["never"] if name.startswith("common-voice/")}
    assert tests and tests <= set(RECIPE.test_sets)


def test_every_set_is_credited_and_the_held_out_languages_are_in_the_pool():
    assert all(data.credit and data.licence for data in (*RECIPE.sets, RECIPE.noises))
    assert set(RECIPE.held_out.languages) < {code for data in RECIPE.sets for code in data.languages}
