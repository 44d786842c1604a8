"""An area's 1 km cells as a map, coloured by threshold or by change."""

import datetime
import math
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from markupsafe import Markup, escape

from tracker.answers import KINDS, GridCell
from tracker.language import Phrase, verbatim
from tracker.mesh import COLUMNS_PER_DEGREE, ROWS_PER_DEGREE, position
from tracker.presentation import describe, labels
from tracker.scheme import Layer

CELL_HEIGHT = 20
_CLASSES = 5
# A map this small has room to print each number in its cell.
_MOST_COLUMNS_WITH_NUMBERS = 24
_GLYPHS = {"raised": "▲", "lowered": "▼", "changed": "◆", "added": "+", "removed": "×"}


class Square(NamedTuple):
    mesh: str
    x: int
    y: int
    shade: str
    glyph: str
    title: str


class GridMap(NamedTuple):
    layer: Layer
    layers: list[Layer]
    date: datetime.date
    since: datetime.date | None
    previous: datetime.date | None
    squares: list[Square]
    legend: list[tuple[str, str, Phrase]]
    cell_width: int
    width: int
    height: int


def _by_threshold(
    cells: list[GridCell], layer: Layer, with_numbers: bool
) -> tuple[list[tuple[str, str]], list[tuple[str, str, Phrase]]]:
    if layer.shape == "target":
        return [("shade-2", "")] * len(cells), [("shade-2", "", Phrase("applies", "対象"))]
    values = sorted({cell.value for cell in cells if cell.value is not None})
    starts = sorted({len(values) * step // _CLASSES for step in range(_CLASSES)}) if values else []
    floors = [values[start] for start in starts]
    shades = [
        f"shade-{round(at * (_CLASSES - 1) / max(len(floors) - 1, 1))}" for at in range(len(floors))
    ]
    legend = [
        (shade, "", verbatim(describe.span(values[start], values[end - 1])))
        for shade, start, end in zip(shades, starts, [*starts[1:], len(values)], strict=False)
    ]
    looks = [
        ("blank", "–")
        if cell.value is None
        else (shades[bisect_right(floors, cell.value) - 1], str(cell.value) if with_numbers else "")
        for cell in cells
    ]
    return looks, legend + [("blank", "–", labels.NONE)] * any(cell.value is None for cell in cells)


def _by_change(
    cells: list[GridCell],
) -> tuple[list[tuple[str, str]], list[tuple[str, str, Phrase]]]:
    kinds = {cell.kind for cell in cells}
    legend = [(str(kind), _GLYPHS[kind], labels.KINDS[kind]) for kind in KINDS if kind in kinds]
    return [(cell.kind or "blank", _GLYPHS.get(cell.kind or "", "")) for cell in cells], [
        *legend,
        ("blank", "", Phrase("unchanged", "変更なし")),
    ]


def grid_map(
    cells: Sequence[GridCell],
    layer: Layer,
    layers: list[Layer],
    day: datetime.date,
    since: datetime.date | None,
    previous: datetime.date | None,
) -> GridMap:
    # A cell with several rivers shows the one that changed, or else the one that warns first.
    shown = list(
        {
            cell.mesh: cell
            for cell in sorted(
                cells,
                key=lambda cell: (
                    cell.kind is not None,
                    -(math.inf if cell.value is None else cell.value),
                ),
            )
        }.values()
    )
    rows, columns = zip(*(position(int(cell.mesh)) for cell in shown), strict=True)
    top, left, across = max(rows), min(columns), max(columns) - min(columns) + 1
    cell_width = round(
        CELL_HEIGHT
        * ROWS_PER_DEGREE
        / COLUMNS_PER_DEGREE
        * math.cos(math.radians(top / ROWS_PER_DEGREE))
    )
    looks, legend = (
        _by_change(shown)
        if since
        else _by_threshold(shown, layer, across <= _MOST_COLUMNS_WITH_NUMBERS)
    )
    squares = [
        Square(
            cell.mesh,
            (column - left) * cell_width,
            (top - row) * CELL_HEIGHT,
            *look,
            f"{cell.mesh}: {f'{cell.before} → ' if cell.kind and cell.before is not None else ''}{describe.headline(cell)}",
        )
        for cell, row, column, look in zip(shown, rows, columns, looks, strict=True)
    ]
    return GridMap(
        layer,
        layers,
        day,
        since,
        previous,
        squares,
        legend,
        cell_width,
        across * cell_width,
        (top - min(rows) + 1) * CELL_HEIGHT,
    )


def squares_svg(drawn: GridMap, url: str) -> Markup:
    """`url` has MESH for the cell's code. A template's loop is too slow for thousands of cells,
    and every other part of this markup is a number or one of our own constants."""
    before, _, after = str(escape(url)).partition("/cell/MESH")
    size, middle = f'width="{drawn.cell_width}" height="{CELL_HEIGHT}"', drawn.cell_width / 2
    return Markup(
        "".join(
            f'<a href="{before}/cell/{mesh}{after}" tabindex="-1" class="{shade}"><rect x="{x}" y="{y}" {size}><title>{title}</title></rect>'
            + (f'<text x="{x + middle}" y="{y + 13.5}">{glyph}</text></a>' if glyph else "</a>")
            for mesh, x, y, shade, glyph, title in drawn.squares
        )
    )
