"""The `prompts` command."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import asr_factory
from asr_factory.cli.options import AsJson, BundlePath
from asr_factory.cli.terminal import no_formula, show, show_json, tabbed

Text = Annotated[Path | None, Option(metavar="FILE", help="Sentences to choose from, in place of the shipped ones.")]


def prompts(
    bundle: BundlePath,
    text: Text = None,
    count: Annotated[int, Option(min=1, metavar="N", help="How many sentences, besides the commands.")] = 10,
    speaker: Annotated[
        int | None, Option(min=1, metavar="N", help="Choose the Nth speaker's share of a corpus for `build`.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Choose sentences for a person to read aloud, for `adapt` or as a corpus."""
    report = asr_factory.prompts(bundle, text=text, count=count, speaker=speaker)
    show_json(report) if as_json else show(*_manifest_lines(report, "`build --corpus`" if speaker else "`adapt`"))


def _manifest_lines(report: dict[str, Any], user: str) -> list[str]:
    """All of it is a manifest, since the lines above the header are title rows."""
    return [
        *_coverage_lines(report),
        f"Record each line as 01.wav and so on. Save this list beside them as prompts.tsv and give {user} the folder.",
        "",
        "audio\ttext",
        *(tabbed(prompt["id"], no_formula(prompt["text"])) for prompt in report["prompts"]),
    ]


def _coverage_lines(report: dict[str, Any]) -> list[str]:
    heard, uncovered = report["phones"], report["uncovered"]
    lines = [f"These cover {len(heard) - len(uncovered)} of {len(heard)} phones at least twice."]
    for label, times in (("Only once", 1), ("Never", 0)):
        if phones := [phone for phone in uncovered if heard[phone] == times]:
            lines.append(f"{label}: {' '.join(phones)}")
    if report["weakest"]:
        lines.append(f"Weakest in the model: {' '.join(report['weakest'])}")
    return lines
