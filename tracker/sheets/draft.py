"""A statement being put together, with the checks that every layout needs."""

from collections.abc import Iterable
from datetime import date

from tracker.errors import SourceError
from tracker.formats import Row
from tracker.model import AreaName, Entry, Key, Reading, Statement
from tracker.scheme import era_of
from tracker.sheets.cells import Marked
from tracker.sheets.sections import Section


def refusal(row: Row, en: str, ja: str) -> SourceError:
    return SourceError(en, ja, row.line, row.part)


def cannot_place(row: Row, en: str, ja: str) -> SourceError:
    return refusal(row, f"cannot place this row: {en}", f"この行を配置できません（{ja}）")


def cut_short(row: Row, en: str, ja: str) -> SourceError:
    return refusal(row, f"cut short: {en}", f"途中で切れています（{ja}）")


def date_of(table: Section) -> date:
    if table.date is None:
        raise refusal(
            table.head[0],
            "this table has no date; a line such as 令和8年5月28日現在 must stand above it",
            "この表に日付がありません。表の上に「令和8年5月28日現在」のような行が必要です",
        )
    return table.date


class Draft:
    def __init__(self, table: Section, area: AreaName, legend_is_optional: bool = True) -> None:
        self.area = area
        self._table = table
        self._legend_is_optional = legend_is_optional
        self._entries: dict[Key, Entry] = {}

    def _noted(self, reading: Reading, marks: tuple[int, ...], row: Row) -> Reading:
        footnotes = self._table.footnotes
        # A copied table often leaves out the footnote that only explains 複合; nothing is lost.
        if not (self._legend_is_optional and reading.indicator == "複合"):
            for number in marks:
                if number and number not in footnotes:
                    raise cut_short(
                        row,
                        f"footnote *{number} is marked here but missing",
                        f"脚注 *{number} の本文がありません",
                    )
        notes = [footnotes[number] for number in dict.fromkeys(marks) if number in footnotes]
        self._table.marks_used.update(marks)
        return reading._replace(note=" ".join(notes) or None)

    def add(self, found: Iterable[Marked], row: Row, label_marks: tuple[int, ...] = ()) -> None:
        for reading, marks in found:
            if marks or label_marks:
                reading = self._noted(reading, label_marks + marks, row)
            entry = Entry(reading, row.line, row.part)
            earlier = self._entries.setdefault(reading.key, entry)
            if earlier is not entry and earlier.reading.substance != reading.substance:
                name = reading.name
                raise cannot_place(
                    row,
                    f"{name} already has “{earlier.reading.text}” (line {earlier.line}), and here “{reading.text}”",
                    f"{name}は{earlier.line}行目の「{earlier.reading.text}」と、この行の「{reading.text}」で重複しています",
                )

    def statement(self, whole: bool, sheet_date: date | None = None) -> Statement:
        day = date_of(self._table)
        if era_of(frozenset([key[0] for key in self._entries]), day) is None:
            raise refusal(
                self._table.head[0],
                "this table mixes warnings from before and after a reform",
                "この表には制度改正の前と後の警報が混在しています",
            )
        reprinted = sheet_date if sheet_date and sheet_date > day else None
        return Statement(self.area, day, reprinted, tuple(self._entries.values()), whole)
