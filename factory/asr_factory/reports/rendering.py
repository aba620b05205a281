"""The templates' environment. Everything that a template prints is escaped."""

from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from asr_factory.reports import wording


def render(template: str, **values: Any) -> str:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"thousands": "{:,}".format, "counted": wording.counted}
    return environment.get_template(template).render(wording=wording, **values)
