"""Whether a bundle can be shipped, in the sentences that the build's page and its terminal text share."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

VERDICTS = {
    "not-yet": "Not yet. Fix the warnings marked serious.",
    "unproven": "Not proven. No real speech was measured: record some commands, and run `asr-factory evaluate`.",
    "measured": "If its measured errors are low enough for you. `asr-factory evaluate` measures your own commands.",
}
_PREDICTORS = {
    "inventory": "the language's phones",
    "phones": "the phones in these words",
    "triphones": "the triphones in these words",
}
_NAMED = 3  # examples in one warning
_STRONG_GAIN = 50  # percent of the variance between languages; a predictor below this is called weak

Facts = dict[str, Any]


class _Finding(NamedTuple):
    what: str
    examples: list[str]  # with none, there is no warning
    remedy: str
    serious: bool = False


def judge(facts: Facts, accuracy: Facts | None) -> Facts:
    """The `verdict`, and the `warnings` behind it. A warning is serious if a call for help is at stake."""
    found = [*_of_grammar(facts), *_of_trial(facts["trial"]), *_of_alike(facts["alike"]), *_of_short(facts["short"])]
    warnings = [
        {"serious": own.serious, "text": f"{own.what}: {_listed(own.examples)}. {own.remedy}"}
        for own in sorted(found, key=lambda own: not own.serious)
        if own.examples
    ]
    is_measured = accuracy and accuracy["wer"] is not None
    verdict = "not-yet" if any(w["serious"] for w in warnings) else "measured" if is_measured else "unproven"
    return {"verdict": verdict, "warnings": warnings}


def _of_grammar(facts: Facts) -> Iterator[_Finding]:
    mute = [intent["name"] for intent in facts["intents"] if intent["urgent"] and not intent["heard"]]
    yield _Finding("Calls for help with no sentence", mute, "`asr-factory check` says what is missing.", serious=True)
    if facts["model_written"]:
        yield _Finding("Model-written sentences", ["the home-care intents"], "Have a native speaker read them.")


def _of_short(short: list[Facts]) -> Iterator[_Finding]:
    urgent, risky = ([row for row in short if row[kind]] for kind in ("urgent", "risky"))
    others = [row for row in short if not row["urgent"] and not row["risky"]]
    yield _Finding("Short calls for help", _quoted(urgent), "Other sounds may set them off. Teach users a longer call.")
    yield _Finding("Short risky commands", _quoted(risky), "Make them longer.")
    yield _Finding("Short commands", _quoted(others), "Other speech may be taken for them.")


def _of_alike(alike: Facts | None) -> Iterator[_Finding]:
    pairs = [pair["commands"] for pair in alike["pairs"]] if alike else []
    for serious, what in (
        (True, "Calls for help that sound like other commands"),
        (False, "Commands that sound alike"),
    ):
        own = [" and ".join(_quoted(pair)) for pair in pairs if (pair[0]["urgent"] != pair[1]["urgent"]) == serious]
        yield _Finding(what, own, "Reword one of each pair.", serious)


def _of_trial(trial: Facts | None) -> Iterator[_Finding]:
    rows = trial["tried"] if trial else []
    lost = [row for row in rows if row["urgent"] and 2 * row["urgent_takes"] < row["takes"]]
    alarming = [row for row in rows if not row["urgent"] and 2 * row["urgent_takes"] >= row["takes"]]
    others = [row for row in rows if row not in lost and row not in alarming]
    weak = [row for row in others if 2 * row["right"] < row["takes"]]
    confused = [f'"{row["text"]}" as "{row["heard_as"][0]}"' for row in others if row["wrong"] and row not in weak]
    remedy = "Try them with real voices, or reword them."
    yield _Finding("Calls for help that raised no alarm in most synthetic takes", _quoted(lost), remedy, serious=True)
    yield _Finding("Commands that often raised an alarm in synthetic takes", _quoted(alarming), remedy, serious=True)
    yield _Finding("Commands that failed in most synthetic takes", _quoted(weak), remedy)
    yield _Finding("Synthetic takes that were misheard", confused, "Have the application confirm them.")


def _quoted(rows: Iterable[Facts]) -> list[str]:
    return [f'"{row["text"]}"' for row in rows]


def _listed(examples: list[str]) -> str:
    return "; ".join(examples[:_NAMED]) + ("; and more" if examples[_NAMED:] else "")


def expectation(expected: Facts) -> str:
    return (
        f"Expect {expected['low']} to {expected['high']}% word errors from real speakers, on a loop of "
        f"{expected['loop_words']} words in any order. A grammar of commands is an easier task."
    )


def basis(expected: Facts) -> str:
    if measure := expected["predictor"]:
        strength = "a weak guide" if expected["gain"] < _STRONG_GAIN else "a guide"
        source = (
            f"The seed has {expected['coverage'][measure]}% of {_PREDICTORS[measure]}. Coverage is {strength}: "
            f"it explains {expected['gain']}% of the variance between languages."
        )
    else:
        source = "Phone coverage predicts nothing for this seed, so the range is the same for every language."
    check = f"The range held for {expected['held']} of {expected['languages']} languages, each left out of the fit"
    borrowed = f"; {expected['stand_ins']} were measured on the untuned seed" if expected["stand_ins"] else ""
    return f"{source} {check}{borrowed}."


def trial_summary(trial: Facts, alike: Facts) -> str:
    total = f"{'over ' if alike['sampled'] else ''}{alike['sentences']:,}"
    return (
        f"Synthetic speech, not a measure of accuracy: {trial['right']} of {trial['takes']} takes right, "
        f"{trial['missed']} missed, {trial['wrong']} wrong. Tried {len(trial['tried'])} of {total} phrases, "
        f"in {len(trial['voices'])} espeak voices, near and far in simulated rooms."
    )
