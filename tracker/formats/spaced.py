"""Running text with tables in it, whose columns may be nothing but runs of spaces."""

import re
from collections.abc import Callable, Iterator
from itertools import groupby

from tracker.errors import SourceError
from tracker.formats import delimited, limits
from tracker.formats.containers import Member
from tracker.formats.rows import Document, Row, tidy_cells

# An ideographic space is as wide as two.
_GAP = re.compile(r"\s{2,}|\u3000")
_BORDER = re.compile("[│┃｜]")
_RULE = re.compile(r"[\s\u2500-\u257f+|=-]{4,}")
# Bold type, a link, an escaped letter.
_MARKDOWN = re.compile(
    r"\*\*(?=[^\s\d])([^*]+)\*\*|\[([^\[\]]+)\]\((?:https?:|[#./])[^()]*\)|\\([*_\[\]()<>~#.-])"
)
_LINE_END = re.compile("\r\n?|\n")
# A table's cell is short, but a paragraph that was saved as one line need not be.
_LONGEST_PIECE = limits.CELL_CHARACTERS.most


def _is_piped(line: str) -> bool:
    return line.lstrip().startswith("|") or line.count(" | ") > 0


def _cells(line: str) -> tuple[str, ...]:
    if _RULE.fullmatch(line):
        return ()
    line = _MARKDOWN.sub(lambda match: match[match.lastindex or 0], line)
    if "\t" in line:
        pieces = line.split("\t")
    elif _BORDER.search(line):
        pieces = _BORDER.split(line.strip())[1:] if _BORDER.match(line.strip()) else [line]
    else:
        pieces = _GAP.split(line.strip())
    return tidy_cells(
        piece[start : start + _LONGEST_PIECE]
        for piece in pieces
        for start in range(0, len(piece) or 1, _LONGEST_PIECE)
    )


def _page_rows(text: str, page: int, tables: Iterator[int]) -> Iterator[Row]:
    numbered = enumerate(_LINE_END.split(text), 1)
    for piped, group in groupby(numbered, key=lambda item: _is_piped(item[1])):
        lines = list(group)
        table = next(tables) if piped else 0
        for number, line in lines:
            try:
                if not piped:
                    cells = _cells(line)
                else:
                    found = delimited.read(line.replace("\t", " ") + "\n").rows
                    cells = found[0].cells if found else ()
            except SourceError as error:
                raise SourceError(*error.cause, number, page) from None
            if cells:
                yield Row(number, cells, page, table)


def read(text: str) -> Document:
    """A row for each line of text. A form feed ends a page, and lines count within their page."""
    limits.ROWS.check(text.count("\n"))
    tables = iter(range(1, len(text) + 2))
    return Document(
        [
            row
            for number, page in enumerate(text.split("\f"), 1)
            for row in _page_rows(page, number, tables)
        ]
    )


def _is_csv(text: str) -> bool:
    lines = [line for line in text[:20_000].splitlines() if line.strip()]
    return sum(bool(re.search(r",(?! )", line)) for line in lines) * 2 > len(lines)


def read_any(member: Member, progress: Callable[[float], None] = lambda fraction: None) -> Document:
    """The rows of a document of any form, which unlike a sheet is mostly prose."""
    if member.kind == "text" and not member.is_html and not _is_csv(text := member.text()):
        return read(text)
    return member.document(progress)
