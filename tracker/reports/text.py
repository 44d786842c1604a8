"""The report as Markdown, or as one self-contained HTML file."""

import re
from functools import cache

import jinja2

from tracker.reports.content import Report

_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_MARKUP = re.compile(r"[&<>\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|^[#+=-]")


def markdown_text(value: object) -> str:
    """Text that no Markdown reader takes for markup."""
    return _MARKUP.sub(
        lambda match: _ENTITIES.get(match[0], f"\\{match[0]}"), " ".join(str(value).splitlines())
    )


@cache
def _environment(format: str) -> jinja2.Environment:
    return jinja2.Environment(
        loader=jinja2.PackageLoader("tracker.reports"),
        autoescape=format == "html",
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def text(report: Report, format: str) -> str:
    return (
        _environment(format)
        .get_template(f"report.{format}")
        .render(report=report, md=markdown_text)
    )
