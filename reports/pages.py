"""The templates, which escape all text unless it is Markdown."""

from functools import cache
from typing import Any

import jinja2

from geoproof.reports import digits, wording


def _cell(text: Any) -> str:
    """Text as it stands, inside a Markdown table or sentence."""
    return "".join(f"\\{x}" if x in "\\`*_|<[" else x for x in " ".join(str(text).split()))


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader("geoproof.reports"),
        autoescape=jinja2.select_autoescape(["html"]),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.globals.update(say=wording, compared=digits.compared)
    templates.filters["cell"] = _cell
    return templates


def render(template: str, **context: Any) -> str:
    return _templates().get_template(template).render(context)
