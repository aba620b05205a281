"""The page's HTML, worded in the bundle's language where there is a wording for it."""

from typing import Any

import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined

from asr_factory.files.decoding import read_text
from asr_factory.files.shipped import shipped
from asr_factory.prompting.codes import closest_code

MAX_SECONDS = 45  # of one take


def wordings() -> dict[str, Any]:
    return yaml.load(read_text(shipped("recipes") / "prompts" / "page.yaml"), yaml.BaseLoader)


def render_page(language: str, address_lasts: bool = True) -> str:
    """`address_lasts` if the same command, run again, would serve the page at the same address."""
    table = wordings()
    worded_in = closest_code(language, table["languages"]) or table["fallback"]
    environment = Environment(loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined)
    return environment.get_template("page.html").render(
        words=table["languages"][worded_in],
        worded_in=worded_in,
        language=language.replace("_", "-"),
        messages_in=table["fallback"],
        max_seconds=MAX_SECONDS,
        address_lasts=address_lasts,
    )
