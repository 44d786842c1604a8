"""Prints a text sheet as a synthetic PDF, in the manners of browsers, spreadsheets and editors."""

import random
import re
from dataclasses import dataclass
from itertools import accumulate, pairwise

from tests.support import forms
from tests.support.pdf_pages import GREY, RED, WHITE, WIDTH, Page, bound, width_of

RULES = ("lines", "frames", "fills", "dashes", "dots", "double", "no sides", "level")
TRAPS = ("white", "unpainted", "struck", "covered", "clipped", "doubled", "ruby")
MARGIN, PAD = 40, 4


@dataclass(frozen=True)
class Manner:
    rules: str = "lines"
    size: float = 7
    height: int = 842
    centred: bool = False
    shaded: bool = False
    clips_cells: bool = False
    by_glyph: bool = False
    stacks_ranks: bool = False
    cuts_rows: bool = False
    rules_the_cut: bool = False
    labels_late: bool = False
    repeats_header: bool = False
    running_head: bool = False
    overlay: str | None = None
    traps: tuple[str, ...] = ()
    to_a_sheet: int = 1
    turns: int = 0
    in_forms: bool = False
    margin: int = 0

    @classmethod
    def at_random(cls, seed):
        pick = random.Random(seed)
        flags = [name for name, field in cls.__dataclass_fields__.items() if field.default is False]
        return cls(
            rules=pick.choice(RULES),
            size=pick.choice([6, 7, 8.5]),
            height=pick.randrange(380, 843),
            overlay=pick.choice([None, None, "watermark", "stamp"]),
            traps=tuple(pick.sample(TRAPS, pick.randrange(4))),
            to_a_sheet=pick.choice([1, 1, 2]),
            turns=pick.choice([0, 0, 0, 1, 2, 3]),
            margin=pick.choice([0, 60]),
            **{name: pick.random() < 0.35 for name in flags},
        )


@dataclass
class _Laid:
    """A cell on an endless page."""

    left: float
    right: float
    rows: range
    lines: list


class _Printer:
    def __init__(self, manner):
        self.manner, self.leading = manner, 1.3 * manner.size
        self.pick, self.pages = random.Random(repr(manner)), []
        self.new_page()

    def new_page(self):
        self.page, self.y = Page(self.manner.height), MARGIN
        self.pages.append(self.page)
        self.page.text(
            WIDTH / 2, self.manner.height - 15, f"- {len(self.pages)} -", self.manner.size
        )
        if self.manner.running_head:
            self.page.text(MARGIN, 18, "地域防災計画 資料編", self.manner.size)
        if self.manner.margin:
            self.page.text(MARGIN, self.manner.height + 30, "校正用 99", self.manner.size)

    def wrapped(self, text, width):
        """Lines of (word, whether it is raised). A number and its unit stay together."""
        lines, used = [[]], 0
        for part, raised in forms.runs(text.replace("~", "～")):
            for word in [part] if raised else re.findall(r"[*※]?[\d.,]*\d[a-zA-Z/%]* ?|. ?", part):
                advance = self.width([(word, raised)])
                if lines[-1] and used + advance > width and not raised:
                    lines.append([])
                    used = 0
                lines[-1].append((word, raised))
                used += advance
        return lines if lines[0] else []

    def width(self, line):
        return sum(width_of(word, self.manner.size * (0.6 if up else 1)) for word, up in line)

    def write(self, line, x, y, clip=None):
        size = self.manner.size
        if not (self.manner.by_glyph or any(raised for _, raised in line)):
            line = [("".join(word for word, _ in line), False)]
        for word, raised in line:
            self.page.text(
                x, y - raised * 0.4 * size, word, size * (0.6 if raised else 1), clip=clip
            )
            x += self.width([(word, raised)])

    def write_with_trap(self, line, x, y, box):
        """Each trap would change a number or a name, were it read."""
        page, size, words = self.page, self.manner.size, "".join(word for word, _ in line)
        end, trap = x + self.width(line), self.pick.choice([*self.manner.traps, None, None])
        if trap == "ruby" and words.endswith(("町", "村")):
            page.text(x, y - 0.95 * size, "よみかた", size / 2)
        if not re.search(r"\d", words) or end + 2 * size > box[2]:
            trap = None
        if trap == "covered":
            page.text(x, y, re.sub(r"\d", "7", words, count=1), size)
            page.fill(x - 0.5, y - size, end + size / 2, y + size / 5, WHITE)
        self.write(line, x, y, box if self.manner.clips_cells else None)
        if trap == "doubled":
            self.write(line, x + 0.3, y)
        elif trap == "struck":
            page.text(end, y, "8", size, RED)
            page.line(end, y - 0.35 * size, end + width_of("8", size), y - 0.35 * size, RED)
        elif trap in ("white", "unpainted") and not self.manner.shaded:
            page.text(end, y, "0", size, **{"colour": WHITE} if trap == "white" else {"mode": 3})
        elif trap == "clipped":
            page.text(end, y, "0", size, clip=(box[0], box[1], end, box[3]))

    def rule(self, x0, y0, x1, y1):
        page, kind = self.page, self.manner.rules
        if x0 == x1 and (kind == "level" or (kind == "no sides" and x0 in self.sides)):
            return
        if kind == "fills":
            page.fill(x0 - 0.25, y0 - 0.25, x1 + 0.25, y1 + 0.25)
        elif kind == "dots" and y0 == y1:
            for x in range(round(x0), round(x1), 3):
                page.fill(x, y0 - 0.5, x + 1, y0 + 0.5)
        elif kind == "double":
            for dx, dy in ((0.7, 0), (-0.7, 0)) if x0 == x1 else ((0, 0.7), (0, -0.7)):
                page.line(x0 + dx, y0 + dy, x1 + dx, y1 + dy)
        else:
            page.line(x0, y0, x1, y1, dash=(2, 2) if kind == "dashes" else ())

    def border(self, box, open_above, open_below):
        left, top, right, bottom = box
        if self.manner.rules_the_cut:
            open_above = open_below = False
        if self.manner.rules == "frames" and not (open_above or open_below):
            self.page.frame(*box)
            return
        for x in (left, right):
            self.rule(x, top, x, bottom)
        for y in [top] * (not open_above) + [bottom] * (not open_below):
            self.rule(left, y, right, y)

    def prose(self, text):
        if self.y > self.manner.height - (3 * MARGIN if text.startswith("(別表") else 1.5 * MARGIN):
            self.new_page()
        for line in self.wrapped(text, WIDTH - 2 * MARGIN):
            self.y += self.leading
            self.write(line, MARGIN, self.y)
        self.y += PAD

    def laid(self, rows):
        count = max(cell.column + cell.across for row in rows for cell in row)
        widths = [60] + [(WIDTH - 2 * MARGIN - 60) / (count - 1)] * (count - 1)
        xs = list(accumulate(widths, initial=MARGIN))
        self.sides, cells = (xs[0], xs[-1]), []
        for at, row in enumerate(rows):
            for cell in row:
                left, right = xs[cell.column], xs[cell.column + cell.across]
                stacks = self.manner.stacks_ranks and cell.text in forms.RANKS and cell.down > 3
                lines = self.wrapped(cell.text, 1 if stacks else right - left - 2 * PAD)
                cells.append(_Laid(left, right, range(at, at + cell.down), lines))
        heights = [self.leading + 2 * PAD] * len(rows)
        for cell in cells:
            needed = len(cell.lines) * self.leading + 2 * PAD
            heights[cell.rows[-1]] += max(needed - sum(heights[at] for at in cell.rows), 0)
        return cells, list(accumulate(heights, initial=0))

    def part(self, cells, ys, start, stop):
        """Draws the stretch of a table from `start` to `stop`, and uses up the lines that it holds."""
        shift, boxes = self.y - start, []
        for cell in cells:
            top, bottom = ys[cell.rows.start], ys[cell.rows.stop]
            if top < stop - 0.01 and bottom > start + 0.01:
                box = (cell.left, max(top, start) + shift, cell.right, min(bottom, stop) + shift)
                boxes.append((cell, box, top < start - 0.01, bottom > stop + 0.01))
                if self.manner.shaded and cell.left < 200:
                    self.page.fill(*box, GREY)
        for cell, box, began, goes_on in boxes:
            self.border(box, began, goes_on)
            room = (
                round((box[3] - box[1] - PAD) / self.leading - 0.45) if goes_on else len(cell.lines)
            )
            if (
                goes_on
                and not began
                and self.manner.labels_late
                and len(cell.rows) > 2
                and len(cell.lines) == 1
            ):
                room = 0
            lines, cell.lines = cell.lines[:room], cell.lines[room:]
            spare = box[3] - box[1] - len(lines) * self.leading
            y = box[1] + (min(PAD, spare / 2) if began or goes_on else spare / 2) + self.manner.size
            for line in lines:
                slack = box[2] - box[0] - self.width(line)
                self.write_with_trap(
                    line, box[0] + (slack / 2 if self.manner.centred else PAD), y, box
                )
                y += self.leading
        self.y += stop - start

    def table(self, rows):
        cells, ys = self.laid(rows)
        cuts = ys[3:]
        if self.manner.cuts_rows:
            cuts += [
                top + PAD + lines * self.leading
                for top, bottom in pairwise(ys[3:])
                for lines in range(1, round((bottom - top - 2 * PAD) / self.leading))
            ]
        start, is_annex = 0, rows[0][1].text == "市町村等"
        while start < ys[-1]:
            room = self.manner.height - MARGIN - self.y
            stop = max((cut for cut in cuts if start < cut <= start + room), default=start)
            self.part(cells, ys, start, stop)
            if (start := stop) < ys[-1]:
                self.new_page()
                if start and self.manner.repeats_header and is_annex:
                    depth = 2 if any(cell.text == "警報" for cell in rows[1]) else 1
                    self.part(self.laid(rows)[0], ys, 0, ys[depth])
        self.y += PAD

    def overlay(self, page):
        x, y = self.pick.uniform(100, 400), self.pick.uniform(120, 300)
        if self.manner.overlay == "watermark":
            page.text(x, y, "写 2026", 60, (0.7, 0.7, 0.7), alpha=0.5, angle=35)
        elif self.manner.overlay == "stamp":
            page.text(x, y, "案", 40, RED, alpha=0.4).frame(x - 5, y - 40, x + 45, y + 10, RED)


def printed(text, manner):
    printer = _Printer(manner)
    for block in forms.blocks(text):
        printer.prose(block) if isinstance(block, str) else printer.table(block)
    for page in printer.pages:
        printer.overlay(page)
    return bound(
        *printer.pages,
        **{name: getattr(manner, name) for name in ("to_a_sheet", "turns", "in_forms", "margin")},
    )
