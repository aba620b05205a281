"""Each limit is lowered and passed. benchmarks/sizes.py passes the real ones, under a cap on memory and time."""

import gzip
import json

import pytest

from asr_factory.errors import InputError
from asr_factory.lm import limits
from asr_factory.lm.jsgf.writing import jsgf_lines
from asr_factory.lm.sources import from_arpa, from_grammar, from_text
from lm.graph_probes import normalize


def intents(template, slots=None, **rest):
    return json.dumps({"intents": {"A": {"data": [{"sentences": [template], "slots": slots or {}}]}}, **rest})


def doubling(last, times):
    return {f"r{n}": f"<r{n + 1}><r{n + 1}>" for n in range(times)} | {f"r{times}": last}


def arpa(*sections):
    """The header promises too little, so the lines themselves must be counted."""
    lines = [f"\\{n}-grams:\n" + "".join(f"-1 {gram}\n" for gram in grams) for n, grams in enumerate(sections, 1)]
    return "\\data\\\nngram 1=1\n" + "".join(lines) + "\\end\\\n"


WORDS = [f"w{n}" for n in range(1500)]
EXCESSIVE = {
    "phrase bytes": ("MAX_GRAMMAR_BYTES", "a.txt", "\n".join(WORDS)),
    "phrase lines": ("MAX_PARTS", "a.txt", "\n".join(WORDS)),
    "phrase words": ("MAX_WORDS", "a.txt", "\n".join(WORDS)),
    "long phrase": ("MAX_STATES", "a.txt", " ".join(WORDS)),
    "JSGF bytes": ("MAX_GRAMMAR_BYTES", "a.gram", "public <a> = x;" + " " * 1000),
    "JSGF tokens": ("MAX_PARTS", "a.gram", f"public <a> = {' '.join(WORDS)};"),
    "optional words": ("MAX_STEPS", "a.gram", f"public <a> = [{'] ['.join(WORDS[:90])}];"),
    "ranges": ("MAX_PARTS", "a.yml", intents("{1..200:a} {1..200:b} {1..200:c}")),
    "slot text": ("MAX_PARTS", "a.yml", intents("{a:b} {a:c}", lists={"a": {"values": ["x " * 6000]}})),
    "wordings": ("MAX_PARTS", "a.yml", intents("{a}", lists={"a": {"values": ["(a|b) " * 10]}})),
    "doubling": ("MAX_STATES", "a.yml", intents("<r0>", expansion_rules=doubling("go ", 60))),
    "joined ranges": ("MAX_JOINED_TEXTS", "a.yml", intents("{1..99:h}h{1..99:m}")),
    "doubling word": ("MAX_STEPS", "a.yml", intents("<r0>", expansion_rules=doubling("go" * 500, 6))),
    "empty choices": ("MAX_STEPS", "a.yml", intents("<r0>", expansion_rules=doubling("|" * 100, 60))),
    "n-gram words": ("MAX_WORDS", "a.arpa", arpa(WORDS)),
    "words of bigrams": ("MAX_WORDS", "a.arpa", arpa(["a"], [f"a {word}" for word in WORDS])),
    "n-grams": ("MAX_NGRAMS", "a.arpa", arpa(WORDS)),
    "long n-grams": ("MAX_NGRAM_WORDS", "a.arpa", arpa(["a"], [], [f"a a {word}" for word in WORDS[:500]])),
    "n-gram bytes": ("MAX_ARPA_BYTES", "a.arpa", arpa(WORDS)),
    "text bytes": ("MAX_TEXT_BYTES", "a.text", " ".join(WORDS)),
    "text words": ("MAX_WORDS", "a.text", " ".join(WORDS)),
}


@pytest.mark.parametrize("case", EXCESSIVE)
def test_a_file_past_a_limit_is_refused_with_that_limit(tmp_path, monkeypatch, case):
    limit, name, content = EXCESSIVE[case]
    monkeypatch.setattr(limits, limit, 1000)
    (path := tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=r"more than (the limit of )?\d,\d00 |steps") as caught:
        {".arpa": from_arpa, ".text": from_text}.get(path.suffix, from_grammar)(path, normalize)
    assert caught.value.source == path


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        pytest.param(gzip.compress(arpa(["a" + " " * 5_000_000]).encode()), "bytes", id="expansion"),
        pytest.param(arpa(["a " * 1_500_000]).encode(), "line that is too long", id="line"),
        pytest.param(gzip.compress(b"\\data\\\nngram 3=99000000\n"), "n-grams. Prune", id="header"),
        pytest.param(arpa(["a"], *[[]] * 16).encode(), "order above", id="order"),
    ],
)
def test_an_ngram_is_refused_before_it_is_unpacked_or_cut_up(tmp_path, content, cause):
    (tmp_path / "a.arpa").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        from_arpa(tmp_path / "a.arpa", normalize)


def test_a_higher_order_allows_less_text(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_NGRAM_WORDS", 10_000)
    (path := tmp_path / "a.txt").write_text(" ".join(WORDS))
    assert from_text(path, normalize, 3).graph.words
    with pytest.raises(InputError, match="1,000 words for an n-gram of order 4"):
        from_text(path, normalize, 4)


def test_imports_end(tmp_path):
    for number in range(limits.MAX_JSGF_FILES + 1):
        (tmp_path / f"g{number}.gram").write_text(f"import <g{number + 1}.*>; public <a> = x;")
    with pytest.raises(InputError, match="100 files"):
        from_grammar(tmp_path / "g0.gram", normalize)


def test_sampling_and_writing_a_grammar_end(tmp_path, monkeypatch):
    slots = dict.fromkeys(WORDS[:25], "none")
    template = " ".join(f"[{word} {{a:{word}}}]" for word in slots)
    (path := tmp_path / "a.yml").write_text(intents(template, slots, lists={"a": {"values": ["x"]}}))
    monkeypatch.setattr(limits, "MAX_SAMPLED_WORDS", 1000)
    monkeypatch.setattr(limits, "MAX_STEPS", 10_000)
    model = from_grammar(path, normalize)
    with pytest.raises(InputError, match="1,000 words"):
        from_grammar(path, normalize, as_ngram=True)
    with pytest.raises(InputError, match="steps to be written"):
        list(jsgf_lines(model.meanings, set(model.graph.words)))
