"""Reports as text for people. `--json` gives the same facts whole."""

from collections.abc import Iterator
from typing import Any, TypeAlias

from asr_factory.cli.terminal import tabbed
from asr_factory.reports import verdict

Report: TypeAlias = dict[str, Any]

_RATES = {
    "wer": "Error rate",
    "intent_accuracy": "Intents right",
    "concept_error_rate": "Concept errors",
    "false_rejects": "Commands rejected",
    "false_accepts": "Other clips taken for a command",
}


def data_lines(data: Report) -> Iterator[str]:
    dropped = ", ".join(f"{count} {kind}" for kind, count in data["dropped"].items()) or "none"
    kept = f"{data['utterances']} utterances: {data['hours']:.2f} hours, {data['speakers']} speakers"
    yield f"Kept {kept}. Dropped: {dropped}."
    yield from _corpus_lines(data)


def _corpus_lines(data: Report) -> Iterator[str]:
    for name, corpus in data["corpora"].items():
        credit = "; ".join(filter(None, (corpus["credit"], corpus["licence"] or "licence not stated")))
        yield f"  {name} ({corpus['format']}): {corpus['hours']:.2f} hours, {corpus['speakers']} speakers; {credit}"


def dropped_lines(dropped: list[Report]) -> Iterator[str]:
    for item in dropped:
        yield tabbed(item["id"], item["kind"], item["reason"])


def accuracy_line(accuracy: Report | None) -> str:
    if not accuracy:
        return "Accuracy was not measured: no speakers were held out."
    return f"Word errors: {accuracy['wer']}% of {accuracy['words']} words ({accuracy['method']})."


def check_lines(report: Report) -> Iterator[str]:
    yield from dropped_lines(report["dropped"])
    yield from report["notes"]
    yield from data_lines(report["data"])


def evaluation_lines(report: Report, unit: str) -> Iterator[str]:
    yield from (f"Skipped {line}" for line in dropped_lines(report["skipped"]))
    kinds = ", ".join(f"{report[kind]} {kind}" for kind in ("substitutions", "deletions", "insertions"))
    rate = "" if report["wer"] is None else f"{report['wer']}%, "
    yield f"{unit.capitalize()} errors: {rate}{report['errors']} in {report['words']} {unit}s ({kinds})"
    yield f"Sentences right: {report['sentence_accuracy']}% of {report['sentences']}"
    for key, name in _RATES.items():
        if interval := report["intervals"].get(key):
            yield f"{name}: {report[key]}% (95% interval {interval[0]} to {interval[1]})"


def home_lines(report: Report) -> Iterator[str]:
    yield from (f"Skipped {line}" for line in dropped_lines(report["skipped"]))
    yield f"Commands: {report['commands']}, in {report['audio_seconds'] / 3600:.2f} hours of sound"
    for key, interval in report["intervals"].items():
        if interval:
            name, unit = key.replace("_", " ").capitalize(), "" if key.endswith("hour") else "%"
            yield f"{name}: {report[key]}{unit} (95% interval {interval[0]} to {interval[1]})"
    if report["median_delay"] is not None:
        yield f"Delay: median {report['median_delay']} s, 95% within {report['delay_95']} s"


def card_lines(card: Report) -> Iterator[str]:
    spec, model, language_model = card["spec"], card["model"], card["language_model"]
    yield f"{spec['name'] or spec['language']} ({spec['language']}), format {card['format']}, made by {card['made_by']}"
    sizes = f"{model['states']} states, {model['gaussians']} Gaussians of {model['dimension']} dimensions"
    yield f"Model: {model['front_end']}, {sizes}"
    yield f"Phones: {' '.join(model['phones'])}"
    yield f"Listens for: {language_model['kind']} of {language_model['words']} words"
    if language_model["intents"]:
        yield f"Intents: {', '.join(language_model['intents'])}"
    if not card["porting"]:
        yield f"Recipe: {', '.join(card['recipe']['stages'])}"
    yield from origin_lines(card)
    for entry in card.get("adaptation", ()):
        yield f"Adapted to one person by {entry['method']}, on {entry['recordings']} recordings."
    if card["learned"]:
        yield from learned_lines(card["learned"])
    yield from memory_lines(card["memory"])
    seed = card["porting"]
    while seed:
        yield f"The seed {seed['seed']} ({seed['licence'] or 'licence not stated'}) learnt from:"
        yield from _corpus_lines(seed["data"])
        seed = seed["ported_from"]
    if language_model["pronunciations"]:
        yield "Each word is heard as:"
        yield from (f"  {row['word']}: {', or '.join(row['phones'])}" for row in language_model["pronunciations"])


def memory_lines(memory: Report | None) -> Iterator[str]:
    if memory:
        held = f"{memory['recordings']} recordings, {memory['seconds']:g} s"
        yield f"Phone memory: {held}, matched by {memory['method']}. Their features are personal data."


def learned_lines(learned: Report) -> Iterator[str]:
    for row in learned["words"]:
        source = f"from {row['examples']} examples" if row["examples"] else "as pronunciations only"
        yield f"Learned '{row['word']}' {source}: {', or '.join(row['pronunciations'])}"
    if any(row["examples"] for row in learned["words"]):
        yield f"Method: {learned['method']}. The bundle holds the features of these examples, which are personal data."


def readiness_lines(readiness: Report) -> Iterator[str]:
    if expected := readiness["expected_errors"]:
        yield from (verdict.expectation(expected), verdict.basis(expected))
    if readiness["trial"]:
        yield verdict.trial_summary(readiness["trial"], readiness["alike"])
    elif readiness["grammars"]:
        yield "Add --trial to try the phrases in synthetic voices and rooms."
    for warning in readiness["warnings"]:
        yield f"{'Serious' if warning['serious'] else 'Warning'}: {warning['text']}"
    yield f"Can it ship? {verdict.VERDICTS[readiness['verdict']]}"


def origin_lines(card: Report) -> Iterator[str]:
    if porting := card["porting"]:
        yield f"Ported from the seed {porting['seed']} ({porting['method']}). {porting['reason']}"
        if others := [f"{one['phone']} as {one['source']}" for one in porting["phones"] if one["method"] != "same"]:
            yield f"Phones with another source: {', '.join(others)}."
    if card["data"]["corpora"]:
        yield from data_lines(card["data"])
        yield accuracy_line(card["accuracy"])
