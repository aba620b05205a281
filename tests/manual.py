"""Reading the README and the manual: their commands, the files that they ask for, and the output that they show."""

import re

from conftest import ROOT

README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = sorted(DOCS.rglob("*.md"))
FENCED = re.compile(r"^```(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def commands_in(page):
    return re.findall(r"^(?:    )?(asr-factory [a-z].*)", page.read_text("utf-8"), re.MULTILINE)


def files_in(page):
    return dict(re.findall(r"Save this as `(\S+)`:\n\n```\w*\n(.*?)```", page.read_text("utf-8"), re.DOTALL))


def assert_shows(page, printed):
    """Each line of the page's `text` blocks was printed. An ellipsis stands for anything, and a blank for any space."""
    shown = [
        line for kind, block in FENCED.findall(page.read_text("utf-8")) if kind == "text" for line in block.splitlines()
    ]
    lines = [" ".join(line.split()) for line in printed.splitlines()]
    assert shown
    for line in shown:
        pattern = ".*".join(re.escape(" ".join(part.split())) for part in line.split("…"))
        assert any(re.fullmatch(pattern, own) for own in lines), f"{line}\nis not in\n{printed}"
