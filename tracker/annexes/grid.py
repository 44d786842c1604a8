"""Reads an annex line by line, in memory that grows with its cells and not with its bytes."""

import re
from array import array
from collections.abc import Callable, Iterator
from datetime import date
from itertools import chain, islice
from operator import itemgetter
from typing import NamedTuple

from tracker import mesh
from tracker.annexes.forecast_rivers import read_forecast_rivers
from tracker.annexes.header import (
    CURVE_POINTS,
    RIVER_HEADER,
    Header,
    check_known,
    is_header,
    read_header,
)
from tracker.annexes.keys import area_of, field, key_of
from tracker.annexes.lines import Lines
from tracker.annexes.values import Bundle, Values, ValueSink
from tracker.dates import find_date
from tracker.errors import DateError, Part, SourceError
from tracker.formats import limits
from tracker.formats.rows import ENDS_MIDLINE, lost_a_digit
from tracker.language import Phrase
from tracker.model import (
    NO_VALUE,
    AreaName,
    Cells,
    Extent,
    GridStatement,
    Statement,
    cell_key,
    mesh_and_river,
)
from tracker.scheme import RIVER_ANNEX
from tracker.text import squeeze

_MOST_TITLE_ROWS = 20
# Bounds the memory of a file in which every landslide line is different.
_REMEMBERED_LINES = 120_000
_QUOTE = ord('"')
_MESH = re.compile(mesh.CODE.encode())


class Annex(NamedTuple):
    name: str
    date: date
    grids: list[GridStatement]
    statements: list[Statement]
    river_names: dict[int, str]
    notices: list[Phrase]


class _AreaRows:
    __slots__ = ("bundles", "keys", "lines")

    def __init__(self) -> None:
        self.keys, self.lines = array("q"), array("q")
        self.bundles: list[Bundle] = []


def _unquoted(raw: bytes, delimiter: bytes, width: int) -> bytes:
    """The line without quotes that guard nothing, as when a program quotes every cell."""
    idle = raw.count(delimiter) == width - 1 and raw.count(_QUOTE) % 2 == 0 and b'""' not in raw
    return raw.replace(b'"', b"") if idle else raw


class _Rows:
    """The rows under a header, gathered by area."""

    def __init__(self, header: Header, source: Lines, sink: ValueSink) -> None:
        self._header, self._source = header, source
        self.values = Values(header, sink)
        self.areas: dict[AreaName, _AreaRows] = {}
        self.river_names: dict[int, str] = {}
        self._key_width = max(header.keys.values()) + 1

    def _add_decoded(self, raw: bytes, line: int) -> None:
        cells = self._source.cells(raw)
        if not any(cells):
            return
        rows, key = self._rows_of(cells), key_of(self._header, cells)
        rows.bundles.append(self.values.of_cells(cells))
        rows.keys.append(key)
        rows.lines.append(line)

    def _rows_of(self, cells: tuple[str, ...]) -> _AreaRows:
        area = area_of(self._header, cells)
        if (name := field(self._header, cells, "river_name")) not in ("", "-"):
            self.river_names[mesh_and_river(key_of(self._header, cells))[1]] = name
        return self.areas.setdefault(area, _AreaRows())

    def _bundle_of(self, rest: bytes) -> Bundle:
        plain = self.values.curve_ends_row and self._key_width == self._header.width - CURVE_POINTS
        return (self.values.of_plain_curve(rest) if plain else None) or self.values.of_cells(
            [""] * self._key_width + list(self._source.cells(rest))
        )

    def read(self, numbered: Iterator[tuple[int, bytes]]) -> None:
        """Most rows repeat an earlier row's area and numbers, and so are never decoded."""
        header, width, delimiter = self._header, self._key_width, self._source.delimiter.encode()
        keys_lead = all(column >= width for _, columns in header.layers for column in columns)
        mesh_at, is_mesh = header.keys["mesh"], _MESH.fullmatch
        owner_of = itemgetter(*(column for column in header.keys.values() if column != mesh_at))
        owners: dict[object, tuple[_AreaRows, int]] = {}
        bundles: dict[bytes, Bundle] = {}
        key_step, line = cell_key(1), 0
        try:
            for line, raw in numbered:
                if _QUOTE in raw:
                    raw = _unquoted(raw, delimiter, header.width)
                    if _QUOTE in raw:
                        self._add_decoded(raw, line)
                        continue
                parts = raw.split(delimiter, width)
                if len(parts) < width or not keys_lead or not is_mesh(parts[mesh_at]):
                    self._add_decoded(raw, line)
                    continue
                owner = owners.get(owner_of(parts))
                if owner is None:
                    cells = self._source.cells(delimiter.join(parts[:width]))
                    owner = owners[owner_of(parts)] = (
                        self._rows_of(cells),
                        mesh_and_river(key_of(header, cells))[1],
                    )
                rest = parts[width] if len(parts) > width else b""
                bundle = bundles.get(rest)
                if bundle is None:
                    if len(bundles) >= _REMEMBERED_LINES:
                        bundles.clear()
                    bundle = bundles[rest] = self._bundle_of(rest)
                rows, river = owner
                rows.keys.append(int(parts[mesh_at]) * key_step + river)
                rows.lines.append(line)
                rows.bundles.append(bundle)
        except SourceError as error:
            raise error.at(line) from None
        self.values.flush()


def _distinct_in_order(rows: _AreaRows) -> list[int]:
    """Row indexes by key. A row repeated exactly is harmless; one that disagrees is refused."""
    keys = rows.keys.tolist()
    order = sorted(range(len(keys)), key=keys.__getitem__)
    if len(set(keys)) == len(order):
        return order
    kept = order[:1]
    for index in order[1:]:
        if rows.keys[index] != rows.keys[kept[-1]]:
            kept.append(index)
        elif rows.bundles[index] != rows.bundles[kept[-1]]:
            cell, earlier = mesh_and_river(rows.keys[index])[0], rows.lines[kept[-1]]
            raise SourceError(
                f"cell {cell} is also on line {earlier}, with different values",
                f"格子 {cell} は{earlier}行目にもあり、値が異なります",
                rows.lines[index],
            )
    return kept


def _statements(header: Header, read: _Rows, day: date, part: Part) -> Iterator[GridStatement]:
    for area, rows in read.areas.items():
        order = _distinct_in_order(rows)
        keys, lines = (
            array("q", [column[at] for at in order]) for column in (rows.keys, rows.lines)
        )
        bundles = [rows.bundles[at] for at in order]
        for place, (layer, _) in enumerate(header.layers):
            ids = [bundle[place] for bundle in bundles]
            values = array("q", ids)
            headlines = [
                number for number in map(read.values.headlines.get, set(ids)) if number is not None
            ]
            extent = Extent(
                len(ids) - ids.count(NO_VALUE),
                min(headlines, default=None),
                max(headlines, default=None),
            )
            yield GridStatement(area, day, layer.name, Cells(keys, values, lines), extent, part)


def _numbered(source: Lines, progress: Callable[[], None]) -> Iterator[tuple[int, bytes]]:
    def batches() -> Iterator[list[bytes]]:
        count = 0
        for batch in source.batches():
            count += len(batch)
            limits.GRID_ROWS.check(count)
            progress()
            yield batch

    return enumerate(chain.from_iterable(batches()), 1)


def _read_top(
    source: Lines, numbered: Iterator[tuple[int, bytes]]
) -> tuple[Header, date, list[tuple[int, bytes]]]:
    """The header, the date, and the first row if no header stood above it."""
    titles: list[str] = []
    line = 1
    try:
        for line, raw in numbered:
            # A spreadsheet keeps the line breaks of a wrapped header inside quotes.
            for _, more in islice(numbered, _MOST_TITLE_ROWS * 10) if raw.count(_QUOTE) % 2 else ():
                raw += b" " + more
                if raw.count(_QUOTE) % 2 == 0:
                    break
            cells = tuple(filter(None, source.cells(raw)))
            if not cells:
                continue
            title = " ".join(titles)
            starts_rivers = (
                re.search(rf"{RIVER_ANNEX}(?![\d-])", squeeze(title)) and cells[0].isdigit()
            )
            if starts_rivers or is_header(cells):
                header = RIVER_HEADER if starts_rivers else read_header(title, source.cells(raw))
                found = next(
                    filter(
                        None, (find_date(text.rpartition("更新日")[2]) for text in reversed(titles))
                    ),
                    None,
                )
                if found is None:
                    raise SourceError(
                        "this annex has no date above its header", "見出しの上に日付がありません"
                    )
                return header, found[0], [(line, raw)] if starts_rivers else []
            if len(titles) == _MOST_TITLE_ROWS or any(map(mesh.is_mesh, cells)):
                break
            titles.append(" / ".join(cells))
            check_known(" ".join(titles))
        raise SourceError(
            "no header with 格子番号 or メッシュコード stands above this line",
            "この行の上に「格子番号」または「メッシュコード」の見出しがありません",
        )
    except DateError as error:
        raise SourceError(*error.cause, line - 1) from None
    except SourceError as error:
        raise error.at(line) from None


def _refuse_cut_last_number(header: Header, source: Lines) -> None:
    # Runoff indices differ too much from one row to the next to tell.
    if source.open_end and "river" not in header.keys:
        line, above, last = source.open_end[0], *map(source.cells, source.open_end[1:])
        neighbours = last[-2:-1] if header.width > CURVE_POINTS else above[-1:]
        if last and any(lost_a_digit(last[-1], neighbour) for neighbour in neighbours):
            raise SourceError(*ENDS_MIDLINE, line)


def _read(source: Lines, part: Part, sink: ValueSink, progress: Callable[[], None]) -> Annex:
    numbered = _numbered(source, progress)
    header, day, first = _read_top(source, numbered)
    notices = [
        Phrase(f"the column {label} is not read", f"列「{label}」は読み込み対象外です")
        for label in header.ignored
    ]
    if header.annex == RIVER_ANNEX:
        rows = (
            (line, cells) for line, raw in chain(first, numbered) if (cells := source.cells(raw))
        )
        return Annex(
            header.annex, day, [], read_forecast_rivers(header, rows, day, part), {}, notices
        )
    read = _Rows(header, source, sink)
    read.read(numbered)
    _refuse_cut_last_number(header, source)
    # An office may have no cell where level 4 applies, but every other annex has rows.
    if not read.areas and header.layers[0][0].shape != "target":
        raise SourceError(
            "cut short: no rows follow the header",
            "途中で切れています（見出しの後に行がありません）",
        )
    return Annex(
        header.annex, day, list(_statements(header, read, day, part)), [], read.river_names, notices
    )


def read_annex(source: Lines, part: Part, sink: ValueSink, progress: Callable[[], None]) -> Annex:
    """`sink` is handed each distinct value as it is met."""
    try:
        return _read(source, part, sink, progress)
    except SourceError as error:
        error.part = part
        raise
