"""PDF files with a text layer: the text that a person sees, in its tables and lines.

Each page goes through `page` (what is drawn), `sight` and `overlays` (what of that is the text),
and `layout` (tables and lines). `book` joins the pages."""

from collections.abc import Callable
from typing import Any

from tracker.formats import limits
from tracker.formats.pdf import page, pictures
from tracker.formats.pdf.book import Book
from tracker.formats.pdf.layout import lay_out
from tracker.formats.pdf.overlays import STAMP
from tracker.formats.pdf.pdfium import LOCK, opened, raw
from tracker.formats.pdf.streams import survey
from tracker.formats.rows import Document, Omission
from tracker.vocabulary.errors import SourceError
from tracker.vocabulary.text import tidy


def _add_page(book: Book, document: Any, number: int, marked: bool) -> Omission | None:
    """Adds the page, or gives the reason why it cannot be read."""
    try:
        with LOCK:
            drawing, stamps = page.draw(document, number - 1, marked)
        if unread := pictures.unreadable(drawing, number):
            return unread
        notes = pictures.unread_parts(drawing, number)
        blocks = lay_out(drawing, book.known_columns(), book.budget)
    except SourceError as error:
        return Omission(error.cause, "", part=number, unread=True)
    limits.CELLS.check(book.budget.spent)
    book.add(number, drawing, blocks)
    for note in (*notes, *(Omission(STAMP, tidy(words), part=number) for words in stamps)):
        book.note(note)
    return None


def read(data: bytes, progress: Callable[[float], None]) -> Document:
    """The rows of every page that can be read. It is refused if half the pages or more cannot."""
    if b"%%EOF" not in data[-4096:]:
        raise SourceError("the PDF is cut short", "PDFが途中で切れています")
    data, marked = survey(data)
    book, unread = Book(), []
    with opened(data) as document:
        with LOCK:
            count = raw.FPDF_GetPageCount(document)
        limits.PAGES.check(count)
        for number in range(1, count + 1):
            if omission := _add_page(book, document, number, marked):
                book.skip(omission)
                unread.append(omission)
            if 2 * len(unread) >= count:
                raise SourceError(*unread[0].why, part=unread[0].part)
            progress(number / count)
    whole = book.document()
    if not whole.rows:
        raise SourceError(
            "the PDF has no text layer; it may be scanned",
            "PDFに文字情報がありません。スキャン画像かもしれません",
        )
    return whole
