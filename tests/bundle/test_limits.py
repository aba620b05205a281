"""Small files that describe much are refused before anything large is made of them."""

import itertools
import resource
import struct
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import asr_factory
from asr_factory import InputError
from asr_factory.acoustic.context_tree import ContextTree, monophone_tree
from asr_factory.acoustic.diag_gmms import DiagGmms
from asr_factory.bundle import limits
from asr_factory.bundle.bundle import bundle_to_parts, load_bundle, save_bundle
from asr_factory.bundle.container import read_parts, write_parts
from asr_factory.search.vocabulary import PronunciationProbs, Variant
from asr_factory.search.word_graph import WordGraph

FOLDER = Path(__file__).parent.parent / "formats" / "1"
STORED = load_bundle(FOLDER / "cepstra.bundle")
PLAIN = replace(STORED, learned=None, acoustics=replace(STORED.acoustics, usage=PronunciationProbs()))
PHONES = PLAIN.acoustics.model.phones[1:]


def with_tree(tree, phones=None, gaussians=1):
    model, count = PLAIN.acoustics.model.unadapted, tree.states * gaussians
    layer = replace(model.layers[0], weight=model.layers[0].weight[:, :1], bias=model.layers[0].bias[:1])
    ones, halves = np.ones((count, 1), "f"), np.full(tree.states, 0.5, "f")
    mixtures = DiagGmms(np.arange(0, count + 1, gaussians, dtype="i"), ones[:, 0] / gaussians, ones, ones)
    changes = {"layers": (layer,), "tree": tree, "mixtures": mixtures, "self_loop_prob": halves, "tokens": halves}
    model = replace(model, phones=phones or model.phones, floored=None, **changes)
    return replace(PLAIN, acoustics=replace(PLAIN.acoustics, model=model))


def chain_of_questions(nodes):
    roots = monophone_tree(len(PHONES) + 1, 1).roots
    children = np.stack([np.arange(1, nodes + 1), ~(len(roots) + np.arange(nodes))], axis=1).astype("i")
    children[-1, 0], roots[-1] = roots[-1, 0], 0
    return ContextTree(roots, np.zeros(nodes, "i"), np.zeros((nodes, len(roots)), bool), children)


def saying(lexicon, bundle=PLAIN, states=1):
    """Any word in any state."""
    arcs, weights = np.tile(np.arange(len(lexicon), dtype="i"), states), np.zeros(states, "f")
    first, none = np.arange(0, len(arcs) + 1, len(lexicon), dtype="i"), np.full(states, -1, "i")
    graph = WordGraph(tuple(lexicon), first, arcs, 0 * arcs, np.zeros(len(arcs), "f"), none, weights, weights)
    vocabulary = {word: tuple(map(Variant, variants)) for word, variants in lexicon.items()}
    return replace(bundle, task=replace(bundle.task, graph=graph, vocabulary=vocabulary, meanings=None))


def with_layers(*widths):
    model, sizes = PLAIN.acoustics.model, itertools.pairwise([1, *widths])
    layers = [replace(model.layers[0], offsets=(0,), weight=np.ones(s, "f"), bias=np.ones(s[1], "f")) for s in sizes]
    return replace(PLAIN, acoustics=replace(PLAIN.acoustics, model=replace(model, layers=tuple(layers))))


def words_of_one_phone():
    phones = [f"p{number}" for number in range(900)]
    return saying({phone: [(phone,)] for phone in phones}, with_tree(monophone_tree(901, 1), ("sil", *phones)))


def long_learned_words():
    words = tuple(replace(word, pronunciations=(PHONES * 5,) * 50) for word in STORED.learned.words)
    bundle = with_tree(monophone_tree(len(PHONES) + 1, 2), gaussians=300)
    return replace(bundle, learned=replace(STORED.learned, words=words))


TOO_MUCH = {
    "states": lambda: with_tree(chain_of_questions(limits.MAX_STATES)),
    "questions in a row": lambda: with_tree(chain_of_questions(1000)),
    "layers": lambda: with_layers(*[12] * 33),
    "units in a layer": lambda: with_layers(60_000, 1),
    "dimensions": lambda: with_layers(1000),
    "characters in one item": lambda: saying({"a" * 20_000: [PHONES]}),
    "pronunciations of 'a'": lambda: saying({"a": [PHONES] * 101}),
    "different first or last phones": lambda: saying({"a": [(phone,) for phone in PHONES]}),
    "arcs in its search": lambda: saying({str(number): [PHONES[:1]] * 100 for number in range(101)}, states=10_000),
    "nodes and contexts": words_of_one_phone,
    "Gaussians in the models of its learned words": long_learned_words,
}


def archive(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        new.writestr("asr-factory", b"")
        new.writestr("manifest.json", '{"kind": "asr-factory bundle", "format": 1, "sha256": {}}')
        for name, content in members.items():
            new.writestr(name, content)
    return path.read_bytes()


def oversized_files(folder):
    """Each is named by its cause."""
    archive(folder / "bytes packed into", {"x.npy": bytes(30 << 20)})
    archive(folder / "parts", {f"{number}.json": b"" for number in range(limits.MAX_PARTS + 1)})
    small = archive(folder / "small", {"x.npy": b""})
    entry, end = small.rindex(b"PK\1\2"), small.rindex(b"PK\5\6")
    (folder / "bytes when unpacked").write_bytes(small[: entry + 24] + struct.pack("<I", 3 << 30) + small[entry + 28 :])
    more = small[entry:end] * 100_000
    size = struct.pack("<I", end - small.index(b"PK\1\2") + len(more))
    (folder / "bytes of names").write_bytes(small[:end] + more + small[end : end + 12] + size + small[end + 16 :])
    return ["bytes packed into", "parts", "bytes when unpacked", "bytes of names"]


LOAD_EACH = """
import sys, asr_factory
for name in sys.argv[1:]:
    try:
        asr_factory.load(name)
    except asr_factory.InputError as error:
        print(error.cause)
"""


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (600 << 20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (30, 30))


def test_each_is_refused_under_a_cap_on_memory_and_time(tmp_path, monkeypatch):
    for cause, make in TOO_MUCH.items():
        write_parts(tmp_path / cause, bundle_to_parts(make()))
    causes = [*TOO_MUCH, *oversized_files(tmp_path)]
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    said = subprocess.check_output(
        [sys.executable, "-c", LOAD_EACH, *causes], cwd=tmp_path, text=True, preexec_fn=capped
    )
    for cause, line in zip(causes, said.splitlines(), strict=True):
        assert cause in line and "the limit is" in line


@pytest.mark.parametrize(
    "limit",
    ["BYTES", "PARTS", "JSON_BYTES", "JSON_VALUES", "PHONES", "GAUSSIANS", "EXAMPLE_NUMBERS", "NETWORK_SIZE"],
)
def test_what_is_past_a_limit_is_neither_loaded_nor_saved(limit, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, f"MAX_{limit}", 10)
    with pytest.raises(InputError, match=r"cepstra.bundle: has [\d,]+ .*, and the limit is"):
        load_bundle(FOLDER / "cepstra.bundle")
    with pytest.raises(InputError, match=r"b: would have [\d,]+ .*, and the limit is"):
        save_bundle(STORED, tmp_path / "b")
    assert not list(tmp_path.iterdir())


def test_parts_that_would_pack_too_well_are_stored_as_they_are(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FREE_BYTES", 0)
    write_parts(tmp_path / "b", parts := {"zeros": np.zeros(100_000, "i")})
    np.testing.assert_equal(read_parts(tmp_path / "b"), parts)


def test_a_strangers_lexicon_is_held_to_the_limits_under_another_grammar(tmp_path):
    entries = {"help": [" ".join(phones) for phones in itertools.product(PHONES[:5], repeat=3)]}
    write_parts(tmp_path / "b", bundle_to_parts(replace(PLAIN, language=PLAIN.language | {"overrides": entries})))
    with pytest.raises(InputError, match="pronunciations of 'help', and the limit"):
        asr_factory.load(tmp_path / "b", grammar=FOLDER / "sentences.txt")


def test_a_search_that_prunes_too_little_is_given_up(monkeypatch):
    monkeypatch.setattr("asr_factory.search.beam._SPARE_ENDS", 0)
    monkeypatch.setattr("asr_factory.search.beam._MOST_ENDS_PER_FRAME", 50)
    assert asr_factory.Recognizer(STORED).recognize(FOLDER / "water.flac").text == "water"
    bundle = saying({str(number): [PHONES[:2]] for number in range(300)})
    settings = replace(bundle.acoustics.settings, beam=100, word_beam=100)
    recognizer = asr_factory.Recognizer(replace(bundle, acoustics=replace(bundle.acoustics, settings=settings)))
    with pytest.raises(InputError, match=r"word ends.*narrower beams"):
        recognizer.recognize(FOLDER / "water.flac")
