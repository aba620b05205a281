import json
from types import SimpleNamespace

import numpy as np
import pytest

import asr_factory
from asr_factory.building.seeds import SHIPPED
from asr_factory.evaluation import expected_errors as fitting
from asr_factory.evaluation import synthetic_trial as trying
from asr_factory.evaluation.seed_coverage import MEASURES
from asr_factory.evaluation.synthesis import synthesize
from asr_factory.files.shipped import shipped
from asr_factory.reports import verdict
from asr_factory.reports.build_page import build_page
from asr_factory.reports.commands import Command

GRAMMAR = """
language: en
intents:
  Alarm: {urgent: true, data: [{sentences: ["fire", "call the nurse"]}]}
  Shopping: {data: [{sentences: ["call the purse"]}]}
  Lights: {data: [{sentences: ["switch on the kitchen light"]}]}
"""


def languages(count, slope, seed=0):
    rng = np.random.default_rng(seed)
    rows = [dict(zip(MEASURES, rng.uniform(60, 100, 3), strict=True)) for _ in range(count)]
    return [row | {"wer": 15 * np.exp(slope * (row["phones"] - 80) + rng.normal(0, 0.2))} for row in rows]


def test_a_planted_dependence_is_found_and_its_range_holds_new_languages_at_its_level():
    fit = fitting.best_fit(languages(200, -0.04))
    assert fit.measure == "phones" and fit.slope == pytest.approx(-0.04, abs=0.004)
    held = [low <= row["wer"] <= high for row in languages(1000, -0.04, seed=1) for low, high in [fit.interval(row)]]
    assert np.mean(held) == pytest.approx(fitting.LEVEL, abs=0.04)


def test_a_left_out_language_has_no_say_in_its_own_range():
    rows = languages(8, -0.04)
    before, after = (fitting.left_out_intervals(own) for own in (rows, [rows[0] | {"wer": 99}, *rows[1:]]))
    assert before[0] == after[0] and before[1] != after[1]


def test_coverage_that_predicts_nothing_is_said_to(tmp_path, monkeypatch):
    rows = [dict.fromkeys(MEASURES, 70 + 5 * (n // 2)) | {"wer": (10, 30)[n % 2]} for n in range(12)]
    own = {"fit": vars(fitting.best_fit(rows)), "gain": 0, "held": 12, "stand_ins": 0}
    (tmp_path / fitting.FITS).write_text(json.dumps({"loop_words": 200, "seeds": {"s": own}}))
    monkeypatch.setattr(fitting, "shipped", lambda _: tmp_path)
    poor, good = (fitting.expected_errors("s", dict.fromkeys(MEASURES, share)) for share in (50, 100))
    assert (poor["low"], poor["high"]) == (good["low"], good["high"])
    assert "predicts nothing" in verdict.basis(poor)
    assert fitting.expected_errors("another", {}) is None


@pytest.mark.parametrize("seed", SHIPPED)
def test_a_shipped_fit_follows_from_its_measurements_and_holds_four_in_five(seed):
    stored = json.loads((shipped("seeds") / fitting.FITS).read_bytes())["seeds"]
    own, rows = stored[seed], stored[seed]["measured"]
    rows = rows + stored["untuned"]["measured"][len(rows) :]
    held = [low <= row["wer"] <= high for row, (low, high) in zip(rows, fitting.left_out_intervals(rows), strict=True)]
    assert vars(fitting.best_fit(rows)) == pytest.approx(own["fit"])
    assert own["held"] == sum(held) >= 0.8 * len(rows)


def command(text, intent, urgent=False):
    return Command(tuple(text.split()), text, intent, {}, urgent, intent)


def test_every_intent_and_suspect_is_tried_and_calls_for_help_lead():
    many = [command(f"timer {n}", "Timer") for n in range(500)]
    chosen = trying.choose_phrases([*many, command("lights", "A"), command("help", "Z", True)], ["timer 321"])
    assert len(set(map(id, chosen))) == trying.MAX_PHRASES
    assert [phrase.text for phrase in chosen[:2]] == ["help", "lights"] and chosen[3].text == "timer 321"


def test_the_trial_tells_missed_from_wrong_and_a_lost_call_is_serious(monkeypatch):
    monkeypatch.setattr(trying, "synthesize", lambda texts, *_: [np.ones(800, np.float32) for _ in texts])
    lights, nothing = (SimpleNamespace(text=text, intent="Lights", slots={}, urgent=False) for text in ("lamp", ""))
    results = iter([lights] * 6 + [lights] * 2 + [nothing] * 4)
    phrases = [command("lights", "Lights"), command("help", "Call", True)]
    trial = trying.synthetic_trial(lambda _: next(results), phrases, "en")
    counts = [(row["text"], row["right"], row["missed"], row["wrong"], row["heard_as"]) for row in trial["tried"]]
    assert counts == [("help", 0, 4, 2, ["lamp"]), ("lights", 6, 0, 0, [])]
    facts = {"intents": [], "model_written": False, "short": [], "alike": None, "trial": trial}
    assert verdict.judge(facts, {"wer": 1.0})["verdict"] == "not-yet"
    assert [verdict.judge(facts | {"trial": None}, own)["verdict"] for own in (None, {"wer": 1.0})] == [
        "unproven",
        "measured",
    ]


def test_the_voices_differ_also_for_a_regional_voice():
    one, other = (synthesize(["bonjour"], "fr-fr", variant)[0] for variant in trying.VOICES[:2])
    assert not np.array_equal(one, other)


def test_a_build_answers_first_whether_it_can_ship(tmp_path):
    (tmp_path / "own.yaml").write_text(GRAMMAR)
    report = asr_factory.build("en", tmp_path / "b", seed="mfcc", grammar=tmp_path / "own.yaml", dialogue="none")
    ready = report["readiness"]
    assert [row["text"] for row in ready["short"]] == ["fire"]
    assert ready["verdict"] == "not-yet" and '"call the nurse" and "call the purse"' in ready["warnings"][0]["text"]
    assert ready["bytes"] == (tmp_path / "b").stat().st_size and not ready["model_written"] and not ready["trial"]
    assert 0 < ready["expected_errors"]["low"] < 40 < ready["expected_errors"]["high"]
    text = (tmp_path / "b.report.html").read_text("utf-8").partition("<h1>")[2]
    places = [text.index(fact) for fact in ("MB", "Can I ship this?", "own.yaml", "(urgent)", "Porting")]
    assert places == sorted(places)
    marked = build_page(json.loads(json.dumps(report).replace("nurse", "<script>").replace("Alarm", "<script>")))
    assert "<script>" not in marked and marked.count("&lt;script&gt;") >= 3


def test_a_trial_is_labelled_synthetic_and_needs_a_grammar(tmp_path):
    (tmp_path / "own.txt").write_text("switch on the kitchen light\nwhat time is it\n")
    flags = {"seed": "mfcc", "trial": True}
    trial = asr_factory.build("en", tmp_path / "b", grammar=tmp_path / "own.txt", **flags)["readiness"]["trial"]
    assert trial["takes"] == 12 and trial["right"] >= 3 and not trial["wrong"]
    assert "Synthetic speech, not a measure of accuracy" in (tmp_path / "b.report.html").read_text("utf-8")
    (tmp_path / "it.yaml").write_text("language: it\nvoice: it\n")
    with pytest.raises(asr_factory.InputError, match="Give --grammar"):
        asr_factory.build(tmp_path / "it.yaml", tmp_path / "c", **flags)
