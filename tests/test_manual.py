"""The manual is short, whole, and says what the code and the figures say."""

import re
import runpy
import shlex

import pytest
import typer

from asr_factory.cli.main import app
from manual import DOCS, FENCED, PAGES, README, commands_in

REFERENCE = runpy.run_path(str(DOCS / "site/reference.py"))
GENERATED = [page for page in PAGES if page.read_text("utf-8").startswith(REFERENCE["NOTICE"])]
WRITTEN = [page for page in PAGES if page not in GENERATED]
each_page = pytest.mark.parametrize("page", [README, *WRITTEN], ids=lambda page: f"{page.parent.name}/{page.stem}")


def prose(page):
    return FENCED.sub("", page.read_text("utf-8"))


def anchors(page):
    titles = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def rows(page):
    """Of all its tables, without their headers."""
    lines = prose(page).splitlines()
    body = [line for line, after in zip(lines, [*lines[1:], ""], strict=True) if "---" not in line + after]
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in body if line.startswith("|")]


def test_the_generated_reference_is_up_to_date():
    assert {page: page.read_text("utf-8") for page in GENERATED} == REFERENCE["pages"](), "Run `make reference`."


def test_the_rest_stays_short():
    assert sum(len(page.read_text("utf-8").split()) for page in WRITTEN) < 18_000


@each_page
def test_no_link_is_dead(page):
    for link in re.findall(r"\]\((?!https?:)(\S+?)\)", prose(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), link


@each_page
def test_its_commands_have_those_flags(page):
    for line in commands_in(page):
        _, name, *arguments = shlex.split(line, comments=True)
        flags = {flag for parameter in typer.main.get_command(app).commands[name].params for flag in parameter.opts}
        assert {word for word in arguments if re.match(r"--?\w", word)} <= flags, line


def test_the_readmes_figures_are_copies():
    """A copy has the same label and cells, and may leave out the intervals and the later columns."""
    stated = [[re.sub(r" \(.*\)", "", cell) for cell in row] for row in rows(DOCS / "figures.md")]
    copies = [row for row in rows(README) if re.match(r"\d", row[1])]
    assert len(copies) >= 8
    for row in copies:
        assert any(own[: len(row)] == row for own in stated), row
