import subprocess
import sys
from collections import Counter
from html.parser import HTMLParser
from itertools import combinations

import pytest

from asr_factory.phones.census import Census, PhoneFacts
from asr_factory.reports.audit import audit_report
from asr_factory.reports.audit_page import audit_page
from asr_factory.reports.build_page import MAX_ROWS, build_page, plot_of
from asr_factory.reports.commands import Command, Commands
from asr_factory.reports.ipa_chart import CHIP, chart_of
from asr_factory.reports.profile import Profile, WordUse

MARKUP = "\"'></title></svg><script>alert(1)</script><img/src=x>{{7*7}}&amp;"


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = Counter(), [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags[tag] += 1
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def audit_with(text):
    commands = Commands(tuple(Command((w,), text, text, {text: [text]}, True, w) for w in (text, "b")), True)
    sounds, use = {text: ("a", text), "b": ("a", text)}, WordUse("transcripts", {text: 2}, {text: {"s"}})
    profiles = [Profile(text + n, text, ("p",), sounds, use, commands=commands, notes=(text,)) for n in "12"]
    return audit_page(audit_report(profiles, text, Census({"a": PhoneFacts(9, 1, (text,), 0.5)}, {})))


def build_report(text):
    totals = {"utterances": 942, "hours": 0.7, "speakers": 74, "dropped": {text: 1}}
    data = totals | {"corpora": {text: totals | {"format": text, "licence": text, "credit": text}}}
    confusions = [{"said": text, "heard": None, "count": 4}, {"said": None, "heard": text, "count": 2}]
    phones = [{"phone": text, "source": text, "distance": None, "method": method} for method in ("same", "override")]
    return {
        "made_by": text,
        "spec": {"name": text, "language": text},
        "data": data,
        "training": [{"stage": text, "states": 9, "gaussians": 20, "curve": curve} for curve in ([-9, -8], [1], [])],
        "accuracy": {"wer": 7.22, "errors": 32, "words": 443, "sentence_accuracy": 68.5, "method": text}
        | {"confusions": confusions},
        "porting": {"seed": text, "method": "bootstrap", "reason": text, "phones": phones, "data": data},
        "dropped": [{"id": text, "corpus": text, "kind": text, "reason": text}],
        "notes": [text],
    }


@pytest.mark.parametrize("page_with", [audit_with, lambda text: build_page(build_report(text))])
def test_users_text_stays_text_and_the_page_needs_nothing_else(page_with):
    html = page_with(MARKUP)
    page, harmless = Page(html), Page(page_with("qqq"))
    assert page.tags == harmless.tags
    assert Counter(name for name, _ in page.attributes) == Counter(name for name, _ in harmless.attributes)
    assert page.text.count(MARKUP) == harmless.text.count("qqq") > 15
    assert not page.tags.keys() & {"script", "link", "img", "iframe"}
    assert all(value.startswith("#") for name, value in page.attributes if name in ("href", "src"))
    assert "url(" not in html and "@import" not in html


def test_the_build_page_shows_its_report():
    text = Page(build_page(build_report("x"))).text
    assert all(fact in text for fact in ("7.22%", "42.0 min", "(deleted)", "(inserted)", "override", "20 Gaussians"))


def test_a_build_with_no_corpus_has_a_page():
    data = {"utterances": 0, "hours": 0, "speakers": 0, "dropped": {}, "corpora": {}}
    bare = build_report("x") | {"data": data, "training": [], "accuracy": None, "dropped": [], "notes": []}
    for report in (bare, bare | {"porting": None}):
        text = Page(build_page(report)).text
        assert "Not measured" in text and "No corpus" in text and "None" not in text
        assert ("Porting" in text) == bool(report["porting"])


def test_a_long_list_of_dropped_utterances_is_cut_and_says_so():
    report = build_report("x")
    page = Page(build_page(report | {"dropped": report["dropped"] * 5000}))
    assert page.tags["tr"] < MAX_ROWS + 20 and "of 5,000" in page.text


def test_a_curve_rises_on_the_page_and_skips_what_is_not_a_number():
    (left, low), (right, high) = plot_of([-5, float("nan"), -1]).points
    assert left < right and high < low


def test_the_build_page_imports_nothing_heavy():
    code = "import sys, asr_factory.reports.build_page; print(*{'panphon', 'numpy', 'numba'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""


def test_phones_stand_where_the_ipa_puts_them():
    chart = chart_of(["b", "pʰ", "p", "tʃ", "ç", "ɬ", "i", "y", "u", "ɑ̃", "aɪ", "AH0"])
    assert chart.consonants["plosive"]["bilabial"] == ["p", "pʰ", "b"]
    assert chart.consonants["affricate"]["postalveolar"] == ["tʃ"]
    assert chart.consonants["fricative"]["palatal"] == ["ç"]
    assert chart.consonants["lateral fricative"]["alveolar"] == ["ɬ"]
    at = {vowel.phone: vowel for vowel in chart.vowels}
    assert at["i"].x < at["y"].x < at["u"].x and at["u"].y < at["ɑ̃"].y
    assert chart.others == ["AH0", "aɪ"]


def test_crowded_vowels_neither_overlap_nor_leave_the_chart():
    phones = [letter + mark for letter in "iyɨʉɯuɪʏʊeøɘɵɤoəɛœɜɞʌɔæɐaɶɑɒ" for mark in ("", "ː", "̃", "̃ː")]
    chart = chart_of(phones)
    assert sorted(vowel.phone for vowel in chart.vowels) == sorted(phones)
    assert all(a.y != b.y or abs(a.x - b.x) > CHIP - 1 for a, b in combinations(chart.vowels, 2))
    assert all(CHIP / 2 < vowel.x - chart.box[0] < chart.box[1] - CHIP / 2 for vowel in chart.vowels)
