import io
import shutil
import subprocess
from dataclasses import replace
from itertools import product

import kaldiio
import numpy as np
import pytest

from asr_factory.acoustic.context_tree import ALONE, FINAL, INITIAL, INSIDE
from asr_factory.acoustic.model import SpeakerSpace
from asr_factory.acoustic.projection import Layer, splice
from asr_factory.audio.sliding_cmn import SlidingCmn
from asr_factory.corpus.utterance import Utterance
from asr_factory.exporting.folder import exporting_to
from asr_factory.exporting.kaldi import write_kaldi
from asr_factory.exporting.kaldi_corpus import in_kaldi_order
from asr_factory.exporting.kaldi_model import spliced_transform
from asr_factory.exporting.names import phone_symbol
from exporting import toy_bundle as toy
from exporting.programs import kaldi_on, needs_kaldi, output_of, table

ACOUSTICS = toy.acoustics()
MODEL = ACOUSTICS.model


def export(tmp_path, model=MODEL, kind="grammar"):
    with exporting_to(tmp_path / "it's $HOME", "kaldi") as folder:
        clips = [clip for clip, _ in toy.clips(MODEL)]
        write_kaldi(folder, replace(ACOUSTICS, model=model), toy.task(tmp_path, kind), clips, toy.LEXICON)
    return folder.path


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return export(tmp_path_factory.mktemp("kaldi"))


def event_map(tokens):
    """Kaldi's tree, as a function of an event."""
    kind = next(tokens)
    if kind == "NULL":
        return None
    key = int(next(tokens))
    if kind == "CE":
        return lambda _: key
    if kind == "TE":
        size, _ = int(next(tokens)), next(tokens)
        maps, _ = [event_map(tokens) for _ in range(size)], next(tokens)
        return lambda event: maps[event[key]](event)
    _, members, _ = next(tokens), set(map(int, iter(tokens.__next__, "]"))), next(tokens)
    yes, no, _ = event_map(tokens), event_map(tokens), next(tokens)
    return lambda event: (yes if event[key] in members else no)(event)


def test_the_tree_gives_our_state_in_every_context(folder):
    tree = event_map(iter((folder / "tree").read_text().split()[4:]))
    numbers = table((folder / "phones.txt").read_text("utf-8"))
    marks = {"_B": INITIAL, "_E": FINAL, "_I": INSIDE, "_S": ALONE}
    units = [
        (int(numbers[phone_symbol(name) + mark]), phone, position)
        for phone, name in enumerate(MODEL.phones)
        for mark, position in marks.items()
    ]
    neighbours = [(0, 0, 0), (int(numbers["sil"]), 0, 0), *units[::3]]
    triples = list(product(neighbours, units, neighbours))
    ours = MODEL.tree.lookup(np.array([(a[1], b[1], c[1], b[2]) for a, b, c in triples]))
    assert [[tree({0: a[0], 1: b[0], 2: c[0], -1: step}) for step in range(3)] for a, b, c in triples] == ours.tolist()


def test_alignments_name_the_states_that_made_the_frames_and_their_transitions(folder):
    text = (folder / "final.mdl").read_text()
    triples = np.array(text.split("<Triples>")[1].split("</Triples>")[0].split()[1:], int).reshape(-1, 3)
    state_of = np.repeat(triples[:, 2], 2 + ((triples[:, 0] == 1) & (triples[:, 1] == 2)))
    log_probabilities = np.array(text.split("<LogProbs>\n[")[1].split("]")[0].split(), float)
    features, alignments = kaldiio.load_scp(str(folder / "data/feats.scp")), kaldiio.load_ark(str(folder / "ali.ark"))
    for (clip, states), (key, ids) in zip(toy.clips(MODEL), alignments, strict=True):
        np.testing.assert_array_equal(features[key], clip.frames)
        assert np.mean(state_of[ids - 1] == states) > 0.97
        repeats = np.flatnonzero(np.diff(state_of[ids - 1]) == 0) + 1
        np.testing.assert_allclose(
            np.exp(log_probabilities[ids[repeats]]), MODEL.self_loop_prob[state_of[ids[repeats] - 1]], 1e-5
        )
    assert table((folder / "data/text").read_text("utf-8")) == {f"../clip%20{n}": s for n, s in enumerate(toy.SYMBOLS)}


@pytest.mark.parametrize("offsets", [(0,), (-3, 0, 1), (1, 2), (-2, -2)])
def test_a_layer_is_a_splice_and_a_matrix(offsets):
    rng = np.random.default_rng(0)
    layer, frames = Layer(offsets, rng.normal(size=(2 * len(offsets), 4)), rng.normal(size=4)), rng.normal(size=(7, 3))
    left, right, matrix = spliced_transform(layer, 3)
    spliced = splice(frames, range(-left, right + 1), np.arange(7))
    np.testing.assert_allclose(spliced @ matrix[:, :-1].T + matrix[:, -1], layer(frames), atol=1e-5)


@pytest.mark.skipif(not shutil.which("awk"), reason="awk is not on the PATH")
@pytest.mark.parametrize(("prior_frames", "loudness"), [(10, 0.05), (3, 0), (0, 0.2), (1e9, 0)])
def test_the_awk_script_is_our_normalizer(tmp_path, prior_frames, loudness):
    rng = np.random.default_rng(0)
    normalizer = SlidingCmn(rng.normal(size=6).astype(np.float32), prior_frames, loudness, 6, 2)
    script = export(tmp_path, replace(MODEL, normalizer=normalizer)) / "subtract_mean.awk"
    clips, archive = {f"%s{n}": rng.normal(5, 5, (n, 6)).astype(np.float32) for n in (20, 1, 4)}, io.BytesIO()
    kaldiio.save_ark(archive, clips, text=True)
    done = subprocess.run(["awk", "-f", script], input=b"none  [ ]\n" + archive.getvalue(), capture_output=True)
    found = dict(kaldiio.load_ark(io.BytesIO(done.stdout)))
    assert found.keys() == clips.keys()
    for key, frames in clips.items():
        np.testing.assert_allclose(found[key], normalizer(frames), atol=1e-4)


@pytest.mark.parametrize(
    ("given", "ids"),
    [
        ({"y": "b", "x": "a"}, ["x", "y"]),
        ({"y": "a", "x": "b"}, ["a-y", "b-x"]),
        ({"b-c": "a", "c": "a-b", "a": "z"}, ["a", "b-c", "c"]),  # with their speakers, two would be the same
    ],
)
def test_ids_get_their_speaker_only_where_that_gives_the_order_of_kaldi(given, ids):
    assert [u.id for u in in_kaldi_order([Utterance(key, None, speaker, "") for key, speaker in given.items()])] == ids


def test_no_word_reaches_the_script(folder):
    assert "$(id)" in (folder / "words.txt").read_text("utf-8")
    assert not any(text in (folder / "decode.sh").read_text() for text in ("$(id)", "été", "HOME"))


@needs_kaldi
def test_kaldi_scores_as_we_do_and_reads_the_alignments(folder, tmp_path):
    output_of("gmm-compute-likes", folder / "final.mdl", f"scp:{folder}/data/feats.scp", f"ark:{tmp_path}/likes")
    for (clip, _), (_, scores) in zip(toy.clips(MODEL), kaldiio.load_ark(f"{tmp_path}/likes"), strict=True):
        np.testing.assert_allclose(scores, MODEL.score(clip.features), rtol=1e-4, atol=1e-3)
    names = {number: name for name, number in table((folder / "phones.txt").read_text("utf-8")).items()}
    phones = table(output_of("ali-to-phones", folder / "final.mdl", f"ark:{folder}/ali.ark", "ark,t:-"))
    expected = ["sil", "ɑ̃_B", "a%2Db%2B_I", "%231%5FB_E", "sil", "tʃ_S", "sil"]
    assert [names[number] for number in phones["../clip%200"].split()] == expected


@needs_kaldi
@pytest.mark.parametrize("kind", ["grammar", "ngram"])
@pytest.mark.parametrize("variety", ["plain", "adapting", "layered"])
def test_kaldi_recognizes_what_the_model_says(tmp_path, kind, variety):
    directions = np.random.default_rng(0).normal(0, 0.01, (4, 6, 7)).astype(np.float32)
    changes = {
        "adapting": {"speakers": SpeakerSpace(MODEL.mixtures, directions)},
        "layered": {"layers": MODEL.layers * 2},
    }
    folder = export(tmp_path, replace(MODEL, **changes.get(variety, {})), kind)
    assert list(kaldi_on(folder, folder / "data", tmp_path / "a b").values()) == toy.SYMBOLS


@needs_kaldi
def test_decoding_never_replaces_the_transcripts(folder):
    done = subprocess.run([folder / "decode.sh", folder / "data", folder / "data"], capture_output=True, text=True)
    assert done.returncode == 2 and "would replace" in done.stderr
