"""Synthetic disaster plans for 天塩町, in the layouts that towns use and the forms they save.

Their criteria are those of the 2023 sheet, but for the differences in PLANTED.
"""

import html
import io
import subprocess
from itertools import groupby
from typing import NamedTuple

import docx
import xlsxwriter
from reportlab import platypus
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont

from tests.support.forms import FONT

ON = "2024-01-01"
NEW_PAGE = "\f"
SNOWY = " 雪による視程障害を伴う"
# Rank, hazard, indicator, zone, text.
CRITERIA = [
    ("警報", "大雨", "表面雨量指数基準", "", "13"),
    ("警報", "大雨", "土壌雨量指数基準", "", "98"),
    ("警報", "洪水", "流域雨量指数基準", "", "ロクシナイ川流域=8.4"),
    ("警報", "洪水", "複合基準", "", "雄信内川流域=（5，17.2）"),
    ("警報", "洪水", "指定河川洪水予報による基準", "", "天塩川［天塩大橋・誉平］"),
    ("警報", "暴風", "平均風速", "陸上", "18m/s"),
    ("警報", "暴風", "平均風速", "海上", "20m/s"),
    ("警報", "暴風雪", "平均風速", "陸上", "16m/s" + SNOWY),
    ("警報", "暴風雪", "平均風速", "海上", "25m/s" + SNOWY),
    ("警報", "大雪", "降雪の深さ", "", "12時間降雪の深さ50cm"),
    ("警報", "波浪", "有義波高", "", "6.0m"),
    ("警報", "高潮", "潮位", "", "1.3m"),
    ("注意報", "大雨", "表面雨量指数基準", "", "6"),
    ("注意報", "大雨", "土壌雨量指数基準", "", "74"),
    ("注意報", "洪水", "流域雨量指数基準", "", "ロクシナイ川流域=7.2"),
    ("注意報", "洪水", "複合基準", "", "天塩川流域=（5，64），\n雄信内川流域=（5，9.9）"),
    ("注意報", "洪水", "指定河川洪水予報による基準", "", "天塩川［天塩大橋］"),
    ("注意報", "強風", "平均風速", "陸上", "13m/s"),
    ("注意報", "強風", "平均風速", "海上", "15m/s"),
    ("注意報", "風雪", "平均風速", "陸上", "11m/s" + SNOWY),
    ("注意報", "風雪", "平均風速", "海上", "15m/s" + SNOWY),
    ("注意報", "大雪", "降雪の深さ", "", "12時間降雪の深さ25cm"),
    ("注意報", "波浪", "有義波高", "", "3.0m"),
    ("注意報", "高潮", "潮位", "", "1.2m"),
    ("注意報", "雷", "", "", "落雷等により被害が予想される場合"),
    ("注意報", "融雪", "", "", "60mm以上：24時間雨量と融雪量（相当水量）の合計"),
    ("注意報", "濃霧", "視程", "陸上", "200m"),
    ("注意報", "濃霧", "視程", "海上", "500m"),
    ("注意報", "乾燥", "", "", "最小湿度30％ 実効湿度60％"),
    ("注意報", "なだれ", "", "", "①24時間降雪の深さ30cm以上\n②積雪の深さ40cm以上で、日平均気温5℃以上"),
    ("注意報", "低温", "", "", "4月～6月、8月中旬～10月：（平均気温）平年より6℃以上低い\n7月～8月上旬：（気温）14℃以下が12時間以上継続\n11月～3月：（最低気温）平年より12℃以上低い"),
    ("注意報", "霜", "", "", "最低気温3℃以下"),
    ("注意報", "着氷", "", "", "船体着氷：水温4℃以下 気温-5℃以下で風速8m/s以上"),
    ("注意報", "着雪", "", "", "気温0℃くらいで、強度並以上の雪が数時間以上継続"),
]  # fmt: skip
RECORD_RAIN = ("記録的短時間大雨情報", "1時間雨量", "90mm")
PLANTED = {
    ("大雨警報", None, "98 → 104"),
    ("洪水警報", "ロクシナイ川", "8.4 → 9.1"),
    ("暴風警報", "海上", "20m/s → 25m/s"),
    ("高潮警報", None, "1.3m → 1.5m"),
    ("洪水注意報", "雄信内川", "流域雨量指数 9.9 → 10.5"),
    ("大雪注意報", None, "25cm → 30cm"),
    ("なだれ注意報", None, "②積雪の深さ 40cm → 50cm"),
}


class Grid(NamedTuple):
    """A table. In its first `merge` columns, equal cells are merged downwards."""

    rows: list
    widths: tuple
    merge: int = 1

    def spans(self):
        """(top, column, height, text) of every cell."""
        for column in range(len(self.widths)):
            top = 0
            keys = [
                row[: column + 1] if column < self.merge else at for at, row in enumerate(self.rows)
            ]
            for _, run in groupby(keys):
                height = len(list(run))
                yield top, column, height, self.rows[top][column]
                top += height


def _ranks():
    return [
        (rank, [row[1:] for row in own]) for rank, own in groupby(CRITERIA, key=lambda row: row[0])
    ]


def as_jma_prints_it():
    head = [("天塩町", label, "", "", name) for label, name in (("府県予報区", "上川・留萌地方"), ("一次細分区域", "留萌地方"), ("市町村等をまとめた地域", "留萌北部"))]  # fmt: skip
    last = (RECORD_RAIN[0], "", RECORD_RAIN[1], "", RECORD_RAIN[2])
    return ["警報・注意報発表基準一覧表", Grid([*head, *CRITERIA, last], (13, 13, 24, 8, 50), 3)]


def ranked_by_headings():
    parts = []
    for number, (rank, rows) in enumerate(_ranks(), 1):
        cells = [
            (hazard, indicator, f"{zone} {text}".strip()) for hazard, indicator, zone, text in rows
        ]
        parts += [
            f"（{number}） 気象{rank}発表基準",
            Grid([("種類", "要素", "基準"), *cells], (12, 28, 60), 2),
        ]
    return [*parts, "（3） 記録的短時間大雨情報", Grid([RECORD_RAIN], (30, 20, 50))]


def _spelled(indicator, zone, text):
    if indicator.endswith("指数基準") and "川" not in text:
        return f"{indicator[:-2]}が{text}以上"
    if text.endswith("m/s"):
        return f"【{zone}】秒速{text[:-3]}メートル以上"
    if "川" in text:
        return f"{indicator}：{text}"
    return f"{zone} {text}".strip().replace("cm", "センチメートル")


def described_and_spelled_out():
    rows = [("種　類", "発　表　基　準")]
    for (rank, hazard), own in groupby(CRITERIA, key=lambda row: row[:2]):
        lead = f"{hazard}により{'重大な' * (rank == '警報')}災害が発生するおそれがあると予想されたときに発表される。"
        rows.append((hazard + rank, "\n".join([lead, *(_spelled(*row[2:]) for row in own)])))
    return ["２ 警報・注意報の種類と発表基準", Grid(rows, (20, 80))]


def ranks_side_by_side():
    twins = {
        "暴風": "暴風（強風）",
        "強風": "暴風（強風）",
        "暴風雪": "暴風雪（風雪）",
        "風雪": "暴風雪（風雪）",
    }
    rows = {}
    for rank, hazard, indicator, zone, text in CRITERIA:
        rows.setdefault((twins.get(hazard, hazard), indicator, zone), {})[rank] = text
    cells = [(*labels, own.get("警報", ""), own["注意報"]) for labels, own in rows.items()]
    return [
        "表3-1 警報・注意報の発表基準",
        Grid([("現象", "要素", "区域", "警報", "注意報"), *cells], (16, 20, 8, 28, 34), 2),
    ]


def hazard_before_rank():
    hazards = list(dict.fromkeys(row[1] for row in CRITERIA))
    rows = sorted(CRITERIA, key=lambda row: hazards.index(row[1]))
    cells = [
        (hazard, rank, indicator, f"{zone} {text}".strip())
        for rank, hazard, indicator, zone, text in rows
    ]
    return ["【警報・注意報の発表基準】", Grid(cells, (10, 10, 26, 54), 3)]


def as_a_list():
    parts = ["３ 警報・注意報の発表基準"]
    for number, ((rank, hazard), own) in enumerate(groupby(CRITERIA, key=lambda row: row[:2]), 1):
        parts.append(f"（{number}） {hazard}{rank}")
        parts += [line for row in own for line in " ".join(filter(None, row[2:])).split("\n")]
    return parts


LAYOUTS = (
    as_jma_prints_it,
    ranked_by_headings,
    described_and_spelled_out,
    ranks_side_by_side,
    hazard_before_rank,
    as_a_list,
)

COVER = [
    "天塩町地域防災計画",
    "（合成データ：実在の計画ではありません）",
    "令和2年3月",
    "天塩町防災会議",
    NEW_PAGE,
]
PROSE = [
    "町は、北海道及び関係機関と連携し、平時から情報の収集と伝達の体制を整えるとともに、住民に対して防災知識の普及に努めるものとする。",
    "町長は、大雨警報（土砂災害）が発表され、災害が発生するおそれがあると認めるときは、必要な地域の住民に避難勧告を発令する。",
]
OTHER_TABLES = [
    "１ 職員の配備基準",
    Grid([("区分", "要素", "配備の目安"), ("大雨警報", "1時間雨量", "30mm"), ("暴風警報", "平均風速", "15m/s"), ("大雪警報", "降雪の深さ", "12時間降雪の深さ60cm")], (20, 30, 50)),
    "２ 過去の主な災害",
    Grid([("大雨", "24時間雨量", "180mm"), ("暴風", "平均風速", "27m/s"), ("高潮", "潮位", "1.8m")], (20, 30, 50)),
    "３ 警報の種類",
    Grid([("種類", "概要"), ("大雨警報", "大雨による重大な災害が発生するおそれがあるときに発表される。"), ("波浪警報", "高い波による重大な災害が発生するおそれがあるときに発表される。")], (20, 80)),
]  # fmt: skip


def plan(tables, filler=1):
    """A whole plan around some tables of criteria."""
    return [*COVER, *PROSE * filler, *OTHER_TABLES, *tables, "４ 警報の伝達", *PROSE]


def _unmerged(grid, repeat):
    rows = [["" for _ in grid.widths] for _ in grid.rows]
    for top, column, height, text in grid.spans():
        for row in rows[top : top + (height if repeat else 1)]:
            row[column] = text
    return rows


def as_markdown(parts, repeat=False):
    lines = []
    for part in parts:
        if isinstance(part, Grid):
            rows = [
                f"| {' | '.join(row)} |".replace("\n", "<br>") for row in _unmerged(part, repeat)
            ]
            part = "\n".join([rows[0], "|" + "---|" * len(part.widths), *rows[1:]])
        lines.append(part.strip(NEW_PAGE))
    return "\n\n".join(lines) + "\n"


def as_tabs(parts):
    lines = []
    for part in parts:
        is_table = isinstance(part, Grid)
        lines += (
            ["\t".join(row).replace("\n", " ") for row in _unmerged(part, False)]
            if is_table
            else [part]
        )
    return "\n".join(lines) + "\n"


def as_html(parts):
    out = ['<!doctype html><meta charset="utf-8">']
    for part in parts:
        if not isinstance(part, Grid):
            out.append(f"<p>{html.escape(part)}</p>")
            continue
        rows = [[] for _ in part.rows]
        for top, _, height, text in part.spans():
            rows[top].append(
                f'<td rowspan="{height}">{html.escape(text).replace(chr(10), "<br>")}</td>'
            )
        out += ["<table>", *(f"<tr>{''.join(row)}</tr>" for row in rows), "</table>"]
    return "\n".join(out)


def as_docx(parts):
    document, out = docx.Document(), io.BytesIO()
    for part in parts:
        if not isinstance(part, Grid):
            document.add_page_break() if part == NEW_PAGE else document.add_paragraph(part)
            continue
        table = document.add_table(len(part.rows), len(part.widths), "Table Grid")
        cells = [row.cells for row in table.rows]
        for top, column, height, text in part.spans():
            cells[top][column].text = text
            if height > 1:
                cells[top][column].merge(cells[top + height - 1][column])
    document.save(out)
    return out.getvalue()


def as_xlsx(parts):
    out, at = io.BytesIO(), 0
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        sheet = book.add_worksheet("計画")
        for part in parts:
            grid = part if isinstance(part, Grid) else Grid([(part.strip(NEW_PAGE),)], (1,))
            for top, column, height, text in grid.spans():
                if height > 1:
                    sheet.merge_range(at + top, column, at + top + height - 1, column, "")
                sheet.write_string(at + top, column, text)
            at += len(grid.rows)
    return out.getvalue()


def as_pdf(parts, size=9, align="MIDDLE"):
    """A4 with a running head and page numbers; a table runs on from page to page."""
    pdfmetrics.registerFont(UnicodeCIDFont(FONT))
    style = ParagraphStyle("text", fontName=FONT, fontSize=size, leading=size * 1.5, wordWrap="CJK")

    def paragraph(text):
        return platypus.Paragraph(html.escape(text).replace("\n", "<br/>"), style)

    def table(grid):
        spans = [
            ("SPAN", (at, top), (at, top + height - 1))
            for top, at, height, _ in grid.spans()
            if height > 1
        ]
        # A table can break only between merged cells, so a tall one is left unmerged and unruled.
        tall = [span for span in spans if span[2][1] - span[1][1] > 5]
        rules = [("GRID", (0, 0), (-1, -1), 0.5, "black"), ("VALIGN", (0, 0), (-1, -1), align)]
        return platypus.Table(
            [list(map(paragraph, row)) for row in _unmerged(grid, False)],
            [width * 450 / sum(grid.widths) for width in grid.widths],
            style=rules + [span for span in spans if size < 10 or span not in tall],
            spaceBefore=4,
            spaceAfter=10,
        )

    def furnish(canvas, _):
        canvas.setFont(FONT, 8)
        canvas.drawString(72, A4[1] - 40, "第3章 防災組織")
        canvas.drawCentredString(A4[0] / 2, 30, f"－ {canvas.getPageNumber()} －")

    out = io.BytesIO()
    flow = [
        table(own)
        if isinstance(own, Grid)
        else platypus.PageBreak()
        if own == NEW_PAGE
        else paragraph(own)
        for own in parts
    ]
    platypus.SimpleDocTemplate(out, pagesize=A4).build(flow, onLaterPages=furnish)
    return out.getvalue()


def pdftotext(pdf, *flags):
    return subprocess.run(
        ["pdftotext", *flags, "-", "-"], input=pdf, capture_output=True, check=True
    ).stdout
