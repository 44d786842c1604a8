"""The report as a Word document on A4."""

import io
from datetime import UTC, datetime
from typing import Any

import docx
from docx.document import Document
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Mm, Pt, RGBColor
from docx.table import _Cell
from docx.text.paragraph import Paragraph

from tracker.presentation.marking import Run, Side
from tracker.reports.content import Report, Section

_FONT = "Yu Gothic"
_COLUMN_MM = (24, 48, 67, 41)
_SMALL = Pt(8)


def _element(tag: str, **attributes: str) -> Any:
    return OxmlElement(tag, {qn(f"w:{name}"): value for name, value in attributes.items()})


def _set_up(document: Document, report: Report) -> None:
    page = document.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm(15)
    page.top_margin = page.bottom_margin = Mm(18)
    page.footer_distance = Mm(8)
    for name, size, before, after in (
        ("Normal", 9, 0, 0),
        ("Body Text", 9.5, 0, 4),
        ("List Bullet", 9, 0, 2),
        ("Heading 1", 15, 0, 4),
        ("Heading 2", 10.5, 12, 4),
    ):
        style = document.styles[name]
        properties = style.element.get_or_add_rPr()
        # The template's theme fonts would win over ours, and have no Japanese face.
        properties.remove_all("w:rFonts")
        style.font.name, style.font.size, style.font.color.rgb = (
            "Arial",
            Pt(size),
            RGBColor(0, 0, 0),
        )
        properties.rFonts.set(qn("w:eastAsia"), _FONT)
        properties.append(
            _element(
                "w:lang", val="ja-JP" if report.language == "ja" else "en-GB", eastAsia="ja-JP"
            )
        )
        style.paragraph_format.space_before, style.paragraph_format.space_after = (
            Pt(before),
            Pt(after),
        )
        style.paragraph_format.line_spacing = Pt(size * 1.45)
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    number = _element("w:fldSimple", instr="PAGE")
    number.append(footer.add_run("1")._r)
    footer._p.append(number)
    properties = document.core_properties
    properties.title, properties.author, properties.comments = report.title[:255], "tracker", ""
    properties.created = properties.modified = datetime.now(UTC)


def _add_runs(paragraph: Paragraph, runs: list[Run], bold: bool = False) -> None:
    for text, marked in runs:
        run = paragraph.add_run(text)
        if marked:
            run.underline = True
        if bold:
            run.bold = True


def _fill(cell: _Cell, side: Side) -> None:
    if side.name:
        _add_runs(cell.paragraphs[0], side.name, bold=True)
    _add_runs(cell.add_paragraph() if side.name else cell.paragraphs[0], side.body)
    for fact in side.facts:
        cell.add_paragraph().add_run(f"({fact})").font.size = _SMALL


def _add_table(document: Document, report: Report, section: Section) -> None:
    table = document.add_table(rows=0, cols=len(_COLUMN_MM), style="Table Grid")
    table.autofit = False
    for column, width in zip(table.columns, _COLUMN_MM, strict=True):
        column.width = Mm(width)
    header = table.add_row()
    header._tr.get_or_add_trPr().append(_element("w:tblHeader"))
    for cell, name in zip(header.cells, report.header, strict=True):
        _add_runs(cell.paragraphs[0], [Run(name, False)], bold=True)
        cell.paragraphs[0].paragraph_format.keep_with_next = True
        cell._tc.get_or_add_tcPr().append(
            _element("w:shd", val="clear", color="auto", fill="E9EDF2")
        )
    for row in section.rows:
        added = table.add_row()
        added._tr.get_or_add_trPr().append(_element("w:cantSplit"))
        kind, old, new, remarks = added.cells
        kind.paragraphs[0].add_run(row.kind.replace("（", "\n（").replace(" (", "\n("))
        _fill(old, row.old)
        _fill(new, row.new)
        remarks.paragraphs[0].add_run("\n".join(row.remarks)).font.size = _SMALL


def document(report: Report) -> bytes:
    word = docx.Document()
    _set_up(word, report)
    word.add_heading(report.title, 1)
    for text in (
        report.period,
        report.summary,
        *report.notes,
        *([report.legend] if report.sections else []),
    ):
        word.add_paragraph(text, "Body Text")
    for section in report.sections:
        timing = word.add_heading(section.title, 2).add_run(f"  {section.timing}")
        timing.bold, timing.font.size = False, _SMALL
        _add_table(word, report, section)
    for heading, items in report.lists:
        word.add_heading(heading, 2)
        for item in items:
            word.add_paragraph(item, "List Bullet")
    word.add_paragraph()
    for credit in report.credits:
        word.add_paragraph().add_run(credit).font.size = _SMALL
    content = io.BytesIO()
    word.save(content)
    return content.getvalue()
