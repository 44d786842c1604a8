"""Lays a text sheet out again as people have it. None of these files is JMA's own."""

import csv
import html
import io
import re
import unicodedata
import zipfile
from dataclasses import dataclass

import xlsxwriter
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfgen.canvas import Canvas

FONT = "HeiseiKakuGo-W5"
RANKS = ("特別警報", "危険警報", "警報", "注意報")
_MARK = re.compile(r" ?(?:<sup>(\*\d)</sup>|\^\{(\*\d)\})")


@dataclass
class Cell:
    text: str
    column: int
    across: int = 1
    down: int = 1


def rows_of(text):
    return [line.split("\t") for line in text.split("\n")]


def as_csv(text, delimiter=",", quoting=csv.QUOTE_MINIMAL, edit=lambda rows: rows):
    rows, out = edit(rows_of(text)), io.StringIO()
    width = max(map(len, rows))
    csv.writer(out, delimiter=delimiter, quoting=quoting).writerows(
        row + [""] * (width - len(row)) for row in rows
    )
    return out.getvalue()


def as_markdown(text):
    lines, in_table = [], False
    for row in rows_of(text):
        lines.append(f"| {' | '.join(row)} |" if len(row) > 1 else row[0])
        lines += ["|" + ":---|" * len(row)] if len(row) > 1 and not in_table else []
        in_table = len(row) > 1
    return "\n".join(lines) + "\n"


def as_zip(files):
    """With cp932 names and no UTF-8 flag, as Windows in Japan writes them."""
    out, names = io.BytesIO(), {}
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for number, (name, content) in enumerate(files.items()):
            raw = name.encode("cp932")
            names[f"{number}".ljust(len(raw), "#").encode()] = raw
            archive.writestr(f"{number}".ljust(len(raw), "#"), content)
    data = out.getvalue()
    for stand_in, raw in names.items():
        data = data.replace(stand_in, raw)
    return data


def _straighten(rows):
    """Puts the regional sheet's drifted rows back into their columns."""
    groups = {"上川北部", "上川中部", "上川南部", "留萌北部", "留萌中部", "留萌南部"}
    for row in rows:
        filled = [cell for cell in row if cell]
        if rows[0][1] == "市町村等" and row is not rows[0] and filled[0] != "警報":
            row[:] = (
                ([] if filled[0] in groups or len(filled) == len(rows[0]) else [""])
                + filled
                + [""] * len(row)
            )
            del row[len(rows[0]) :]
        elif filled[0].startswith("記録的") and not row[0]:
            row[:] = [*row[1:], ""]


def _merged(rows):
    is_annex = rows[0][1] == "市町村等"
    _straighten(rows)
    table, above = [], None
    for row in rows:
        cells = []
        for column, text in enumerate(row):
            if column == 0 and not text and above:
                above.down += 1
            elif (
                not text
                and cells
                and (not is_annex or row is rows[0])
                and (column > 2 or cells[-1].column == 0)
                and cells[-1].column != 1
            ):
                cells[-1].across += 1
            else:
                cells.append(Cell(text, column))
        if cells[0].column == 0:
            spans_down = cells[0].text in RANKS or (is_annex and cells[0].text)
            above = cells[0] if spans_down and cells[0].across == 1 else None
        table.append(cells)
    return table


def blocks(text):
    """Lines of text, and tables of merged cells."""
    found, rows = [], []
    for row in [*rows_of(text), [""]]:
        if len(row) > 1:
            rows.append(row)
            continue
        found += [_merged(rows)] if rows else []
        found += [row[0].lstrip("#\\ ")] if row[0] else []
        rows = []
    return found


def runs(text):
    """(text, whether it is raised)."""
    parts = _MARK.split(text)
    return [(part, index % 3 > 0) for index, part in enumerate(parts) if part]


def as_html(text):
    def inline(words):
        return "".join(
            f"<sup>{part}</sup>" if raised else html.escape(part) for part, raised in runs(words)
        )

    body = [
        f"<p>{inline(block)}</p>"
        if isinstance(block, str)
        else "<table>\n"
        + "".join(
            "<tr>"
            + "".join(f'<td rowspan="{c.down}" colspan="{c.across}">{inline(c.text)}' for c in row)
            + "\n"
            for row in block
        )
        + "</table>"
        for block in blocks(text)
    ]
    return (
        "<!DOCTYPE html><title>地域防災計画</title><script>var a = '<b>';</script>\n"
        + "\n".join(body)
    )


def as_xlsx(text):
    """Each annex gets a worksheet of its own."""
    out = io.BytesIO()
    book = xlsxwriter.Workbook(out, {"in_memory": True})
    raised, sheet, top = book.add_format({"font_script": 1}), book.add_worksheet("一覧"), 0
    for block in blocks(text):
        if isinstance(block, str) and block.startswith("(別表"):
            sheet, top = book.add_worksheet(f"表{len(book.worksheets())}"), 0
        for row in [[Cell(block, 0)]] if isinstance(block, str) else block:
            for cell in row:
                if cell.across * cell.down > 1:
                    sheet.merge_range(
                        top, cell.column, top + cell.down - 1, cell.column + cell.across - 1, ""
                    )
                if len(parts := runs(cell.text)) > 1:
                    sheet.write_rich_string(
                        top,
                        cell.column,
                        *(
                            item
                            for part, up in parts
                            for item in ([raised, part] if up else [part])
                        ),
                    )
                elif re.fullmatch(r"[\d.]+", cell.text):
                    sheet.write_number(top, cell.column, float(cell.text))
                else:
                    sheet.write_string(top, cell.column, cell.text)
            top += 1
    book.close()
    return out.getvalue()


class _Pdf:
    SIZE, LEADING, WIDTH, HEIGHT, MARGIN = 7, 9, 595, 500, 24

    def __init__(self, out, turned, password):
        pdfmetrics.registerFont(UnicodeCIDFont(FONT))
        self.turned = turned
        self.canvas = Canvas(
            out,
            (self.HEIGHT, self.WIDTH) if turned else (self.WIDTH, self.HEIGHT),
            encrypt=password,
        )
        self.begin_page()

    def begin_page(self):
        if self.turned:
            self.canvas.translate(self.HEIGHT, 0)
            self.canvas.rotate(90)
        self.y = self.HEIGHT - self.MARGIN

    def new_page(self):
        self.canvas.setFont(FONT, self.SIZE)
        self.canvas.drawString(self.WIDTH / 2, 8, f"- {self.canvas.getPageNumber()} -")
        self.canvas.showPage()
        self.begin_page()

    def wrapped(self, text, width):
        """Lines of (letter, size). A line breaks anywhere, even inside a number."""
        lines, used = [[]], 0
        for part, raised in runs(text):
            for letter in part.replace("~", "～"):
                size = self.SIZE * (0.6 if raised else 1)
                advance = pdfmetrics.stringWidth(letter, FONT, size)
                if (used + advance > width and not raised) or (
                    text in RANKS and lines[-1] and width < 30
                ):
                    lines.append([])
                    used = 0
                lines[-1].append((letter, size))
                used += advance
        return lines

    def draw(self, lines, left, top):
        for line in lines:
            top -= self.LEADING
            x = left
            for letter, size in line:
                self.canvas.setFont(FONT, size)
                self.canvas.drawString(x, top + (3 if size < self.SIZE else 0), letter)
                x += pdfmetrics.stringWidth(letter, FONT, size)

    def text(self, text):
        if text.startswith("(別表") or self.y < 2 * self.MARGIN:
            self.new_page()
        lines = self.wrapped(text, 330)
        self.draw(lines, self.MARGIN, self.y)
        self.y -= self.LEADING * len(lines) + 4

    def table(self, rows):
        count = max(cell.column + cell.across for row in rows for cell in row)
        xs = [
            self.MARGIN,
            *(
                self.MARGIN + 50 + (self.WIDTH - 2 * self.MARGIN - 50) * at / (count - 1)
                for at in range(count)
            ),
        ]
        for row in rows:
            laid = [
                (
                    cell,
                    self.wrapped(
                        cell.text,
                        20
                        if cell.down > 1 and cell.text in RANKS
                        else xs[cell.column + cell.across] - xs[cell.column] - 14,
                    ),
                )
                for cell in row
            ]
            height = max(len(lines) for _, lines in laid) * self.LEADING + 5
            if self.y - height < self.MARGIN:
                self.new_page()  # A merged cell is left open at the break.
            self.canvas.line(xs[0], self.y, xs[0], self.y - height)
            self.canvas.line(xs[1], self.y, xs[1], self.y - height) if row[0].column else None
            for cell, lines in laid:
                left, right = xs[cell.column], xs[cell.column + cell.across]
                self.canvas.line(left, self.y, right, self.y)
                self.canvas.line(right, self.y, right, self.y - height)
                if cell.down == 1:
                    self.canvas.line(left, self.y - height, right, self.y - height)
                self.draw(lines, left + 2, self.y)
            self.y -= height
        self.canvas.line(xs[0], self.y, xs[-1], self.y)
        self.y -= 6


def as_pdf(*texts, turned=False, password=None):
    out = io.BytesIO()
    pdf = _Pdf(out, turned, password)
    for number, text in enumerate(texts):
        if number:
            pdf.new_page()
        for block in blocks(text):
            pdf.text(block) if isinstance(block, str) else pdf.table(block)
    pdf.canvas.save()
    return out.getvalue()


def full_width(text):
    return "".join(
        chr(ord(letter) + 0xFEE0) if "!" <= letter <= "~" else letter
        for letter in text.replace("\\*", "*")
    )


def half_width_kana(text):
    narrow = {unicodedata.normalize("NFKC", chr(code)): chr(code) for code in range(0xFF65, 0xFFA0)}
    return re.sub(
        "[ァ-ー]+",
        lambda match: "".join(
            narrow.get(letter, letter) for letter in unicodedata.normalize("NFD", match[0])
        ),
        text,
    )


def for_windows(text):
    """cp932 has neither the em dash nor the misread 壳 of the map's label."""
    return text.replace("—", "―").replace("壳", "売")
