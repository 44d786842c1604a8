"""Cuts a document's rows into tables, each with its own title, date and footnotes."""

import datetime
import re
from dataclasses import dataclass, field

from tracker.errors import DateError, SourceError
from tracker.formats import MERGED, Row
from tracker.sheets.labels import bare, hazard_label, indicator_label, rank_label
from tracker.sheets.marks import split_footnotes, with_tokens
from tracker.sheets.shapes import Shape, shape_of


@dataclass
class Section:
    """One table. `head` holds the rows that name its areas, or an annex's column headers."""

    is_annex: bool
    title: str | None
    date: datetime.date | None
    head: list[Row]
    rows: list[Row] = field(default_factory=list)
    footnotes: dict[int, str] = field(default_factory=dict)
    marks_used: set[int] = field(default_factory=set)
    footnote_rows: list[Row] = field(default_factory=list)


def _is_second_header_row(shape: Shape) -> bool:
    return all(
        rank_label(cell)
        or indicator_label(cell)
        or hazard_label(cell)
        or re.fullmatch(r".*(?:警報|注意報)基準", bare(cell))
        for cell in shape.filled
    )


def _add_footnote(footnotes: dict[int, str], number: int, text: str) -> None:
    known = footnotes.get(number, text)
    if known != text and number:
        raise SourceError(
            f"one table has two different footnotes *{number}",
            f"1つの表に内容の異なる脚注 *{number} が2つあります",
        )
    footnotes[number] = text if known == text else f"{known} {text}"


class _Cutter:
    def __init__(self) -> None:
        self.sections: list[Section] = []
        self.outside: list[Row] = []
        self._title: str | None = None
        self._date: datetime.date | None = None
        self._saw_other_text = self._dated_under_title = False
        self._footnote: int | None = None
        self._in_table = False

    def _heading(self, shape: Shape) -> None:
        if shape.title:
            # A date above the title is the table's only if nothing else stood there, such as a map.
            if self._saw_other_text or self._title:
                self._date = None
            self._title = shape.title
        if shape.date:
            if self._title and self._date and self._date != shape.date and self._dated_under_title:
                raise SourceError(
                    f"two dates for one table: {self._date} and {shape.date}",
                    f"1つの表に日付が2つあります（{self._date} と {shape.date}）",
                )
            self._date = shape.date
        self._dated_under_title = bool(self._title and shape.date)
        self._in_table = False

    def _open(self, row: Row, is_annex: bool) -> None:
        last = self.sections[-1] if self.sections else None
        if last and (last.is_annex or not is_annex) and self._in_table and not last.rows:
            last.head.append(row)
            return
        self.sections.append(Section(is_annex, self._title, self._date, [row]))
        self._resume()

    def _resume(self) -> None:
        self._title = self._date = None
        self._saw_other_text = self._dated_under_title = False
        self._in_table = True

    def _table_row(self, row: Row, shape: Shape) -> None:
        last = self.sections[-1] if self.sections else None
        if last and self._title in (None, last.title) and self._date in (None, last.date):
            if last.is_annex and not last.rows and _is_second_header_row(shape):
                last.head.append(row)
            else:
                last.rows.append(row)
            self._resume()
        elif last or (shape.kind == "labelled" and len(shape.filled) > 1):
            raise SourceError(
                "cannot place this row: no table header (府県予報区, or 市町村等) stands above it",
                "この行を配置できません（上に表の見出し「府県予報区」または「市町村等」がありません）",
            )
        else:
            self._stray(row)

    def _stray(self, row: Row) -> None:
        self.outside.append(row)
        self._saw_other_text = True

    def _footnotes(self, row: Row, shape: Shape) -> None:
        if not self.sections:
            self._stray(row)
            return
        footnotes = self.sections[-1].footnotes
        self.sections[-1].footnote_rows.append(row)
        for number, text in split_footnotes(with_tokens(" ".join(shape.filled))):
            _add_footnote(footnotes, number, text)
            self._footnote = number
        self._in_table = False

    def _text(self, row: Row, shape: Shape, footnote: int | None) -> None:
        footnotes = self.sections[-1].footnotes if self.sections else {}
        if (
            footnote is not None
            and not footnotes[footnote].endswith("。")
            and shape.filled[0].endswith("。")
        ):
            footnotes[footnote] += shape.filled[0]
            self.sections[-1].footnote_rows.append(row)
        elif self._in_table:
            self.sections[-1].rows.append(row)
        else:
            self._stray(row)

    def take(self, row: Row) -> None:
        shape = shape_of(row.cells)
        footnote, self._footnote = self._footnote, None
        if shape.kind in ("labelled", "cells"):
            self._table_row(row, shape)
        elif shape.kind == "heading":
            self._heading(shape)
        elif shape.kind in ("head", "header"):
            self._open(row, shape.kind == "header")
        elif shape.kind == "footnote":
            self._footnotes(row, shape)
        elif shape.kind == "text":
            self._text(row, shape, footnote)

    def finish(self, last_row: Row) -> None:
        if self.sections and self._title and re.search(r"別表\d|基準一覧表$", self._title):
            raise SourceError(
                f"cut short: no table follows the title {self._title}",
                f"途中で切れています（見出し「{self._title}」の後に表がありません）",
                last_row.line,
                last_row.part,
            )


def _outline(row: Row) -> str:
    return "\t".join(map(bare, row.cells)).rstrip("\t" + MERGED)


def _continues(earlier: Section, later: Section) -> bool:
    """Whether a table only repeats its head on a new page."""
    if later.date not in (None, earlier.date) or list(map(_outline, earlier.head)) != list(
        map(_outline, later.head)
    ):
        return False
    titles = [
        re.sub(r"\(?(?:つづき|続き)\)?", "", section.title or "") for section in (earlier, later)
    ]
    return titles[1] in ("", titles[0])


def cut(rows: list[Row]) -> tuple[list[Section], list[Row]]:
    """The tables, and the lines that stand outside every table."""
    cutter = _Cutter()
    for row in rows:
        try:
            cutter.take(row)
        except DateError as error:
            raise SourceError(*error.cause, row.line, row.part) from None
        except SourceError as error:
            raise error.at(row.line, row.part) from None
    if rows:
        cutter.finish(rows[-1])
    tables: list[Section] = []
    for section in cutter.sections:
        last = tables[-1] if tables else None
        if last and _continues(last, section):
            last.rows += section.rows
            last.footnote_rows += section.footnote_rows
            for number, text in section.footnotes.items():
                _add_footnote(last.footnotes, number, text)
            continue
        if last and not (section.title or section.date or section.is_annex or last.is_annex):
            section.date = last.date  # Several towns under one heading.
        tables.append(section)
    return tables, cutter.outside
