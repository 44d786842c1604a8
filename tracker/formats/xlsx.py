"""Excel workbooks: every worksheet in order, with merged cells and raised footnote marks."""

import warnings
from collections.abc import Callable, Iterator
from datetime import date, datetime
from typing import IO, Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText, TextBlock

# The public readers either drop merged ranges or build a cell object for every place in them.
from openpyxl.worksheet._reader import WorkSheetParser

from tracker.errors import SourceError
from tracker.formats import limits
from tracker.formats.rows import CellBudget, Document, Row, Span, unmerge


def _text(value: object) -> str:
    if isinstance(value, CellRichText):
        return "".join(_run(run) for run in value)
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, float):
        return f"{value:.12g}"
    return str(value).replace("_x000D_", "")


def _run(run: str | TextBlock) -> str:
    if isinstance(run, str):
        return run
    if run.font.strike:
        return ""
    return f"^{{{run.text}}}" if run.font.vertAlign == "superscript" else run.text


def _rows(
    book: Any, sheet: Any, budget: CellBudget, progress: Callable[[float], None]
) -> Iterator[Row]:
    spans: dict[tuple[int, int], Span] = {}
    with sheet._get_source() as source:
        parser = WorkSheetParser(
            source,
            sheet._shared_strings,
            data_only=True,
            epoch=book.epoch,
            date_formats=book._date_formats,
            rich_text=True,
        )
        done, count = book.worksheets.index(sheet), len(book.worksheets)
        size = book._archive.getinfo(sheet._worksheet_path).file_size
        for _, cells in parser.parse():
            progress((done + source.tell() / size) / count)
            limits.CELLS.check(budget.spent + len(spans))
            for cell in cells:
                if cell["value"] is not None:
                    spans[cell["row"], cell["column"] - 1] = Span(_text(cell["value"]))
    for merged in parser.merged_cells.mergeCell if parser.merged_cells else ():
        corner = merged.min_row, merged.min_col - 1
        # Put last, so that it covers any text that is hidden under it.
        text = spans.pop(corner, Span("")).text
        spans[corner] = Span(text, merged.size["rows"], merged.size["columns"])
    for number, row in unmerge(spans, budget).items():
        yield Row(number, row, sheet.title)


def read(file: IO[bytes], progress: Callable[[float], None]) -> Document:
    budget = CellBudget()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            book = openpyxl.load_workbook(
                file, read_only=True, data_only=True, rich_text=True, keep_links=False
            )
            return Document(
                [row for sheet in book.worksheets for row in _rows(book, sheet, budget, progress)]
            )
    except SourceError:
        raise
    except Exception as error:  # openpyxl has no error class for a damaged file
        raise SourceError(
            f"the workbook is damaged or cut short ({error})",
            f"ブックが壊れているか、途中で切れています（{error}）",
        ) from None
