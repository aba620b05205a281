"""`seed` on a minute of real speech, which is called two languages."""

from pathlib import Path

import pytest

import asr_factory
from asr_factory.building.seeds import load_seed
from asr_factory.seeding.from_corpora import seed_from_corpora
from running import manifest_rows, write_rows


@pytest.mark.usefixtures("encoder_bundle")  # which skips without the encoder's weights
def test_the_kind_decides_what_is_shared_and_a_bundle_is_built_from_the_seed(speech, tmp_path):
    rows = manifest_rows(speech / "words" / "train.tsv")
    corpora = [(code, write_rows(tmp_path / f"{code}.tsv", rows[n::15])) for n, code in enumerate(("en", "en-gb"))]
    for kind, is_shared in (("not-merged", False), ("pooled", True)):
        seed_from_corpora(corpora, tmp_path / "my.seed", kind, jobs=1)
        model = load_seed(str(tmp_path / "my.seed")).acoustics.model
        one, other = (model.tree.roots[model.phone_index[f"{code}:s"]] for code, _ in corpora)
        assert (one == other).all() == is_shared
    (tmp_path / "g.txt").write_text("yes\nstop\nleft\n")
    report = asr_factory.build("en", tmp_path / "b", seed=tmp_path / "my.seed", grammar=tmp_path / "g.txt")
    assert report["porting"]["ported_from"]["seed"] == "untuned" and report["porting"]["licence"]
    test = write_rows(tmp_path / "t.tsv", [row for row in rows[7::15] if row["text"] in ("yes", "stop", "left")])
    assert asr_factory.evaluate(tmp_path / "b", test, threshold=0)["errors"] <= 1


@pytest.mark.parametrize(
    ("corpora", "options", "message"),
    [
        ([], {}, "no corpus"),
        ([("en", "a"), ("fr", "a")], {}, "twice"),
        ([("e:n", "a")], {}, "no language"),
        ([("en", "absent.tsv")], {"features": "mfcc"}, "absent.tsv"),
        ([("en", "a")], {"kind": "poled"}, "Did you mean 'pooled'"),
        ([("en", "a")], {"features": "plp"}, "mfcc"),
    ],
)
def test_bad_input_is_named(corpora, options, message, tmp_path):
    with pytest.raises(asr_factory.InputError, match=message):
        seed_from_corpora([(code, Path(name)) for code, name in corpora], tmp_path / "my.seed", **options)
