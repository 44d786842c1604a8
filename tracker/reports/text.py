"""A document as Markdown, or as one self-contained HTML file."""

import re
from functools import cache

import jinja2

from tracker.reports.document import Report, lines_of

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


def text(document: Report, format: str) -> str:
    """The document as `md` or `html`."""
    template = _environment(format).get_template(f"document.{format}")
    return template.render(document=document, md=markdown_text, lines_of=lines_of)
