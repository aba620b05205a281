import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from asr_factory.errors import InputError
from asr_factory.files.yaml_source import load_yaml


@pytest.fixture
def load(tmp_path):
    def load(text):
        (tmp_path / "a.yaml").write_text(text, encoding="utf-8")
        return load_yaml(tmp_path / "a.yaml")

    return load


def test_every_scalar_is_a_word(load):
    source = load("no: [on, off, yes, 112, 007, 1.50, 21:30, 2020-01-01, 'null', '']\nnull: ~\nb:\nc: null\n")
    words = ["on", "off", "yes", "112", "007", "1.50", "21:30", "2020-01-01", "null", ""]
    assert source.data == {"no": words, "null": None, "b": None, "c": None}


def test_lines(load):
    source = load("# title\na:\n  b:\n    - x\n    - y: 1\n      z: 2\n")
    assert [source.line_of(keys) for keys in (["a"], ["a", "b", 0], ["a", "b", 1, "z"], ["a", "b", 9])] == [2, 4, 6, 3]


def test_aliases_and_merges(load):
    assert load("a: &x {p: 1, q: 2}\nb: {q: 3, <<: *x}\n").data["b"] == {"p": "1", "q": "3"}
    assert load("<<: [{p: 1}, {p: 2, q: 2}]\n").data == {"p": "1", "q": "2"}


WORDS = st.sampled_from(["no", "null", "", "~", "1.0", "é: x", "a\nb", "- ", "#", "*a", "\\", "'\""])
TREES = st.recursive(WORDS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3))


@given(tree=TREES, flow=st.booleans())
def test_what_pyyaml_writes_is_read_back(tmp_path_factory, tree, flow):
    path = tmp_path_factory.getbasetemp() / "tree.yaml"
    path.write_text(yaml.safe_dump([tree, tree], default_flow_style=flow), "utf-8")
    assert load_yaml(path).data == [tree, tree]


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
TOWER = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(99))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3\n", ":3: the key 'a' is already on line 1"),
        ("a:\n\tb: 1\n", ":2: .*not with tabs"),
        ("a:\xa0x\nb: 1\n", ":2: .*no-break"),
        ("a: [1, 2\nb: 3\n", "not valid YAML.*from line 1"),
        ("a: 1\n---\nb: 2\n", ":3: holds a second"),
        ("a: !!python/name:str ''\n", ":1: the tag"),
        ("a: &x [*x]\n", "no finished anchor"),
        ("a: {{b}: c}\n", "a key is a list or a mapping"),
        pytest.param("[" * 5000 + "]" * 5000, "nested more than|nesting depth", id="deep"),
        (r'a: "C:\Users\me"', ":1: .*path with slashes"),
        (r'a: "data\audio"', ":1: a backslash in quotes"),
        pytest.param(f"a: &a {'x' * 10**5}\nb: [{'*a,' * 400}]", "more than [0-9,]+ characters", id="long-by-alias"),
        pytest.param(TOWER, "nested more than", id="deep-by-alias"),
        pytest.param(LAUGHS, "expands to more than", id="wide-by-alias"),
    ],
)
def test_refusals(load, text, message):
    with pytest.raises(InputError, match=message):
        load(text)
