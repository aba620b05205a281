import pytest
from hypothesis import given
from hypothesis import strategies as st
from praatio import textgrid

from asr_factory.corpus.formats import read_corpus
from asr_factory.corpus.textgrid_reading import Interval, Tier, read_tiers
from asr_factory.corpus.textgrid_writing import textgrid_text
from asr_factory.errors import InputError
from asr_factory.spec.model import CorpusSource

HEAD = '"ooTextFile" "TextGrid" 0 3 '


def save_grid(path, tiers, form="long_textgrid"):
    grid = textgrid.Textgrid()
    grid.addTier(textgrid.PointTier("clicks", [(1.0, "x")], 0, 9))
    for name, intervals in tiers.items():
        grid.addTier(textgrid.IntervalTier(name, intervals, 0, 9))
    grid.save(str(path), form, includeBlankSpaces=True)


def spans(corpus):
    return [(u.speaker, u.start, u.end, u.text) for u in corpus.utterances]


@pytest.mark.parametrize("form", ["long_textgrid", "short_textgrid"])
def test_textgrids_that_praatio_wrote(lay, form):
    root = lay({"talk.wav": ""})
    path = root / "talk.TextGrid"
    save_grid(path, {"Zoé": [(1, 2.5, 'dit "oui" ! 3')], "Bo": [(1, 2, "a\nb")], "phones": [(1, 2, "a")]}, form)
    text = path.read_text(encoding="utf-8")
    path.write_bytes(text.encode("utf-16"))
    for corpus in (read_corpus(root), read_corpus(path)):
        assert (corpus.format, spans(corpus)) == ("textgrid", [("Zoé", 1, 2.5, 'dit "oui" ! 3'), ("Bo", 1, 2, "a b")])
    assert spans(read_corpus(CorpusSource(path=path, tiers=("Bo",)))) == [("Bo", 1, 2, "a b")]
    path.write_text(text[:-30], encoding="utf-8")
    assert [(item.id, item.kind) for item in read_corpus(root).dropped] == [("talk", "malformed")]


@pytest.mark.parametrize("pause", ["", "sp", "sil", "<eps>"])
def test_an_aligners_words_are_joined_between_pauses(lay, pause):
    root = lay({"talk.wav": ""})
    save_grid(
        root / "talk.TextGrid",
        {"Bo - words": [(1, 2, "a"), (2.1, 3, "b"), (3, 5, pause), (5, 6, "c")], "silences": [(0, 1, "silent")]},
    )
    assert spans(read_corpus(root)) == [("Bo", 1, 3, "a b"), ("Bo", 5, 6, "c")]


def test_the_chronological_form(lay):
    head = (
        '"Praat chronological TextGrid text file"\n0 3 ! 2 "tiers"\n2\n"TextTier" "bell" 0 3\n"IntervalTier" "Bo" 0 3\n'
    )
    root = lay({"talk.wav": "", "talk.TextGrid": head + '2 0 1\n""\n1 0.5\n"x"\n! Bo:\n2 1 3\n"say ""a"""'})
    assert spans(read_corpus(root)) == [("Bo", 1, 3, 'say "a"')]


def test_letters_that_praat_spells_with_a_backslash(lay):
    text = r"""\?dd\e'j\a` \C,a \u""ber \ss \c<\ao \g^"""
    root = lay({"a": HEAD + f'<exists> 1 "IntervalTier" "Zo\\e\'" 0 3 1 0 3 "{text}"'})
    assert read_tiers(root / "a") == [("Zoé", [(0, 3, r"¿déjà Ça über ß čå \g^")])]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"ooBinaryFile\x08TextGrid" + bytes(20), "binary form"),
        ('"ooTextFile" "Pitch 1"', "is not a TextGrid"),
        (HEAD + "<absent>", "no tier with utterances"),
        (HEAD + '<exists> 1 "IntervalTier" "a" 0 3 1 0 1 "x"\n1 3 "uncounted"', ":2: .*by its sizes, the end"),
        (HEAD + '<exists> 1 "IntervalTier" "a" 0 3 1e99', "a number is expected"),
        ('"Praat chronological TextGrid text file" 0 3 1 "IntervalTier" "a" 0 3 2 0 1 "x"', "the number of a tier"),
    ],
)
def test_refusals(lay, content, message):
    with pytest.raises(InputError, match=message):
        read_corpus(lay({"a.wav": "", "a.TextGrid": content}) / "a.TextGrid")


LABELS = st.lists(st.sampled_from(['"', '""', "!", "\n", " ", "é", "1", "<absent>", "xmin = 2"]), max_size=4).map(
    lambda parts: "a" + "".join(parts)
)


@given(name=LABELS, labels=st.lists(LABELS, min_size=1, max_size=4))
def test_any_text_is_written_as_text(tmp_path_factory, name, labels):
    path = tmp_path_factory.getbasetemp() / "written.TextGrid"
    intervals = [Interval(place + 0.25, place + 1.0, label) for place, label in enumerate(labels)]
    path.write_text(textgrid_text([Tier(name, intervals)], 9.0), "utf-8")
    expected = [(start, end, " ".join(text.split())) for start, end, text in intervals]
    assert read_tiers(path) == [(" ".join(name.split()), expected)]


def test_praatio_reads_what_is_written_with_no_gap_or_overlap(tmp_path):
    tiers = [Tier('"Bo"', [Interval(1.5, 4.0, "b"), Interval(1.0, 2.0, 'a"'), Interval(1.6, 1.8, "inside")])]
    (tmp_path / "a").write_text(textgrid_text(tiers, 3.0), "utf-8")
    grid = textgrid.openTextgrid(str(tmp_path / "a"), includeEmptyIntervals=True)
    assert list(map(tuple, grid.getTier('"Bo"').entries)) == [(0, 1, ""), (1, 2, 'a"'), (2, 4, "b")]
