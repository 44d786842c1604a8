"""One page of a PDF as rows: cells from the ruling lines, and the text around the tables."""

from bisect import bisect_right
from typing import Any

from pdfplumber.page import Page
from pdfplumber.table import Table

from tracker.errors import SourceError
from tracker.formats import limits
from tracker.formats.pdf_text import Char, Line, cell_text, lines_of
from tracker.formats.rows import CellBudget, Row, Span, tidy_cells, unmerge

Box = tuple[float, float, float, float]
_THICKEST_RULING = 3.0
_SETTINGS = {"snap_tolerance": 1.5, "join_tolerance": 2, "intersection_tolerance": 2}


def _is_ruling_or_text(shape: dict[str, Any]) -> bool:
    """Shading is drawn as filled rectangles, whose edges would cut cells in two."""
    if shape["object_type"] not in ("rect", "curve") or shape.get("stroke"):
        return True
    return bool(min(shape["width"], shape["height"]) <= _THICKEST_RULING)


def _find_tables(ruled: Page) -> list[Table]:
    limits.RULINGS.check(len(ruled.edges))
    closing = []
    # A merged cell that runs over a page break has no line at the page's top or bottom.
    for table in ruled.find_tables(_SETTINGS):
        _, top, _, bottom = table.bbox
        sides = [
            edge["x0"]
            for edge in ruled.vertical_edges
            if edge["top"] < bottom - 2 and edge["bottom"] > top + 2
        ]
        left, right = min(sides, default=0), max(sides, default=0)
        closing += [
            {
                "object_type": "line",
                "x0": left,
                "x1": right,
                "top": y,
                "bottom": y,
                "width": right - left,
                "height": 0,
            }
            for y in (top, bottom)
        ]
    tables = ruled.find_tables({**_SETTINGS, "explicit_horizontal_lines": closing})
    return sorted(tables, key=lambda table: (table.bbox[1], table.bbox[0]))


class _Grid:
    def __init__(self, table: Table, budget: CellBudget, earlier_xs: list[float]) -> None:
        _, self.top, _, self.bottom = table.bbox
        self.xs = sorted({x for box in table.cells for x in (box[0], box[2])})
        # A table carried over from the last page keeps that page's columns, even where every
        # cell on this page is merged across some of them.
        unused = [x for x in earlier_xs if all(abs(x - own) > 2 for own in self.xs)]
        if len(earlier_xs) - len(unused) == len(self.xs):
            self.xs = sorted(self.xs + unused)
        self._ys = sorted({y for box in table.cells for y in (box[1], box[3])})
        budget.spend(len(self.xs) * len(self._ys))
        self._chars: dict[Box, list[Char]] = {box: [] for box in table.cells}
        self._boxes = {
            (row, column): box
            for box in table.cells
            for row in self._down(box)
            for column in self._across(box)
        }

    def _down(self, box: Box) -> range:
        return range(self._ys.index(box[1]), self._ys.index(box[3]))

    def _across(self, box: Box) -> range:
        return range(self.xs.index(box[0]), self.xs.index(box[2]))

    def cell_of(self, char: Char) -> list[Char] | None:
        column = bisect_right(self.xs, (char["x0"] + char["x1"]) / 2) - 1
        row = bisect_right(self._ys, (char["top"] + char["bottom"]) / 2) - 1
        if not (0 <= column < len(self.xs) - 1 and 0 <= row < len(self._ys) - 1):
            return None
        if (row, column) not in self._boxes:
            raise SourceError(
                f"“{char['text']}” lies in a part of the table that has no ruling lines",
                f"「{char['text']}」が表の罫線のない部分にあります",
            )
        return self._chars[self._boxes[row, column]]

    def open_cells(self, ruled: Page, at_bottom: bool) -> dict[tuple[int, int], list[Char]]:
        """By their left and right edges, the merged cells that a page break left open."""
        y = self._ys[-1 if at_bottom else 0]
        lines = [edge for edge in ruled.horizontal_edges if abs(edge["top"] - y) < _THICKEST_RULING]
        return {
            (round(box[0]), round(box[2])): chars
            for box, chars in self._chars.items()
            if box[3 if at_bottom else 1] == y
            and not any(line["x0"] < (box[0] + box[2]) / 2 < line["x1"] for line in lines)
        }

    def rows(self, budget: CellBudget) -> list[tuple[str, ...]]:
        spans = {}
        for box, chars in self._chars.items():
            down, across = self._down(box), self._across(box)
            spans[down.start, across.start] = Span(
                cell_text(chars, box[2] - box[0]), len(down), len(across)
            )
        return list(unmerge(spans, budget).values())


def _visible_chars(page: Page) -> list[Char]:
    # Bold is often faked by printing each character twice.
    chars = {(char["text"], round(char["x0"]), round(char["top"])): char for char in page.chars}
    if any(text.startswith("(cid:") for text, _, _ in chars):
        raise SourceError(
            "the PDF's fonts do not say which characters they draw, so it has no usable text layer",
            "PDFのフォントに文字の対応表がなく、文字情報を読めません",
        )
    return list(chars.values())


def _runs_on(before: Char, char: Char) -> bool:
    return bool(
        abs(char["x0"] - before["x1"]) < 0.05 * char["height"]
        and abs(char["top"] - before["top"]) < 0.1
    )


def _claim_clipped_labels(
    cells: dict[tuple[int, int], list[Char]], lines: list[Line]
) -> list[Line]:
    """A spreadsheet draws an open cell's label on both pages, hidden beyond the table on one."""
    unclaimed = []
    for line in lines:
        left, right = min(char["x0"] for char in line.chars), max(char["x1"] for char in line.chars)
        cell = next(
            (chars for (x0, x1), chars in cells.items() if x0 - 1 <= left and right <= x1 + 1), None
        )
        if cell is None or line.text().strip("- ").isdigit():
            unclaimed.append(line)
        else:
            cell += line.chars
    return unclaimed


class PageLayout:
    """`rows` is final only once the next page has been laid out, which may name an open cell."""

    def __init__(self, page: Page, budget: CellBudget, previous: "PageLayout | None") -> None:
        self.number, self._budget = page.page_number, budget
        ruled = page.filter(_is_ruling_or_text)
        columns = previous._grids[-1].xs if previous and previous._grids else []
        self._grids: list[_Grid] = [
            _Grid(table, budget, [] if later else columns)
            for later, table in enumerate(_find_tables(ruled))
        ]
        self._lines = lines_of(self._deal(_visible_chars(page)))
        self._open_below: dict[tuple[int, int], list[Char]] = {}
        if not self._grids:
            return
        first, last = self._grids[0], self._grids[-1]
        open_above, self._open_below = (
            first.open_cells(ruled, at_bottom=False),
            last.open_cells(ruled, at_bottom=True),
        )
        self._lines = [
            *_claim_clipped_labels(
                open_above, [line for line in self._lines if line.top < first.top]
            ),
            *(line for line in self._lines if first.top <= line.top <= last.bottom - 1),
            *_claim_clipped_labels(
                self._open_below, [line for line in self._lines if line.top > last.bottom - 1]
            ),
        ]
        for edges, chars in previous._open_below.items() if previous else ():
            if not chars:
                chars += open_above.get(edges, [])

    def _deal(self, chars: list[Char]) -> list[Char]:
        """Puts each character into its cell, and returns those that are in none."""
        outside: list[Char] = []
        home, before = outside, None
        for char in chars:
            # Text that overflows its cell stays with the cell in which it began.
            if before is None or not _runs_on(before, char):
                home = next(
                    (cell for grid in self._grids if (cell := grid.cell_of(char)) is not None),
                    outside,
                )
            home.append(char)
            before = char
        return outside

    def rows(self) -> list[Row]:
        blocks = [(grid.top, grid.rows(self._budget)) for grid in self._grids]
        blocks += [(line.top, [tidy_cells([line.text()])]) for line in self._lines]
        found = [
            cells
            for _, rows in sorted(blocks, key=lambda block: block[0])
            for cells in rows
            if cells
        ]
        return [Row(line, cells, self.number) for line, cells in enumerate(found, 1)]
