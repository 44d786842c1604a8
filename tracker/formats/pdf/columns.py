"""The columns of a table that has only level rules, from how its text lines up."""

import re
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import NamedTuple

from tracker.formats.pdf.frames import Frame, clusters, place_of
from tracker.formats.pdf.lines import by_line
from tracker.formats.pdf.shapes import Box, Rule, Run, RunIndex

_GUTTER = 0.55
"""The narrowest gap between columns, in font sizes."""
_SHORTEST_RULE = 4
_SPREAD_LETTER = re.compile("[\u2e80-\u2fdf\u3041-\u30fa\u3400-\u9fff]")

Stretch = tuple[float, float]


class _Band(NamedTuple):
    """The text between two rules, and the stretches of x that it takes up."""

    top: float
    bottom: float
    runs: list[Run]
    filled: list[Stretch]

    def gaps(self) -> list[Stretch]:
        return [(before[1], after[0]) for before, after in pairwise(self.filled)]

    def crosses(self, x: float) -> bool:
        return any(start < x < end for start, end in self.filled)


def _band(top: float, bottom: float, runs: list[Run], usual: float) -> _Band:
    stretches = []
    for line in by_line(runs):
        line.sort(key=lambda run: run.left)
        stretches += [(run.left, run.right) for run in line]
        # A name may be spread over its cell, letter by letter.
        stretches += [
            (run.left, later.right)
            for run, later in pairwise(line)
            if _SPREAD_LETTER.fullmatch(run.text) and _SPREAD_LETTER.fullmatch(later.text)
        ]
    filled: list[Stretch] = []
    for start, end in sorted(stretches):
        if filled and start - filled[-1][1] < _GUTTER * usual:
            filled[-1] = (filled[-1][0], max(end, filled[-1][1]))
        else:
            filled.append((start, end))
    return _Band(top, bottom, runs, filled)


def _aligned_rules(rules: list[Rule], slack: float) -> Iterator[list[Rule]]:
    """Groups of rules that could be one table's: the longest, and the others within its ends."""
    while rules:
        _, start, end, _, _ = max(rules, key=lambda rule: rule.end - rule.start)
        inside = [rule for rule in rules if start - slack <= rule.start and rule.end <= end + slack]
        ys = [r.at for r in inside if r.start < start + slack or r.end > end - slack]
        group = {rule for rule in inside if min(ys) <= rule.at <= max(ys)}
        rules = [rule for rule in rules if rule not in group]
        yield sorted(group)


def _boundaries(bands: list[_Band], hints: list[float], known: list[float]) -> list[float]:
    """The xs that lie in a gap of many bands, and in the text of fewer.

    `hints` are where rules stop short, and `known` are the boundaries on the page before."""
    gaps = [gap for band in bands for gap in band.gaps()]

    def crossings(x: float) -> int:
        return sum(band.crosses(x) for band in bands)

    def support(x: float) -> int:
        return sum(start <= x <= end for start, end in gaps)

    found = [x for x in known if crossings(x) <= support(x) + hints.count(x)]
    for x in sorted(set(hints)):
        if crossings(x) <= hints.count(x) + support(x) and all(
            abs(x - other) > 6 for other in found
        ):
            found.append(x)
    gaps = [gap for gap in gaps if not any(gap[0] <= x <= gap[1] for x in found)]
    while gaps:
        events = sorted([(start, 1) for start, _ in gaps] + [(end, -1) for _, end in gaps])
        depths = list(accumulate(step for _, step in events))
        peak = max(depths)
        deepest = [(events[at][0], events[at + 1][0]) for at, d in enumerate(depths) if d == peak]
        choices = [max((start + end) / 2, end - 3) for start, end in reversed(deepest)]
        x = min(choices, key=crossings)
        if peak >= min(2, len(bands)) and peak >= crossings(x):
            found.append(x)
        gaps = [gap for gap in gaps if not gap[0] <= x <= gap[1]]
    return sorted(found)


def _parts_tables(band: _Band, columns: list[float], usual: float) -> bool:
    """Whether a band is the space between two tables, with their notes and titles."""
    lines = by_line(band.runs)
    if not lines:
        return band.bottom - band.top > 2.5 * usual
    edges = [band.top, *(y for line in lines for y in (line[0].top, line[0].bottom)), band.bottom]
    blanks = [below - above for above, below in zip(edges[::2], edges[1::2], strict=True)]
    if not band.gaps():
        return band.filled[0][0] < columns[0] or any(map(band.crosses, columns))
    has_row = any(len(_band(0, 0, line, usual).gaps()) >= min(2, len(columns)) for line in lines)
    return not has_row and len(lines) > 1 and max(blanks) > 1.5 * usual


def _row_beyond(
    edge: float, step: int, box: Box, columns: list[float], index: RunIndex, usual: float
) -> _Band | None:
    """A first or last row that has no rule on its outer side. `step` is -1 for upwards."""
    top, bottom = sorted((edge, edge + step * 14 * usual))
    taken: list[Run] = []
    reached = edge
    for line in by_line(index.touching(box.left, top, box.right, bottom))[::step]:
        near, far = (line[0].top, line[0].bottom)[::step]
        own = _band(0, 0, line, usual)
        is_note = own.filled[-1][1] < columns[0] and step * (near - reached) > 0
        if step * (near - reached) > (0.6 if taken else 1.2) * usual or any(
            map(own.crosses, columns)
        ):
            break
        if is_note and (not taken or step * (near - reached) > 0.3 * usual):
            break
        taken += line
        reached = far
    top, bottom = sorted((edge, reached + step * 0.4 * usual))
    return _band(top, bottom, taken, usual) if taken else None


def _is_row(band: _Band | None, columns: list[float]) -> bool:
    return band is not None and len(band.gaps()) >= min(2, len(columns))


def _is_tail(band: _Band | None, box: Box, index: RunIndex, usual: float) -> bool:
    """Whether it may be the rest of a row from the last page: unlike a date, it has no title."""
    return band is not None and not index.touching(
        box.left, band.top - 2 * usual, box.right, band.top
    )


def _carried_over(known: list[float], box: Box, usual: float) -> list[float]:
    """The last table's edges, placed on these rules, which may not reach into its first column."""
    edges = [x - known[-1] + box.right for x in known]
    return edges if any(abs(x - box.left) < usual / 2 for x in edges[:2]) else []


def _frame(
    bands: list[_Band], rules: list[Rule], index: RunIndex, known: list[float], usual: float
) -> Frame | None:
    rules = [
        rule
        for rule in rules
        if bands[0].top - usual / 2 <= rule.at <= bands[-1].bottom + usual / 2
    ]
    box = Frame(rules, []).box()
    ends = [round(x) for rule in rules for x in (rule.start, rule.end)]
    known = _carried_over(known, box, usual)
    box = box._replace(left=min(box.left, *known)) if known else box
    known = known[1:-1]
    hints: list[float] = [x for x in ends if box.left + usual < x < box.right - usual]
    columns = _boundaries(bands, hints, known)
    if not columns or (len(bands) < 2 and not known and len(columns) < 2):
        return None
    first = _row_beyond(bands[0].top, -1, box, columns, index, usual)
    last = _row_beyond(bands[-1].bottom, 1, box, columns, index, usual)
    if first and (_is_row(first, columns) or (known and _is_tail(first, box, index, usual))):
        bands = [first, *bands]
    if last and _is_row(last, columns):
        bands = [*bands, last]
    down = [Rule(x, bands[0].top, bands[-1].bottom) for x in (box.left, box.right)]
    down += [
        Rule(x, band.top, band.bottom) for band in bands for x in columns if not band.crosses(x)
    ]
    return Frame(rules, down, is_inferred=True)


def inferred_frames(
    rules: list[Rule], runs: list[Run], known: list[float], usual: float, slack: float
) -> Iterator[Frame]:
    """Frames for the tables among level rules. `known` are the column edges of the last table."""
    rules = [rule for rule in rules if rule.end - rule.start > _SHORTEST_RULE * usual]
    if len(rules) < 2:
        return
    index = RunIndex(runs)
    for group in _aligned_rules(rules, slack):
        box = Frame(group, []).box()
        left, right = min([box.left, *_carried_over(known, box, usual)]), box.right
        bands = [
            _band(top, bottom, index.touching(left, top, right, bottom), usual)
            for top, bottom in pairwise(map(place_of, clusters(group, slack)))
        ]
        if not (columns := _boundaries(bands, [], []) or _carried_over(known, box, usual)[1:-1]):
            continue
        tables: list[list[_Band]] = [[]]
        for band in bands:
            if _parts_tables(band, columns, usual):
                tables.append([])
            else:
                tables[-1].append(band)
        for table in filter(None, tables):
            if frame := _frame(table, group, index, known, usual):
                known = sorted({rule.at for rule in frame.down})
                yield frame
