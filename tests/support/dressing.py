"""Lays a sheet out with the leavings of editing, none of which changes what a person reads."""

import datetime
import html
import re
from dataclasses import dataclass, field

import xlwt

from tests.support import forms, office

_NUMBER = re.compile(r"\d+(?:\.\d+)?")
_ONE_NUMBER = re.compile(r"(\D*)(\d+)(\.\d+)?(\D*)")
_DATE = re.compile(r"令和(\d+)年(\d+)月(\d+)日現在")


@dataclass
class Cell:
    runs: list
    """(text, look). A look is "", struck, hidden, white, raised or ruby."""
    column: int = 0
    across: int = 1
    down: int = 1
    stored: tuple | None = None
    """The number and format that show as the same text."""


@dataclass
class Table:
    rows: list
    hidden_rows: set = field(default_factory=set)
    hidden_column: int | None = None
    is_line: bool = False


def _stored(text, chance):
    if day := _DATE.fullmatch(text):
        serial = datetime.date(2018 + int(day[1]), int(day[2]), int(day[3])).toordinal() - 693594
        codes = ['[$-411]ggge"年"m"月"d"日現在"', "[$-411]ge.m.d", "yyyy/m/d", "m/d/yy"]
        return serial, chance.choice(codes)
    if not (match := _ONE_NUMBER.fullmatch(text)):
        return None
    before, whole, decimals, after = match.groups("")
    value = float(whole + decimals) + chance.choice([0, 0.4, -0.4]) / 10 ** len(decimals[1:])
    return (value, f'"{before}"0{re.sub("[0-9]", "0", decimals)}"{after}"') if value > 0 else None


def _dressed(text, chance, **place):
    runs = [(part, "raised" if raised else "") for part, raised in forms.runs(text)]
    if len(runs) == 1 and chance.random() < 0.5 and (stored := _stored(text, chance)):
        return Cell(runs, stored=stored, **place)
    if runs and not runs[0][1] and chance.random() < 0.4:
        words = runs[0][0]
        if number := _NUMBER.search(words):
            at = chance.choice(number.span())
            stray = str(chance.randint(1, 99)), chance.choice(["struck", "hidden", "white"])
            runs[:1] = [(words[:at], ""), stray, (words[at:], "")]
        else:
            runs.insert(1, ("よみ", "ruby"))
    return Cell([run for run in runs if run[0]], **place)


def _width(table):
    return max(cell.column + cell.across for row in table.rows for cell in row)


def _add_dead_row(table, chance):
    """An old row, hidden or struck, which the merged cells above reach across."""
    # Above a row that relies on the label over it, a dead row's label would be ambiguous.
    labelled = [
        at for at, row in enumerate(table.rows) if any(c.runs for c in row if c.column == 1)
    ]
    at = chance.choice([*filter(None, labelled), len(table.rows)])
    width = _width(table)
    taken = set()
    for number, row in enumerate(table.rows[:at]):
        for cell in row:
            if number + cell.down > at:
                cell.down += 1
                taken |= set(range(cell.column, cell.column + cell.across))
    look = chance.choice(["", "struck"])
    texts = ["", "廃止町", *(str(chance.randint(1, 99)) for _ in range(width))]
    table.rows.insert(
        at, [Cell([(texts[c], look)] * (c > 0), c) for c in range(width) if c not in taken]
    )
    table.hidden_rows = set() if look else {at}


def _add_hidden_column(table, column):
    for row in table.rows:
        crossed = any(cell.column < column < cell.column + cell.across for cell in row)
        for cell in row:
            cell.across += cell.column < column < cell.column + cell.across
            cell.column += cell.column >= column
        row += [] if crossed else [Cell([("77", "")], column)]
        row.sort(key=lambda cell: cell.column)
    table.hidden_column = column


def dress(text, chance, columns_can_hide):
    """The sheet's lines and tables, with stray text, dead rows and numbers under formats."""
    tables, column = [], chance.choice([None, 2, 3]) if columns_can_hide else None
    for block in forms.blocks(text):
        if isinstance(block, str):
            tables.append(Table([[_dressed(block, chance)]], is_line=True))
            continue
        table = Table(
            [
                [
                    _dressed(c.text, chance, column=c.column, across=c.across, down=c.down)
                    for c in row
                ]
                for row in block
            ]
        )
        if chance.random() < 0.8:
            _add_dead_row(table, chance)
        if column:
            _add_hidden_column(table, column)
        tables.append(table)
    return tables


def _in_worksheet(tables):
    """Each row's number, whether it is hidden, and its cells without ruby."""
    rows = [(at in table.hidden_rows, row) for table in tables for at, row in enumerate(table.rows)]
    for number, (is_hidden, row) in enumerate(rows):
        yield number, is_hidden, [(c, [r for r in c.runs if r[1] != "ruby"]) for c in row]


def as_xlsx(tables, chance):
    def fill(book, sheet):
        looks = {
            "": {},
            "struck": {"font_strikeout": True},
            "hidden": {"font_size": 1},
            "white": {"font_color": "white"},
            "raised": {"font_script": 1},
        }
        fonts = {name: book.add_format(look) for name, look in looks.items()}
        for top, is_hidden, row in _in_worksheet(tables):
            if is_hidden:
                sheet.set_row(top, *chance.choice([(0,), (None, None, {"hidden": True})]))
            for cell, runs in row:
                at = top, cell.column
                if cell.across * cell.down > 1:
                    sheet.merge_range(*at, top + cell.down - 1, cell.column + cell.across - 1, "")
                if cell.stored:
                    sheet.write(
                        *at, cell.stored[0], book.add_format({"num_format": cell.stored[1]})
                    )
                elif len(runs) > 1:
                    sheet.write_rich_string(
                        *at, *(x for text, look in runs for x in (fonts[look], text))
                    )
                elif runs:
                    sheet.write_string(*at, runs[0][0], fonts[runs[0][1]])
        for column in {table.hidden_column for table in tables} - {None}:
            sheet.set_column(column, column, None, None, {"hidden": True})
        draft = book.add_worksheet("案")
        draft.write_row(0, 0, ["", "廃止町", 1, 2])
        draft.hide()

    return office.xlsx(fill)


def as_xls(tables, chance):
    looks = {
        "": "bold off",
        "struck": "struck_out on",
        "hidden": "height 20",
        "white": "colour white",
        "raised": "escapement superscript",
    }
    styles = {name: xlwt.easyxf(f"font: {look}") for name, look in looks.items()}

    def fill(book, sheet):
        for top, is_hidden, row in _in_worksheet(tables):
            sheet.row(top).hidden = is_hidden
            for cell, runs in row:
                at = top, cell.column
                if cell.across * cell.down > 1:
                    sheet.merge(
                        top, top + cell.down - 1, cell.column, cell.column + cell.across - 1
                    )
                if cell.stored:
                    sheet.write(*at, cell.stored[0], xlwt.easyxf(num_format_str=cell.stored[1]))
                elif len(runs) > 1:
                    sheet.write_rich_text(*at, [(text, styles[look].font) for text, look in runs])
                elif runs:
                    sheet.write(*at, runs[0][0], styles[runs[0][1]])
        for column in {table.hidden_column for table in tables} - {None}:
            sheet.col(column).hidden = True

    return office.xls(fill)


def as_docx(tables, chance):
    def piece(text, look):
        if look == "ruby":
            return f"<w:r><w:ruby><w:rt>{office.run(text)}</w:rt><w:rubyBase/></w:ruby></w:r>"
        return chance.choice(
            {
                "": [office.run(text), f'<w:ins w:id="2" w:author="a">{office.run(text)}</w:ins>'],
                "struck": [
                    office.run(text, "<w:strike/>"),
                    office.run(text, '<w:rStyle w:val="old"/>'),
                    office.deleted(text),
                ],
                "hidden": [office.run(text, "<w:vanish/>")],
                "white": [office.run(text, '<w:color w:val="FFFFFF"/>')],
                "raised": [office.run(text, '<w:vertAlign w:val="superscript"/>')],
            }[look]
        )

    def words(runs):
        return office.paragraph(*(piece(*run) for run in runs))

    def rows(table):
        below = {}
        for number, row in enumerate(table.rows):
            cells, is_dead = below.pop(number, {}), number in table.hidden_rows
            for cell in row:
                span = f'<w:gridSpan w:val="{cell.across}"/>'
                runs = [(text, "struck" if is_dead else look) for text, look in cell.runs]
                merge = '<w:vMerge w:val="restart"/>' * (cell.down > 1)
                cells[cell.column] = office.cell(words(runs), look=span + merge)
                for later in range(number + 1, number + cell.down):
                    below.setdefault(later, {})[cell.column] = office.cell(
                        look=f"{span}<w:vMerge/>"
                    )
            look = '<w:del w:id="3" w:author="a"/>' * is_dead
            yield office.row(*(cells[column] for column in sorted(cells)), look=look)

    return office.docx(
        *(
            words(t.rows[0][0].runs)
            if t.is_line
            else office.table(*rows(t), widths=[1500] * _width(t))
            for t in tables
        ),
        styles='<w:style w:type="character" w:styleId="old"><w:name w:val="old"/><w:rPr><w:strike/></w:rPr></w:style>',
    )


def _marked_up(runs, chance, spellings):
    return "".join(chance.choice(spellings[look]).format(html.escape(text)) for text, look in runs)


_TAGS = {
    "": ["{}"],
    "struck": [
        "<s>{}</s>",
        "<del>{}</del>",
        '<span style="text-decoration:line-through">{}</span>',
    ],
    "hidden": ["<span hidden>{}</span>", '<span style="display: none">{}</span>', "<!--{}-->"],
    "white": ['<font color="white">{}</font>', '<span style="color:#FFF">{}</span>'],
    "raised": ["<sup>{}</sup>", '<span style="vertical-align:super">{}</span>'],
    "ruby": ["<ruby><rp>(</rp><rt>{}</rt><rp>)</rp></ruby>"],
}


def as_html(tables, chance):
    spellings = _TAGS | {
        "struck": [*_TAGS["struck"], '<b class="old">{}</b>'],
        "hidden": [*_TAGS["hidden"], '<i data-key="1">{}</i>'],
    }
    page = [
        "<!DOCTYPE html><style>.old{text-decoration:line-through} [data-key]{display:none}</style>"
    ]
    for table in tables:
        if table.is_line:
            page.append(f"<p>{_marked_up(table.rows[0][0].runs, chance, spellings)}</p>")
            continue
        page.append("<table>")
        if table.hidden_column:
            page.append(f'<col span="{table.hidden_column}"><col style="visibility:collapse">')
        spans_count_hidden = chance.random() < 0.5
        for number, row in enumerate(table.rows):
            page.append("<tr hidden>" if number in table.hidden_rows else "<tr>")
            for cell in row:
                hidden = table.hidden_rows & set(range(number + 1, number + cell.down))
                down = cell.down - (0 if spans_count_hidden else len(hidden))
                words = _marked_up(cell.runs, chance, spellings)
                page.append(f'<td rowspan="{down}" colspan="{cell.across}">{words}')
        page.append("</table>")
    return "\n".join(page)


def as_markdown(tables, chance):
    spellings = _TAGS | {"struck": [*_TAGS["struck"], "~~{}~~", "~~{}~~"]}
    lines = []
    for table in tables:
        for number, row in enumerate(table.rows):
            cells = {cell.column: _marked_up(cell.runs, chance, spellings) for cell in row}
            line = " | ".join(cells.get(column, "") for column in range(max(cells) + 1))
            if number in table.hidden_rows:
                lines.append(f"<!-- | {line} | -->")
            else:
                lines.append(line if table.is_line else f"| {line} |")
            lines += ["|---" * len(cells) + "|"] * (number == 0 and not table.is_line)
        lines.append("")
    return "\n".join(lines)
