import json
import re
from pathlib import Path

import jsonschema
import pytest
import yaml

from asr_factory.errors import InputError
from asr_factory.files.shipped import shipped
from asr_factory.lm.intent_schema import IntentsFile
from asr_factory.spec.filters import Filters
from asr_factory.spec.loading import load_extending, load_spec, shipped_names
from asr_factory.spec.model import Spec
from asr_factory.spec.schema import SCHEMA_PATH, schema_text
from asr_factory.spec.validation import StrictModel
from asr_factory.training.recipe import Recipe

BASE = "language: no\nvoice: nb\n"
DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture
def write(tmp_path):
    def write(text, name="own.yaml"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize("code", shipped_names(shipped("languages")))
def test_a_shipped_spec_can_be_extended_from_anywhere(write, code):
    spec = load_spec(write(f"extends: {code}\ntext:\n  # nothing yet\ncorpora:\n"))
    assert spec == load_spec(code)
    assert spec.language == code
    assert spec.phones.lexicon.is_file()


def test_a_chain_merges_deeply_and_keeps_each_path_with_its_file(write, tmp_path):
    first = "lexicon: words.txt\nrecipe: quick.yaml\ncorpora: [old]\nfilters: {min_age: 60, max_age: 90}\n"
    write(BASE + first, "base/first.yaml")
    write("extends: first.yaml\nfilters: {max_age: 80, min_snr: null}\nseed: mfcc\n", "base/second.yaml")
    spec = load_spec(write("extends: base\\second.yaml\ncorpora:\n  - a.tsv\n  - {path: ../b, columns: {age: 70}}\n"))
    assert spec.language == "no"
    assert (spec.filters.min_age, spec.filters.max_age, spec.filters.min_snr) == (60, 80, None)
    assert (spec.lexicon, spec.recipe, spec.seed) == (
        tmp_path / "base/words.txt",
        f"{tmp_path}/base/quick.yaml",
        "mfcc",
    )
    assert [corpus.path for corpus in spec.corpora] == [tmp_path / "a.tsv", tmp_path.parent / "b"]


def test_null_takes_back_an_inherited_section(write):
    write(BASE + "filters: {min_age: 60}\n", "base.yaml")
    assert load_spec(write("extends: base.yaml\nfilters: null\n")).filters == Filters()


def test_an_own_language_model_replaces_the_inherited_one(write, tmp_path):
    write(BASE + "grammar: commands.txt\n", "base.yaml")
    spec = load_spec(write("extends: base.yaml\nlm: big.arpa\n"))
    assert (spec.grammar, spec.lm) == (None, tmp_path / "big.arpa")


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("corpra: []", 3, "unknown key 'corpra'. Did you mean 'corpora'"),
        ("extend: en", 3, "Did you mean 'extends'"),
        ("filters:\n  min_age: 3\n  min_snrr: 3", 5, "in filters. Did you mean 'min_snr'"),
        ("min_age: 60", 3, "Indent it under 'filters'"),
        ("filters:\n  lm_order: 2", 4, "top level"),
        ("corpora:\n  - a\n  - path: b\n    license: CC0", 6, r"corpora\[1\]. Did you mean 'licence'"),
        ("corpora:\n  - pth: b", 4, "Did you mean 'path'"),
        ("corpora:\n  - name: b", 4, "'path' is missing"),
        ("corpora:\n  - path: b\n    format: commonvoice", 5, "Did you mean 'common-voice'"),
        ("corpora: a.tsv", 3, "Write a list"),
        ("filters:\n  min_seconds: 2 s", 4, "cannot be '2 s'. Write a number"),
        ("filters:\n  min_snr: nan", 4, "finite"),
        ("filters:\n  max_clipping: 5", 4, "less than or equal to 1"),
        ("filters:\n  min_age: 70\n  max_age: 60", 5, "less than min_age"),
        ("filters:\n  columns:\n    accent: {kep: [a]}", 5, "Did you mean 'keep'"),
        ("grammar_as_ngram: perhaps", 3, "true or false"),
        ("grammar: a.txt\nlm: b.arpa", 4, "Keep one"),
    ],
)
def test_an_error_names_the_file_and_line_where_it_stands(write, text, line, message):
    base = write(BASE + text + "\n", "base.yaml")
    with pytest.raises(InputError, match=message) as caught:
        load_spec(write("extends: base.yaml\nname: Own\nfilters: {keep_unknown: yes}\n"))
    assert (caught.value.source, caught.value.line) == (base, line)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("- a\n", "does not hold"),
        ("language: xx\n", "'voice' is missing"),
        ("name: a\nextends: fra\n", ":2: .*Did you mean 'fr'"),
        ("extends: [en, fr]\n", "one name"),
        ("extends: other.yaml\n", "circle: own.yaml -> other.yaml -> own.yaml"),
    ],
)
def test_a_file_that_is_no_spec(write, text, message):
    write("extends: ./own.yaml\n", "other.yaml")
    with pytest.raises(InputError, match=message):
        load_spec(write(text))


@pytest.mark.parametrize("line", ["voice: Swiss German", "language: Swiss German", f"voice: {'x' * 200}"])
def test_a_code_is_one_short_word(tmp_path, line):
    (tmp_path / "a.yaml").write_text(f"extends: en\n{line}\n")
    with pytest.raises(InputError, match=r"a.yaml:2: .*(one word|at most 100)"):
        load_spec(tmp_path / "a.yaml")


def test_an_unknown_code():
    with pytest.raises(InputError, match="Did you mean 'nl'"):
        load_spec("NL")


def test_other_kinds_of_file_can_extend_too(write, tmp_path):
    class Schedule(StrictModel):
        passes: int
        sizes: dict[str, int]

    write("passes: 3\nsizes: {a: 1, b: 2}\n", "shipped/plain.yaml")
    own = write("extends: plain\nsizes: {b: 5}\n")
    assert load_extending(own, Schedule, tmp_path / "shipped") == Schedule(passes=3, sizes={"a": 1, "b": 5})


def test_the_card_form_has_no_folders(write):
    text = "extends: en\nseed: x/a.bundle\nrecipe: x/r.yaml\ncorpora: [{path: x/a.tsv, filters: {gender: female}}]\n"
    card = json.loads(json.dumps(load_spec(write(text)).to_json()))
    assert (card["seed"], card["recipe"], card["corpora"][0]["path"]) == ("a.bundle", "r.yaml", "a.tsv")
    assert card["corpora"][0]["filters"] == {"gender": ["female"]}
    assert not re.search(r'"/\w+/', json.dumps(card))


def test_the_published_schema_is_current():
    assert SCHEMA_PATH.read_text(encoding="utf-8") == schema_text(), "run: python -m asr_factory.spec.schema"


def test_the_documented_example_loads_and_fits_the_schema(write):
    example = re.search(r"```yaml\n(.*?)```", (DOCS / "reference/specs.md").read_text("utf-8"), re.DOTALL)[1]
    assert len(load_spec(write(example)).corpora) == 3
    validator = jsonschema.Draft202012Validator(json.loads(schema_text()))
    validator.validate(yaml.safe_load(example))
    for wrong in ({"extends": "en", "corpra": []}, {"language": "xx"}, {"extends": "en", "lm_order": 0}):
        assert not validator.is_valid(wrong)


@pytest.mark.parametrize("model", [Spec, Recipe, IntentsFile])
def test_every_key_is_documented(model):
    schema = model.model_json_schema()
    sections = [schema, *schema["$defs"].values()]
    assert [key for own in sections for key, field in own["properties"].items() if not field.get("description")] == []
