"""The `adapt` command."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import asr_factory
from asr_factory.cli.options import AsJson, BundleOutput, BundlePath
from asr_factory.cli.summaries import Report, dropped_lines
from asr_factory.cli.terminal import no_formula, show, show_json, tabbed
from asr_factory.errors import InputError

METHODS = "auto, network, network-map, map, mllr, fmllr, mllr-map, fmllr-map, ml or ml-transitions."
UNSUPERVISED_HELP = (
    "Ignore any text, so a folder of audio will do. Adapt on what the bundle's own grammar or n-gram recognizes with a "
    "mean word confidence of 0.9, and measure against that."
)
EACH_SPEAKER_HELP = (
    "Write SPEAKER.bundle into the folder -o for each speaker. If one fails, the others are still written, and the "
    "exit code is 2."
)


def adapt(
    bundle: BundlePath,
    corpus: Annotated[Path, Argument(metavar="CORPUS", help="The person's recordings, with their text.")],
    output: BundleOutput,
    method: Annotated[str, Option(metavar="NAME", help=METHODS)] = "auto",
    unsupervised: Annotated[bool, Option("--unsupervised", help=UNSUPERVISED_HELP)] = False,
    each_speaker: Annotated[bool, Option("--each-speaker", help=EACH_SPEAKER_HELP)] = False,
    as_json: AsJson = False,
) -> None:
    """Adapt a bundle to one person, and measure whether that helped.

    The input is never changed. The new bundle takes any grammar and can be adapted again: later recordings add to the
    earlier ones, and none counts twice.

    `auto` chooses a method by cross-validation, and writes the bundle unchanged if none helps. A named method is
    applied in any case, at its best strength.

    \b
    - network: fine-tunes the layers above the encoder. It needs an encoder seed.
    - fmllr: transforms the features.
    - mllr: transforms the means and variances, by regression class.
    - map: moves each Gaussian's mean, variance and weight.
    - network-map, fmllr-map, mllr-map: the one, and then map.
    - ml, ml-transitions: re-estimate from the person's speech alone.

    Recordings that cannot be used are named. One wrong word in a sentence is not noticed. If more than half are bad,
    nothing is written and the exit code is 2. A listed file that was never recorded does not count, so a person may
    stop halfway.
    """
    report = asr_factory.adapt(
        bundle, corpus, output, method=method, unsupervised=unsupervised, each_speaker=each_speaker
    )
    show_json(report) if as_json else show(*(_table(report) if each_speaker else _lines(report)))
    if failed := [one["speaker"] for one in report.get("speakers", ()) if "error" in one]:
        raise InputError(corpus, f"no bundle was written for {', '.join(failed)}", "See each one's reason.")


def _lines(report: Report) -> Iterator[str]:
    yield from (f"Left out {line}" for line in dropped_lines(report["left_out"]))
    yield f"Used {report['recordings']} recordings, {report['seconds']:g} s in all."
    yield f"Method: {report['method']}. {report['reason']}"
    if report["phone_errors"]:
        yield f"Phone errors: {_change(report['phone_errors'])}"
    if report["fit"]:
        yield f"Probability of the right phone: {_change(report['fit'])}"
    yield f"Wrote {report['bundle']}."


def _change(figures: Report) -> str:
    low, high = figures["gain"]
    interval = f"a gain of {low:+.1f} to {high:+.1f} points, with 95% confidence"
    return f"{figures['before']:.1f}% before, {figures['after']:.1f}% adapted ({interval})"


def _table(report: Report) -> Iterator[str]:
    for owner in (report, *report["speakers"]):
        yield from (f"Left out {line}" for line in dropped_lines(owner.get("left_out", [])))
    yield "speaker\trecordings\tmethod\tphone errors before\tadapted\tgain\tbundle"
    for row in report["speakers"]:
        if "error" in row:
            yield tabbed(no_formula(row["speaker"]), no_formula(row["error"]))
            continue
        errors = row["phone_errors"]
        cells = [errors["before"], errors["after"], "{:+.1f} to {:+.1f}".format(*errors["gain"])] if errors else "---"
        yield tabbed(no_formula(row["speaker"]), row["recordings"], row["method"], *cells, no_formula(row["bundle"]))
