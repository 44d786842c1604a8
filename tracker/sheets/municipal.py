"""The sheet of one area: rank, hazard, indicator, zone, value.

Merged cells come as blanks and leading columns drift, so a cell is known by what it says.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from tracker.errors import SourceError
from tracker.formats import Row
from tracker.model import AreaName, Statement
from tracker.scheme import HAZARDS, WarningType
from tracker.sheets.cells import Marked, absent, is_dash, read_cell
from tracker.sheets.draft import Draft, cannot_place, cut_short, refusal, refuse_lost_names
from tracker.sheets.labels import (
    HazardLabel,
    bare,
    hazard_label,
    indicator_for,
    indicator_label,
    is_cause,
    rank_label,
    warnings_of,
)
from tracker.sheets.marks import marks_in, with_tokens
from tracker.sheets.measures import is_condition, is_zone, read_measures, zone_name
from tracker.sheets.rivers import RIVER_INDICATORS
from tracker.sheets.shapes import HEAD_LABELS, shape_of
from tracker.sheets.table import Section
from tracker.text import plain_name
from tracker.wording import PLACE

_PHENOMENON = re.compile(
    r"[^\d、。]{0,8}(?:[風雨雪波浪潮霧雷氷霜温巻水火震砂雹煙灰害]|ひょう|報|乾燥|崩れ|症|現象)(?:\(.*\))?"
)
_CONTINUATION = re.compile(
    rf"(?:{PLACE}|[\d①-⑳(【]|[春夏秋冬][期季]|通年|その他).*|.*(?:[=\[]|伴う).*"
)


class _Line(NamedTuple):
    rank: str | None
    label: HazardLabel | None
    indicator: str | None
    marks: tuple[int, ...]
    rest: tuple[str, ...]


class _Piece(NamedTuple):
    """One cell's worth of criteria. `offset` counts rows from the hazard's first."""

    offset: int
    indicator: str | None
    zone: str | None
    text: str
    marks: tuple[int, ...]


def area_named(table: Section) -> AreaName | None:
    """The area in the table's head, or None if the head names none, as a regional one's."""
    names, values = set[str](), {}
    for row in table.head:
        refuse_lost_names(row, row.cells)
        cells = list(dict.fromkeys(map(bare, shape_of(row.cells).filled)))
        at = next(index for index, cell in enumerate(cells) if cell in HEAD_LABELS)
        names.update(plain_name(cell) for cell in cells[:at] if cell != "〃")
        values[cells[at]] = cells[at + 1] if at + 1 < len(cells) else None
    if not names:
        return None
    region, district, group = (values.get(label) for label in HEAD_LABELS[1:])
    if len(names) > 1 or not (region or group):
        raise refusal(
            table.head[0],
            "the head must give one area's name and its 府県予報区",
            "見出しには1つの市町村名とその府県予報区が必要です",
        )
    return AreaName(None, names.pop(), group, district, region)


@lru_cache(maxsize=1 << 15)
def _line(cells: tuple[str, ...]) -> _Line:
    # A merged cell that was filled across repeats its text.
    rest = list(dict.fromkeys(shape_of(cells).filled))
    # The columns may stand in another order: hazard before rank, or value before indicator.
    if rest[1:] and rank_label(rest[1]):
        rest[:2] = rest[1], rest[0]
    if rest[1:] and _is_value(rest[-2]) and indicator_label(rest[-1]):
        rest[-2:] = rest[-1], rest[-2]
    rank = rank_label(rest[0])
    if rank:
        del rest[0]
    label = hazard_label(rest[0]) if rest and not is_cause(rest[0]) else None
    if label:
        del rest[0]
    if rest and is_cause(rest[0]):
        del rest[0]
    indicator = indicator_label(rest[0]) if rest else None
    marks = marks_in(with_tokens(rest.pop(0))) if indicator else ()
    return _Line(rank, label, indicator, marks, tuple(rest))


class _Unplaced(Exception):
    def __init__(self, offset: int) -> None:
        self.offset = offset


def _is_value(cell: str) -> bool:
    return re.search(r"\d(?:[a-z%℃]|$)|場合|とき", bare(cell)) is not None


def _is_stray(cell: str) -> bool:
    """Whether a cell beside a value is someone's remark, which must not join the criterion."""
    return bool(bare(cell)) and not re.search(r"\d|場合|とき|伴う|以[上下]|^-$", bare(cell))


def _prose_pieces(label: HazardLabel, lines: tuple[_Line, ...]) -> list[_Piece]:
    """A sentence may run over several rows, as ① and ② of なだれ do."""
    for offset, line in enumerate(lines):
        # A label beside a text, under a hazard that had none, is a hazard that we do not know.
        if line.indicator or len(line.rest) > max(len(lines[0].rest), 1):
            raise _Unplaced(offset)
    texts = dict.fromkeys(" ".join(line.rest) for line in lines)
    return [_Piece(0, None, None, label.worded(" ".join(texts).strip()), ())]


def _zone_and_text(cells: tuple[str, ...]) -> tuple[str | None, str]:
    if len(cells) > 2 and bare(cells[0]) in ("陸上", "海上") and is_zone(bare(cells[1])):
        cells = cells[1:]
    if len(cells) > 1 and is_zone(bare(cells[0])) and not is_dash(cells[0]):
        return cells[0], " ".join(cells[1:])
    return None, " ".join(cells)


def _next_piece(last: _Piece, line: _Line, offset: int, indicator: str | None) -> list[_Piece]:
    """`last` and what a further row of the same indicator adds: a zone, rivers, or more words."""
    zone, text = _zone_and_text(line.rest)
    piece = _Piece(offset, last.indicator, zone, text, last.marks)
    if not text or (zone, text) == (last.zone, last.text):
        return [last]
    if indicator in RIVER_INDICATORS and re.search(r"[=\[]", text):
        return [last, piece]
    measures, earlier = (read_measures(with_tokens(own), indicator) for own in (text, last.text))
    has_zone, had_zone = (
        zone or (measures and measures[0].zone),
        last.zone or (earlier and earlier[0].zone),
    )
    # A name and a number under a hazard that has no zones is a hazard that we do not know.
    if has_zone and not had_zone:
        raise _Unplaced(offset)
    if measures or (zone and (is_dash(text) or re.search(r"\d", text))):
        return [last, piece]
    if not zone and last.zone and len(text) < 10 and is_zone(text) and not is_condition(text):
        return [last, piece._replace(zone=text, text="")]
    if (
        zone
        or not last.text
        or indicator in RIVER_INDICATORS
        or (earlier and not is_condition(text))
    ):
        raise _Unplaced(offset)
    return [last._replace(text=f"{last.text} {text}")]


def _pieces(warning: WarningType, label: HazardLabel, lines: tuple[_Line, ...]) -> list[_Piece]:
    if not HAZARDS[warning.hazard].indicators or (
        warning.is_emergency and not warning.level and not lines[0].indicator
    ):
        return _prose_pieces(label, lines)
    pieces: list[_Piece] = []
    for offset, line in enumerate(lines):
        if pieces and line.indicator in (None, pieces[-1].indicator):
            last = pieces.pop()
            pieces += _next_piece(last, line, offset, indicator_for(warning, last.indicator))
        else:
            pieces.append(
                _Piece(
                    offset,
                    line.indicator or label.indicator,
                    *_zone_and_text(line.rest),
                    line.marks,
                )
            )
    return pieces


def _read_piece(warning: WarningType, piece: _Piece) -> tuple[Marked, ...]:
    indicator = indicator_for(warning, piece.indicator)
    zone = zone_name(bare(piece.zone)) if piece.zone else None
    if piece.text:
        return read_cell(warning.name, indicator, piece.text, zone)
    applies_everywhere = HAZARDS[warning.hazard].everywhere or indicator == "表面雨量指数"
    return (absent(warning.name, indicator, applies_everywhere and not warning.is_emergency, zone),)


@lru_cache(maxsize=1 << 14)
def _read_hazard(
    rank: str | None, rows: tuple[tuple[str, ...], ...]
) -> list[tuple[int, tuple[Marked, ...], tuple[int, ...]]]:
    """A hazard's rows as (row offset, criteria, marks on their labels)."""
    lines = tuple(map(_line, rows))
    label = lines[0].label
    if label is None:
        raise _Unplaced(0)
    for offset, line in enumerate(lines):
        if len(line.rest) > 1 and _is_value(line.rest[-2]) and _is_stray(line.rest[-1]):
            raise _Unplaced(offset)
    return [
        (
            piece.offset,
            _read_piece(warning, piece),
            label.marks + piece.marks + marks_in(with_tokens(piece.zone or "")),
        )
        for warning in warnings_of(label.names, rank)
        for piece in _pieces(warning, label, lines)
    ]


def _names_unknown_hazard(row: Row, first: Row) -> bool:
    """Whether a row without a known label has another, so that it cannot continue `first`."""
    line = _line(row.cells)
    if not line.rest or line.label:
        return False
    word = line.rest[0]
    is_label = line.rest[1:] and not line.indicator and _PHENOMENON.fullmatch(bare(word))
    label_at = next(at for at, cell in first.filled().items() if hazard_label(cell))
    # Drift also brings zones and the rest of a sentence into the column of the hazards.
    stands_as_label = row.cells.index(word) == label_at and not _CONTINUATION.fullmatch(bare(word))
    return bool(is_label or stands_as_label)


def _unknown(row: Row) -> SourceError:
    text = " ".join(_line(row.cells).rest)[:40]
    return cannot_place(
        row,
        f"“{text}” names no known warning and does not continue the row above",
        f"「{text}」は既知の警報でも、上の行の続きでもありません",
    )


def _hazard_blocks(
    table: Section, remarks: list[Row]
) -> tuple[list[tuple[str | None, list[Row]]], bool]:
    """The rows of each hazard under their rank, and whether the sheet's last row is among them."""
    blocks: list[tuple[str | None, list[Row]]] = []
    rank, label, closed = None, None, False
    for row in table.rows:
        line = _line(row.cells)
        refuse_lost_names(row, line.rest[:-1])
        if line.label and (line.label is not label or line.rank not in (None, rank)):
            label = line.label
            if line.rank and label.rank not in (None, line.rank) and not label.closes_sheet:
                raise cannot_place(
                    row,
                    f"its level does not belong under {line.rank}",
                    f"レベルと区分「{line.rank}」が合いません",
                )
            rank = line.rank or label.rank or rank
            closed = closed or label.closes_sheet
            blocks.append((rank, [row]))
        elif line.rank and line.rank != rank:
            rank, label = line.rank, None
            if line.indicator or line.rest:
                blocks.append((rank, [row]))
        elif label and label.closes_sheet and shape_of(row.cells).kind == "text":
            remarks.append(row)
        elif label:
            if _names_unknown_hazard(row, blocks[-1][1][0]):
                raise _unknown(row)
            blocks[-1][1].append(row)
        else:
            blocks.append((rank, [row]))
    return blocks, closed


def read(table: Section, area: AreaName, remarks: list[Row]) -> Statement:
    """What the table says of its area. Lines of text under it are added to `remarks`."""
    blocks, closed = _hazard_blocks(table, remarks)
    last_label = _line(blocks[-1][1][0].cells).label if blocks else None
    draft = Draft(table, area, legend_is_optional=last_label is None or last_label.rank == "情報")
    if not closed:
        raise cut_short(
            (table.rows or table.head)[-1],
            "the table ends here, before its last row (別紙3, or 記録的短時間大雨情報)",
            "最後の行（別紙3 または 記録的短時間大雨情報）の前で表が終わっています",
        )
    for rank, rows in blocks:
        try:
            found = _read_hazard(rank, tuple([row.cells for row in rows]))
        except _Unplaced as unplaced:
            raise _unknown(rows[unplaced.offset]) from None
        except SourceError as error:
            raise error.at(rows[0].line, rows[0].part) from None
        for offset, criteria, marks in found:
            draft.add(criteria, rows[offset], marks)
    return draft.statement(whole=True)
