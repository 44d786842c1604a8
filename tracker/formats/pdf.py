"""PDF files with a text layer."""

import io
import logging
import math
import re
import zlib
from collections import Counter
from collections.abc import Callable
from itertools import islice

import pdfplumber
from pdfminer.pdfdocument import PDFEncryptionError
from pdfminer.pdfpage import PDFPage
from pdfminer.pdftypes import stream_value
from pdfplumber.page import Page

from tracker.errors import SourceError
from tracker.formats import limits
from tracker.formats.pdf_tables import PageLayout
from tracker.formats.rows import CellBudget, Document, Row

# pdfminer logs each oddity of a file; what matters to us is raised.
logging.getLogger("pdfminer").setLevel(logging.CRITICAL)


def _check_unpacked_size(data: bytes) -> None:
    """pdfminer inflates streams without a bound, so measure them first and keep nothing."""
    total = 0
    for start in re.finditer(rb"stream\r?\n(?=\x78)", data):
        inflater, offset, size = zlib.decompressobj(), start.end(), 0
        try:
            while not inflater.eof and offset < len(data):
                size += len(inflater.decompress(data[offset : offset + 8192]))
                offset += 8192
                limits.STREAM_BYTES.check(size)
        except zlib.error:
            pass  # Not a deflated stream after all.
        total += size
        limits.UNPACKED_BYTES.check(total)


def _upright(page: Page) -> Page:
    """The page turned so that most of its text runs from left to right."""
    angles = Counter(
        round(math.degrees(math.atan2(char["matrix"][1], char["matrix"][0])) / 90) * 90 % 360
        for char in page.chars
    )
    angle = angles.most_common(1)[0][0]
    if not angle:
        return page
    source = page.page_obj
    source.rotate = source.attrs["Rotate"] = (source.rotate + angle) % 360
    return Page(page.pdf, source, page.page_number)


def _laid_out(page: Page, budget: CellBudget, previous: PageLayout | None) -> PageLayout:
    limits.PAGE_BYTES.check(
        sum(len(stream_value(part).get_data()) for part in page.page_obj.contents)
    )
    if not page.chars:
        if page.images:
            raise SourceError(
                "a scanned page: it is a picture with no text layer; run OCR on it or get the original",
                "スキャンされたページで、文字情報がありません。OCRをかけるか、元のファイルを入手してください",
            )
        return PageLayout(page, budget, previous)
    return PageLayout(_upright(page), budget, previous)


def _read(data: bytes, progress: Callable[[float], None]) -> Document:
    rows: list[Row] = []
    budget, previous = CellBudget(), None
    with pdfplumber.open(io.BytesIO(data)) as pdf:
        limits.PAGES.check(
            sum(1 for _ in islice(PDFPage.create_pages(pdf.doc), limits.PAGES.most + 1))
        )
        for page in pdf.pages:
            try:
                layout = _laid_out(page, budget, previous)
            except SourceError as error:
                error.part = page.page_number
                raise
            rows += previous.rows() if previous else []
            previous = layout
            page.close()
            progress(page.page_number / len(pdf.pages))
    rows += previous.rows() if previous else []
    if not rows:
        raise SourceError(
            "the PDF has no text layer; it may be scanned",
            "PDFに文字情報がありません。スキャン画像かもしれません",
        )
    return Document(rows)


def read(data: bytes, progress: Callable[[float], None]) -> Document:
    if b"%%EOF" not in data[-4096:]:
        raise SourceError("the PDF is cut short", "PDFが途中で切れています")
    _check_unpacked_size(data)
    try:
        return _read(data, progress)
    except SourceError:
        raise
    except Exception as error:  # pdfminer raises every built-in error on a damaged file
        if any(isinstance(cause, PDFEncryptionError) for cause in (error, *error.args)):
            raise SourceError(
                "the PDF is encrypted; save a copy without the password",
                "PDFが暗号化されています。パスワードを外して保存し直してください",
            ) from None
        raise SourceError(
            f"the PDF is damaged ({error})", f"PDFが壊れています（{error}）"
        ) from None
