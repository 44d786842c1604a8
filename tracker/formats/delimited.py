"""Tab-separated text, CSV and Markdown tables."""

import csv
import io
import re
from collections.abc import Iterator
from functools import lru_cache

from tracker.errors import SourceError
from tracker.formats import limits
from tracker.formats.rows import Document, Row, tidy_cells

_PIPE = re.compile(r"(?<!\\)\|")
_RULER = re.compile(r"[ |:]*-[ |:-]*")
_BOLD = re.compile(r"\*\*(?=[^\s\d])([^*]+)\*\*")
_ESCAPE = re.compile(r"\\([|*_\[\]()<>~#.\\-])")
_BREAK = re.compile(r"<br ?/?>", re.IGNORECASE)


def find_delimiter(lines: list[str]) -> str:
    """The delimiter that most lines hold. Cells hold commas, so the others win a tie."""
    sample = lines[:400]
    if sum(["\t" in line for line in sample]) * 2 > len(sample):
        return "\t"
    return max("\t|;,", key=lambda delimiter: sum([delimiter in line for line in sample]))


# Most lines of most sheets repeat, across towns and across editions.
@lru_cache(maxsize=1 << 15)
def _split(line: str, delimiter: str) -> tuple[str, ...]:
    if delimiter != "|":
        return tidy_cells(line.split(delimiter))
    line = line.strip()
    if "|" in line and _RULER.fullmatch(line):
        return ()
    cells = _PIPE.split(line.removeprefix("|"))
    return tidy_cells(_ESCAPE.sub(r"\1", _BOLD.sub(r"\1", _BREAK.sub(" ", cell))) for cell in cells)


def broken_quote(line: int | None = None) -> SourceError:
    return SourceError(
        "a quoted cell is not closed properly; the file is damaged or cut short",
        "引用符が正しく閉じられていません。ファイルが壊れているか、途中で切れています",
        line,
    )


def _quoted_rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, strict=True, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            if tidied := tidy_cells(cells):
                yield Row(line, tidied)
            line = reader.line_num + 1
    except csv.Error:
        raise broken_quote(line) from None
    except SourceError as error:
        raise error.at(line) from None


def read(text: str) -> Document:
    limits.ROWS.check(text.count("\n"))
    lines = text.split("\n")
    delimiter = find_delimiter(lines)
    limits.CELLS.check(text.count(delimiter))
    open_ended = bool(lines[-1]) and not text.endswith('"')
    if delimiter != "|" and '"' in text:
        return Document(list(_quoted_rows(text, delimiter)), open_ended)
    rows = []
    for number, line in enumerate(lines, 1):
        try:
            if cells := _split(line, delimiter):
                rows.append(Row(number, cells))
        except SourceError as error:
            raise error.at(number) from None
    return Document(rows, open_ended)
