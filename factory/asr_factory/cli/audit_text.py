"""The audit as text for people. `--json` and `--html` give every phone."""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from rich.cells import cell_len

from asr_factory.cli.terminal import plain
from asr_factory.reports.wording import FREQUENCIES, counted, fold_of, meaning_of, scope_of

Report: TypeAlias = dict[str, Any]
_SHOWN = 5
_MOST_IN_FULL = 5  # languages, beyond which two figures in each cell would not fit a line


def audit_lines(report: Report) -> Iterator[str]:
    seed, languages = report["seed"], report["languages"]
    yield f"Seed: {seed['name']}, {counted(seed['phones'], 'phone')} from {counted(len(seed['languages']), 'language')}"
    yield "Coverage in percent, by frequency / by type:"
    yield ""
    others = [language["language"] for language in languages] if len(languages) > 1 else []
    head = ["", "phones", "by the seed", "triphones", *(f"by {label}" for label in others)]
    yield from table([head, *(_overview(language, others) for language in languages)], left={0})
    if others:
        yield ""
        yield f"{counted(len(report['phones']), 'phone')} in all; share factor {report['share_factor']:.2f}."
        yield f"Shared by all: {' '.join(report['shared']) or 'none'}"
    for language in languages:
        yield ""
        yield f"{language['name']} ({language['language']}): frequencies from {FREQUENCIES[language['frequencies']]}"
        yield from (f"  {line}" for line in _details(language, bool(others)))


def table(rows: Sequence[Sequence[str]], left: set[int]) -> Iterator[str]:
    """Pads by the cells that a terminal uses: none for a combining mark, two for a wide letter."""
    cells = [[plain(cell.replace("\t", " ").replace("\n", " ")) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        padded = (cell + gap if n in left else gap + cell for n, (cell, gap) in enumerate(zip(row, gaps, strict=True)))
        yield "  ".join(padded).rstrip()


def _overview(language: Report, others: list[str]) -> list[str]:
    by_others = (None if label == language["language"] else language["covered_by"][label] for label in others)
    cells = [_share(language["coverage"]), _share(language["triphones"]["coverage"])]
    cells += [_share(share, brief=len(others) > _MOST_IN_FULL) for share in by_others]
    return [language["language"], str(len(language["inventory"])), *cells]


def _share(share: Report | None, brief: bool = False) -> str:
    if not share:
        return "-"
    return f"{share['weighted']:.1f}" + ("" if brief else f" / {share['types']:5.1f}")


def _details(language: Report, compared: bool) -> Iterator[str]:
    yield f"Inventory: {' '.join(language['inventory'])}"
    if compared:
        yield f"Unique: {' '.join(language['unique']) or 'none'}"
    yield f"Best sources: {', '.join(map(_source, language['best_sources'])) or 'none'}"
    rows = {row["phone"]: row for row in language["phones"]}
    if language["record_first"]:
        yield "Record first:"
        own = ["own tokens", "own speakers"] if language["frequencies"] == "transcripts" else []
        head = ["phone", "share", "tokens", "speakers", "floored", "f(n)", *own, "substitute", "as in"]
        body = [_phone(rows[phone]) for phone in language["record_first"]]
        yield from (f"  {line}" for line in table([head, *body], left={0, len(head) - 2, len(head) - 1}))
        yield "  To record sentences with these phones: asr-factory enrol BUNDLE --collect -o FOLDER"
    else:
        yield "Record first: nothing; every phone has enough data"
    yield from _folds(language["phones"])
    if alike := language["alike"]:
        yield f"Too alike: {counted(alike['found'], 'pair') if alike['found'] else 'none'} in {scope_of(alike)}"
        pairs = [
            [f"{pair['distance']:.2f}" if index == 0 else "", command["text"], meaning_of(command)]
            for pair in alike["pairs"][:_SHOWN]
            for index, command in enumerate(pair["commands"])
        ]
        yield from (f"  {line}" for line in table(pairs, left={1, 2}))
        if alike["found"] > _SHOWN:
            yield f"  and {alike['found'] - _SHOWN:,} more: see --html or --json"
    yield from (f"Note: {note}" for note in language["notes"])


def _folds(rows: list[Report]) -> Iterator[str]:
    folded = {by: [row for row in rows if row["folded"] and row["folded"]["by"] == by] for by in ("seed", "spec")}
    if folded["seed"]:
        yield "Folded by the seed:"
        yield from (f"  {line}" for line in table([[_arrow(row), fold_of(row)] for row in folded["seed"]], left={0, 1}))
    if folded["spec"]:
        yield f"Folded by the spec, whose inventory lacks them: {', '.join(map(_arrow, folded['spec']))}"


def _arrow(row: Report) -> str:
    return f"{row['phone']} > {row['folded']['into'] or 'nothing'}"


def _source(source: Report) -> str:
    adds = f", adds {' '.join(source['adds'])}" if source["adds"] else ""
    return f"{source['language']} {source['weighted']:.1f}%" + (f" (spec{adds})" if source["origin"] == "spec" else "")


def _phone(row: Report) -> list[str]:
    seed, own, substitute = row["seed"], row["own"], row["substitute"]
    cells = [row["phone"], f"{row['frequency']:.2f}%"]
    if seed:
        cells += [
            f"{seed['tokens']:,}",
            str(seed["speakers"]),
            f"{seed['floored']:.0f}%",
            f"{seed['floor_factor']:.2f}",
        ]
    elif fold := row["folded"]:
        cells += [f"({fold['tokens']:,})", f"({fold['speakers']})", "-", "-"]
    else:
        cells += ["0", "0", "-", "-"]
    if own:
        cells += [f"{own['tokens']:,}", str(own["speakers"])]
    lent = f"{substitute['source']} ({substitute['method']})" if substitute else "-" if seed else "none"
    return [*cells, lent, ", ".join(row["examples"])]
