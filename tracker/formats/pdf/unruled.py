"""Rows that no rule keeps apart, found from a column of numbers."""

import re
from itertools import pairwise

from tracker.formats.pdf.grid import Cell, Grid
from tracker.formats.pdf.lines import Line, level_lines
from tracker.formats.pdf.shapes import Rule, centre

VALUE = re.compile(
    r"\s*(?:\d[\d.,]* ?[a-zA-Zａ-ｚ/／%％℃㎝㎜]{0,4}|[-‐−－—―ー─\u0336])(?:\^\{.*\}|[*※]\d)?\s*"
)
"""A number with its unit, or a dash: all that a cell would hold."""


def _row_of(line: Line, middles: list[float]) -> float | None:
    """The row that a line is on, or halfway between two."""
    y = centre(line)[1]
    places = [
        *enumerate(middles),
        *((at + 0.5, (a + b) / 2) for at, (a, b) in enumerate(pairwise(middles))),
    ]
    row, middle = min(places, key=lambda place: abs(place[1] - y))
    return row if abs(middle - y) < 0.3 * line.size else None


def _label_starts(rows: list[float], count: int) -> list[int] | None:
    """The first row under each label, for labels that are all centred or all at the top."""
    starts = [0]
    for row in rows:
        starts.append(round(2 * row) - starts[-1] + 1)
    if starts[-1] == count and all(a < b for a, b in pairwise(starts)):
        return starts[:-1]
    return (
        [int(row) for row in rows] if rows[0] == 0 and all(row % 1 == 0 for row in rows) else None
    )


def _band_rules(grid: Grid, lines: dict[Cell, list[Line]], values: list[Line]) -> list[Rule]:
    middles = [centre(line)[1] for line in values]
    count, rules, is_label = len(values), [], True
    if sum(len(own) == count for own in lines.values()) < 2:
        return []
    for cell, own in lines.items():
        rows = [row for line in own if (row := _row_of(line, middles)) is not None]
        is_label = is_label and len(own) != count
        starts: list[int] | None = list(range(count))
        if len(rows) < len(own):
            return []
        if is_label:
            starts = _label_starts(rows, count) if own else [0]
        elif any(row % 1 for row in rows):
            starts = [0] if len(own) == 1 else None
        if starts is None:
            return []
        box = grid.box_of(cell)
        rules += [
            Rule((middles[at - 1] + middles[at]) / 2, box.left, box.right) for at in starts[1:]
        ]
    return rules


def missing_rules(grid: Grid) -> list[Rule]:
    """Rules for the rows of a grid whose cells hold a number on each of several lines."""
    rules, longest = [], 0
    numbered = {
        cell.rows.start
        for cell in grid.cells
        if len(cell.runs) > 1 and len(cell.rows) == 1 and VALUE.fullmatch(cell.runs[0].text)
    }
    for row in sorted(numbered):
        lines = {
            cell: level_lines(cell.runs) for cell in grid.starting_in(row) if len(cell.rows) == 1
        }
        columns = [own for own in lines.values() if all(VALUE.fullmatch(line.text) for line in own)]
        values = max(columns, key=len, default=[])
        if len(values) > 1 and (found := _band_rules(grid, lines, values)):
            rules += found
            longest = max(longest, len(values))
    # Two lines side by side in a ruled table may be no more than two cells that wrap.
    return rules if longest > 2 or grid.is_inferred else []
