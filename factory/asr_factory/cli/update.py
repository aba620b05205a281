"""The `update` command."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import asr_factory
from asr_factory.cli.options import AsJson, Grammar, named_path
from asr_factory.cli.summaries import Report, dropped_lines
from asr_factory.cli.terminal import no_formula, show, show_json
from asr_factory.errors import InputError

OUTPUT_HELP = "The bundle to write, or the folder for a folder of them."
SEED_HELP = "Move to this seed, and adapt again from the person's recordings."
RECORDINGS_HELP = (
    "More of the person's recordings than BUNDLE.recordings: an enrolment, examples of learned words, or the folder of "
    "`listen --keep`. May be repeated."
)
ENCODER_HELP = "The weights of the seed's encoder, if not from the hub."


def update(
    bundle: Annotated[
        Path, Argument(metavar="BUNDLE|FOLDER", parser=named_path, help="A bundle, or a folder of .bundle files.")
    ],
    output: Annotated[Path, Option("--output", "-o", metavar="BUNDLE|FOLDER", parser=named_path, help=OUTPUT_HELP)],
    grammar: Grammar = None,
    seed: Annotated[str | None, Option(metavar="encoder|untuned|mfcc|BUNDLE", help=SEED_HELP)] = None,
    recordings: Annotated[list[Path] | None, Option(metavar="CORPUS", parser=named_path, help=RECORDINGS_HELP)] = None,
    encoder: Annotated[Path | None, Option(metavar="FOLDER", help=ENCODER_HELP)] = None,
    as_json: AsJson = False,
) -> None:
    """Give personal bundles a new grammar, seed or recordings, and show each before and after.

    --grammar replaces the grammar, and keeps the adaptation, the learned words and the card. --recordings adapts on
    those that the bundle has not had. --seed ports the stored language and grammar, with the pronunciations that it
    stated, and then adapts and learns again. The three combine. An adapted bundle is refused a new seed if no recording
    is found.

    For NAME.bundle, these are taken as the person's recordings:

    \b
    - NAME.bundle.recordings beside it, where `enrol` keeps its takes;
    - in --recordings, the speaker NAME, or a folder called NAME, NAME.bundle,
      NAME.recordings or NAME.bundle.recordings;
    - for a single bundle, all of --recordings, unless that has several
      speakers or subfolders;
    - from the rest, and from other .recordings folders beside it, only the very
      recordings that it was adapted on or taught with.

    They are copied to OUTPUT.recordings, which only its owner can read, for the next update. Kept utterances are never
    copied, so that erasing one erases it. If that folder holds other recordings, the bundle is refused, since they may
    be another person's.

    The input is never changed, and may be of any format. If one bundle of a folder fails, the others are still written,
    and the exit code is 2. Warnings do not change the exit code.
    """
    report = asr_factory.update(bundle, output, grammar=grammar, seed=seed, recordings=recordings, encoder=encoder)
    rows = report["bundles"]
    failed = [Path(row["source"]).name for row in rows if "error" in row]
    if as_json:
        show_json(report)
    else:
        for row in rows:
            show(no_formula(row["source"]), *(f"  {line}" for line in _lines(row)))
        if len(rows) > 1:
            warned = sum(bool(row.get("warnings")) for row in rows)
            show(f"Updated {len(rows) - len(failed)} of {len(rows)} bundles, {warned} of them with warnings.")
    if failed:
        raise InputError(bundle, f"no new bundle was written for {', '.join(failed)}", "See each one's reason.")


def _lines(row: Report) -> Iterator[str]:
    if "error" in row:
        yield f"Not updated: {row['error']}"
        return
    yield from (f"Left out {line}" for line in dropped_lines(row["left_out"]))
    if row["seed"]["before"] != row["seed"]["after"]:
        yield f"Seed: {row['seed']['before'] or 'none'} before, {row['seed']['after']} now."
    yield from _adaptation_lines(row["adaptation"])
    yield from _measured_lines(row)
    for change in ("gained", "lost"):
        if intents := row["intents"][change]:
            yield f"Intents {change}: {', '.join(intents)}."
    for word in row["learned"]:
        before, after = (_learned(word[when], word["recordings"]) for when in ("before", "after"))
        yield f"Learned '{word['word']}': before, {before}; now, {after}."
    yield from (f"Warning: {warning}" for warning in row["warnings"])
    yield f"Wrote {row['bundle']}." + (f" Its recordings are in {row['recordings']}." if row["recordings"] else "")


def _adaptation_lines(report: Report | None) -> Iterator[str]:
    if report:
        yield f"Adaptation on {report['recordings']} recordings: {report['method']}. {report['reason']}"
        if errors := report["phone_errors"]:
            yield f"Phone errors on held-out takes: {errors['before']:.1f}% without it, {errors['after']:.1f}% with it."


def _measured_lines(row: Report) -> Iterator[str]:
    count, adapted_on = row["measured"]["recordings"], row["measured"]["adapted_on"]
    if not count:
        yield "Errors were not measured: no recordings to adapt on were found."
        return
    caution = " Expect more errors on new speech." if any(adapted_on.values()) else ""
    yield (
        f"Measured on {count} recordings. The old bundle was adapted on {adapted_on['before']} of them, and the new one"
        f" on {adapted_on['after']}.{caution}"
    )
    if errors := row["word_errors"]:
        yield f"Word errors: {errors['before']} before, {errors['after']} now, in {errors['words']} words."
    if commands := row["commands"]:
        yield f"Commands understood: {commands['before']} before, {commands['after']} now, of {commands['recordings']}."


def _learned(state: Report, recordings: int) -> str:
    meaning = f"{state['intent']}{' (urgent)' * state['urgent']}" if state["intent"] else "no intent"
    heard = f", heard in {state['heard']} of the {recordings} it was taught with" if recordings else ""
    return f"{meaning}, {state['examples']} examples{heard}"
