"""Web pages: tables with rowspan and colspan, and the lines of text between them."""

import re
from collections.abc import Iterator

from lxml import etree

from tracker.errors import SourceError
from tracker.formats import limits
from tracker.formats.rows import CellBudget, Document, Row, Span, tidy_cells, unmerge

Element = etree._Element
_UNSEEN = {"script", "style", "head", "template", "noscript", "rt", "rp", "del", "s", "strike"}
_INLINE = {
    "a",
    "b",
    "i",
    "u",
    "em",
    "strong",
    "span",
    "font",
    "small",
    "sub",
    "sup",
    "ruby",
    "ins",
    "time",
    "wbr",
    "nobr",
    "mark",
}
# A table that holds a table this long is laying out the page, not listing data.
_DATA_TABLE_ROWS = 5


def parse(text: str) -> Element | None:
    parser = etree.HTMLParser(
        encoding="utf-8", remove_comments=True, remove_pis=True, no_network=True
    )
    root: Element | None = etree.fromstring(text.encode("utf-8", "replace"), parser)
    for problem in parser.error_log.filter_from_fatals():
        raise SourceError(
            f"HTML that is nested too deeply or cannot be read ({problem.message.strip()})",
            f"HTMLの入れ子が深すぎるか、読めません（{problem.message.strip()}）",
            problem.line,
        )
    return root


def _text(element: Element) -> str:
    if element.tag in _UNSEEN:
        return ""
    inner = (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
    if element.tag == "sup":
        return f"^{{{inner}}}" if inner.strip() else inner
    return inner if element.tag in _INLINE else f" {inner} "


def _span(cell: Element, attribute: str) -> int:
    digits = re.match(r"\s*([0-9]{1,9})", cell.get(attribute, "1"))
    return int(digits[1]) if digits else 1


def _table_rows(table: Element, budget: CellBudget) -> Iterator[Row]:
    for caption in table.findall("caption"):
        yield from _lines(_text(caption), caption)
    rows = [row for row in table.iter("tr") if next(row.iterancestors("table")) is table]
    spans: dict[tuple[int, int], Span] = {}
    busy_until: dict[int, int] = {}
    for number, row in enumerate(rows):
        column, rows_left = 0, len(rows) - number
        for cell in row.iterchildren("td", "th"):
            while busy_until.get(column, 0) > number:
                column += 1
            # Browsers end a rowspan with its table, and a colspan at 1,000.
            down = min(_span(cell, "rowspan") or rows_left, rows_left)
            across = min(_span(cell, "colspan") or 1, 1000)
            budget.spend(across - 1)
            spans[number, column] = Span(_text(cell), down, across)
            busy_until.update(dict.fromkeys(range(column, column + across), number + down))
            column += across
    for number, cells in unmerge(spans, budget).items():
        yield Row(_line_of(rows[number]), cells)


def _line_of(element: Element) -> int:
    line = element.sourceline
    return line if isinstance(line, int) else 1


def _lines(text: str, element: Element) -> Iterator[Row]:
    for offset, line in enumerate(text.split("\n")):
        if cells := tidy_cells([line]):
            yield Row(_line_of(element) + offset, cells)


def _holds_data(table: Element) -> bool:
    return all(
        len(inner.findall(".//tr")) < _DATA_TABLE_ROWS for inner in table.iterfind(".//table")
    )


def _rows(element: Element, budget: CellBudget) -> Iterator[Row]:
    if element.tag == "table" and _holds_data(element):
        yield from _table_rows(element, budget)
    elif element.tag not in _UNSEEN:
        text, start = element.text or "", element
        for child in element:
            if child.tag in _INLINE and child.find(".//table") is None:
                text += _text(child)
            else:
                yield from _lines(text, start)
                yield from _rows(child, budget)
                text, start = "", child
            text += child.tail or ""
        yield from _lines(text, start)


def read(text: str) -> Document:
    lowered = text.lower()
    if lowered.rfind("<table") > lowered.rfind("</table"):
        raise SourceError(
            "cut short: the last table is never closed",
            "途中で切れています（最後の表が閉じられていません）",
            text.count("\n") + 1,
        )
    budget = CellBudget()
    limits.TAGS.check(lowered.count("<"))
    root = parse(text)
    return Document([] if root is None else list(_rows(root, budget)))
