"""The `prompts` command."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import asr_factory
from asr_factory.cli.options import AsJson, BundlePath
from asr_factory.cli.terminal import no_formula, show, show_json, tabbed

TEXT_HELP = (
    "Sentences to choose from, in place of the shipped ones: one a line, or running text. # begins a comment line. Up "
    "to 5,000 are considered, but none that is over 200 characters, cannot be pronounced or looks like a formula."
)
SPEAKER_HELP = "Choose the Nth speaker's share of a corpus for `build`. With --count 40 it matches `enrol --collect`."
Text = Annotated[Path | None, Option(metavar="FILE", help=TEXT_HELP)]


def prompts(
    bundle: BundlePath,
    text: Text = None,
    count: Annotated[int, Option(min=1, metavar="N", help="How many sentences, besides the commands.")] = 10,
    speaker: Annotated[int | None, Option(min=1, metavar="N", help=SPEAKER_HELP)] = None,
    as_json: AsJson = False,
) -> None:
    """Choose sentences for a person to read aloud, for `adapt` or as a corpus.

    The printed list is itself a manifest. Its first lines name the phones that are heard only once, or never. The
    sentences cover as many phones twice as they can, and are easy to read. Those that ship are model-written. For a
    language with none, give --text, or sentences of the grammar stand in.

    Up to twelve commands follow. Urgent intents come first, with up to three phrasings each. The others get one each in
    the grammar's order, so write the most important first. An n-gram with no grammar gives none. Commands lose their
    punctuation, but for the hyphens listed in recipes/prompts/hyphens.yaml.
    """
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
