"""The report as an Excel workbook: a summary, and a sheet of changes that can be filtered."""

import io
import textwrap
from typing import Any

import xlsxwriter

from tracker.presentation import labels
from tracker.presentation.marking import Run, Side
from tracker.reports.content import Report, Row

_A4 = 9
_FONT = {"font_name": "Yu Gothic", "font_size": 9, "valign": "top", "text_wrap": True}
_WIDTHS = (11, 11, 30, 40, 7, 7, 6, 26, 10)
_SUMMARY_WIDTH = 76
_LINE_POINTS = 14
_TALLEST_ROW = 409


def _height(text: str, width: int) -> int:
    """Excel does not fit rows to wrapped text in a file that it did not write."""
    halves = (len(line) + sum(letter > "\u2000" for letter in line) for line in text.split("\n"))
    return sum(-(-max(size, 1) // width) for size in halves) * _LINE_POINTS + 4


def _runs(side: Side) -> list[Run]:
    name = [*side.name, Run("\n", False)] if side.name else []
    return [
        run
        for run in (*name, *side.body, *(Run(f"\n({fact})", False) for fact in side.facts))
        if run.text
    ]


class _Book:
    def __init__(self, content: io.BytesIO, report: Report) -> None:
        # Text is only ever written as a string, so none of it can become a formula or a link.
        self.book = xlsxwriter.Workbook(
            content, {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        )
        self._report = report
        self._cell = self._format(border=1)
        self._underlined = self._format(border=1, underline=1)
        self._date = self._format(border=1, num_format="yyyy-mm-dd", align="left")

    def _format(self, **properties: object) -> Any:
        return self.book.add_format({**_FONT, **properties})

    def _sheet(self, name: str) -> Any:
        sheet = self.book.add_worksheet(name)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.5, 0.5, 0.6, 0.8)
        sheet.set_footer(f"&L&8{labels.CREDIT.say(self._report.language)}&R&8&P / &N")
        sheet.hide_gridlines(2)
        return sheet

    def summary(self) -> None:
        report, sheet = self._report, self._sheet(self._report.say("Summary", "概要"))
        sheet.set_column(0, 0, _SUMMARY_WIDTH)
        plain, heading = self._format(font_size=10), self._format(font_size=11, bold=True)
        pointer = (
            report.say(
                "Old beside new is on the next sheet. ", "新旧対照表は次のシートにあります。"
            )
            + report.legend
        )
        lines = [
            (report.title, self._format(font_size=14, bold=True)),
            (report.period, plain),
            ("", plain),
            (report.summary, heading),
        ]
        lines += [(text, plain) for text in (*report.notes, pointer)]
        for title, items in (*report.lists, ("", report.credits)):
            # A row can be only so tall, and a list of areas can be very long.
            lines += [
                ("", plain),
                (title, heading),
                *((part, plain) for item in items for part in textwrap.wrap(item, 600)),
            ]
        for number, (text, style) in enumerate(lines):
            sheet.write_string(number, 0, text, style)
            sheet.set_row(
                number,
                min(
                    _height(text, _SUMMARY_WIDTH - 4) * 1.2 + (6 if number == 0 else 0),
                    _TALLEST_ROW,
                ),
            )

    def _side(self, sheet: Any, number: int, column: int, runs: list[Run]) -> None:
        if len(runs) == 1:
            sheet.write_string(
                number, column, runs[0].text, self._underlined if runs[0].marked else self._cell
            )
        else:
            pieces = [
                part
                for run in runs
                for part in (self._underlined if run.marked else self._cell, run.text)
            ]
            sheet.write_rich_string(number, column, *pieces, self._cell)

    def _change(self, sheet: Any, number: int, row: Row) -> None:
        change, sides = row.change, (_runs(row.old), _runs(row.new))
        values = [side.value if side else None for side in (change.before, change.after)]
        unit = next((side.unit for side in (change.after, change.before) if side and side.unit), "")
        texts = [
            change.area.name,
            row.kind,
            *("".join(run.text for run in runs) for runs in sides),
            "",
            "",
            unit,
            "\n".join(row.remarks),
        ]
        for column, text in enumerate(texts):
            if column in (2, 3):
                self._side(sheet, number, column, sides[column - 2])
            elif column in (4, 5) and values[column - 4] is not None:
                sheet.write_number(number, column, values[column - 4], self._cell)
            elif text:
                sheet.write_string(number, column, text, self._cell)
            else:
                sheet.write_blank(number, column, None, self._cell)
        sheet.write_datetime(number, len(texts), change.happened.by, self._date)
        sheet.set_row(number, min(max(map(_height, texts, _WIDTHS)), _TALLEST_ROW))

    def changes(self) -> None:
        report, sheet = self._report, self._sheet(self._report.say("Changes", "新旧対照表"))
        kind, old, new, remarks = report.header
        header = [
            labels.AREA.say(report.language),
            kind,
            old,
            new,
            report.say("Old value", "旧の値"),
            report.say("New value", "新の値"),
            report.say("Unit", "単位"),
            remarks,
            report.say("Edition", "版の日付"),
        ]
        style = self._format(border=1, bold=True, bg_color="#E9EDF2")
        for column, (name, width) in enumerate(zip(header, _WIDTHS, strict=True)):
            sheet.set_column(column, column, width)
            sheet.write_string(0, column, name, style)
        sheet.set_row(0, 2 * _LINE_POINTS)
        rows = [row for section in report.sections for row in section.rows]
        for number, row in enumerate(rows, 1):
            self._change(sheet, number, row)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(rows), len(header) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()


def workbook(report: Report) -> bytes:
    content = io.BytesIO()
    made = _Book(content, report)
    made.book.set_properties({"title": report.title, "author": "tracker"})
    made.summary()
    made.changes()
    made.book.close()
    return content.getvalue()
