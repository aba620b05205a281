"""The `audit` command."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from asr_factory.cli.options import AsJson
from asr_factory.cli.terminal import plain, show, show_json
from asr_factory.errors import InputError

BELOW_THRESHOLD = 1


def audit(
    specs: Annotated[list[str], Argument(metavar="LANG|SPEC...", help="Codes of espeak's voices, or spec files.")],
    as_json: AsJson = False,
    html: Annotated[Path | None, Option(metavar="FILE", help="Also write a page with charts.")] = None,
    fail_under: Annotated[
        float | None,
        Option(metavar="PERCENT", help="Exit 1 if the seed covers less of a language's phones, by frequency."),
    ] = None,
    seed: Annotated[str | None, Option(metavar="BUNDLE|mfcc", help="The seed to audit against.")] = None,
    grammar: Annotated[
        list[Path] | None, Option(metavar="FILE", help="The grammar to audit, in place of the spec's. May be repeated.")
    ] = None,
) -> None:
    """Show how well the seed covers each language's phones, and what to do next.

    It reads no audio and downloads nothing. It takes up to 200 languages, and labels two specs of one language by their
    paths. The seed is by default the specs' own, which must agree; with none, the default seed.

    `--json` prints the whole report in place of the summary. The page of `--html` has every phone, IPA charts and a
    heat map. It replaces only a file that ends in `.html` or `.htm`.
    """
    if fail_under is not None and not 0 <= fail_under <= 100:
        raise InputError("--fail-under", f"cannot be {fail_under:g}", "Give a percentage from 0 to 100.")
    from asr_factory.api import audit as auditing
    from asr_factory.cli.audit_text import audit_lines

    report = auditing.audit(specs, seed=seed, html=html, grammar=grammar)
    show_json(report) if as_json else show(*audit_lines(report))
    if html and not as_json:
        show("", f"Wrote {html}.")
    failed = [language for language in report["languages"] if language["coverage"]["weighted"] < (fail_under or 0)]
    for language in failed:
        lacking = " ".join(row["phone"] for row in language["phones"] if row["status"] in ("substituted", "missing"))
        covered = f"the seed covers {language['coverage']['weighted']}% by frequency, under {fail_under:g}%"
        print(plain(f"{language['language']}: {covered}. It lacks {lacking}."), file=sys.stderr)
    if failed:
        raise typer.Exit(BELOW_THRESHOLD)
