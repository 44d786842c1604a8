"""Finds the runs of lines that are tables of criteria, and reads each warning's share of them."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tracker.scheme import HAZARDS, WARNINGS, WarningType
from tracker.sheets.cells import is_dash
from tracker.sheets.copy.blocks import Found, fits, gaps_around, is_sentence, meaning, read_block
from tracker.sheets.copy.context import Context
from tracker.sheets.copy.lines import Line
from tracker.sheets.copy.ranks import Anchor, warnings_under
from tracker.sheets.copy.sharing import share
from tracker.sheets.labels import Named
from tracker.sheets.rivers import RIVER_INDICATORS

_LONGEST_GAP = 24
_LONGEST_DESCRIPTION = 4
"""Lines without numbers that may stand between a label and its criterion."""
_NEARBY = 8
_MANY_HAZARDS = 8
_PROSE_OPENING = re.compile(r"なお|また[、,]|ただし|この|これ|その|上記|以上の")


class Block(NamedTuple):
    """One hazard's lines, and its criteria; None if they could not be read for certain."""

    warnings: tuple[WarningType, ...]
    lines: Sequence[Line]
    found: list[Found] | None

    @property
    def has_figure(self) -> bool:
        return any(line.has_figure for line in self.lines)


class Table(NamedTuple):
    """A run of blocks, and where it lies among the document's lines."""

    blocks: list[Block]
    start: int
    end: int
    is_criteria: bool
    is_foreign: bool
    """Its heading says that it is about something else, such as when staff are called in."""
    owner: str | None
    """Another area whose table it seems to be."""


def _is_whole(block: Block) -> bool:
    return bool(block.found) and any(line.values for line in block.lines)


def _could_hold(names: tuple[Named, ...], line: Line) -> bool:
    """Whether the line fits the hazard under some rank."""
    return line.kind == "plain" and any(
        fits(warning, line)
        for warning in WARNINGS.values()
        for level, hazard, rank in names
        if (warning.hazard, warning.level) == (hazard, level) and rank in (None, warning.rank)
    )


def _has_substance(line: Line) -> bool:
    text = "".join(line.values)
    return bool(
        line.has_figure
        or line.indicator
        or line.cause
        or is_dash(text)
        or re.search("伴う|^される場合", text)
    )


def _leaves_table(lines: Sequence[Line]) -> bool:
    """Whether prose stands among rows of cells. A row with one cell may have lost its table."""
    return any(line.row.table for line in lines) and not all(
        line.row.table
        or line.names
        or line.rank
        or (_has_substance(line) and not line.text.endswith("。"))
        for line in lines
    )


def _bridges(lines: Sequence[Line], upper: Anchor, lower: Anchor) -> bool:
    """Whether all between two labels can be shared out between them."""
    between, label = lines[upper.end : lower.start], lines[lower.start]
    return (
        len(between) <= _LONGEST_GAP
        and not label.is_title
        and not _leaves_table(lines[upper.end - 1 : lower.start + 1])
        and all(
            _could_hold(upper.names, line) or _could_hold(lower.names, line) for line in between
        )
        and (len(between) <= 2 * _LONGEST_DESCRIPTION or any(map(_has_substance, between)))
    )


def _reach(lines: Sequence[Line], anchor: Anchor, beyond: Sequence[Line], downwards: bool) -> int:
    """How many of the lines beyond a table's first or last label are still the table's."""
    label = lines[anchor.end - 1]
    has_figure = any(line.has_figure for line in lines[anchor.start : anchor.end])
    taken = 0
    for count, line in enumerate(beyond[:_LONGEST_GAP], 1):
        is_prose = line.text.endswith("。") or _PROSE_OPENING.match(line.text)
        if (
            line.names
            or not _could_hold(anchor.names, line)
            or (label.row.table and not line.row.table and not line.indicator)
            or (not line.row.table and is_prose and (has_figure or not downwards))
            or count - taken > _LONGEST_DESCRIPTION
            or (not downwards and label.row.table and line.row.table not in (0, label.row.table))
        ):
            break
        if _has_substance(line) or (line.rank and line.is_empty):
            taken, has_figure = count, has_figure or line.has_figure
        elif line.row.table and not (label.is_title or has_figure) and not downwards:
            break
    return taken


def _anchors(lines: Sequence[Line]) -> Iterator[Anchor]:
    last = None
    for at, line in enumerate(lines):
        if not line.names:
            continue
        new = Anchor(line.names, at, at + 1)
        if (
            last
            and last.names == line.names
            and line.rank in (None, lines[last.start].rank)
            and (
                at == last.end
                or (
                    line.cause
                    and line.cause != lines[last.start].cause
                    and _bridges(lines, last, new)
                )
            )
        ):
            last = last._replace(end=at + 1)
            continue
        if last:
            yield last
        last = new
    if last:
        yield last


def _runs(lines: Sequence[Line]) -> Iterator[tuple[int, int, list[Anchor]]]:
    groups: list[list[Anchor]] = []
    for anchor in _anchors(lines):
        if groups and _bridges(lines, groups[-1][-1], anchor):
            groups[-1].append(anchor)
        else:
            groups.append([anchor])
    end = 0
    for group in groups:
        first, last = group[0], group[-1]
        above = (
            []
            if lines[first.start].is_title
            else lines[max(end, first.start - _LONGEST_GAP) : first.start]
        )
        start = first.start - _reach(lines, first, above[::-1], downwards=False)
        end = last.end + _reach(
            lines, last, lines[last.end : last.end + _LONGEST_GAP], downwards=True
        )
        yield (
            start,
            end,
            [own._replace(start=own.start - start, end=own.end - start) for own in group],
        )


def _read(warnings: Sequence[WarningType], lines: Sequence[Line]) -> list[Found] | None:
    parts = [read_block(warning, lines) for warning in warnings]
    return None if not parts or None in parts else [found for part in parts for found in part or ()]


def _blocks(run: Sequence[Line], anchors: Sequence[Anchor], context: Context) -> list[Block]:
    warnings = warnings_under(anchors, run, context)
    kept = [at for at, line in enumerate(run) if not line.is_empty]
    lines = [run[at] for at in kept]
    spans = [(kept.index(anchor.start), kept.index(anchor.end - 1) + 1) for anchor in anchors]
    ruled = all(line.row.table or line.is_title for line in lines)

    def own_lines(at: int, above: int, below: int) -> Sequence[Line]:
        return lines[spans[at][0] - above : spans[at][1] + below]

    shares = share(
        gaps_around(spans, len(lines)),
        lambda at, above, below: meaning(_read(warnings[at], own_lines(at, above, below))),
        lambda at, *cut: all(
            line.names or _could_hold(anchors[at].names, line) for line in own_lines(at, *cut)
        ),
        ruled,
    )
    blocks: list[Block] = []
    for at, (above, below, sure) in enumerate(shares):
        own = own_lines(at, above, below)
        # Some conversions print a column of labels and then the column of their values.
        follows_bare_label = bool(blocks) and not _is_whole(blocks[-1])
        may_be_anothers = (
            follows_bare_label and not ruled and below and not own[0].values and not above
        )
        blocks.append(
            Block(
                warnings[at],
                own,
                _read(warnings[at], own) if sure and not may_be_anothers else None,
            )
        )
    return blocks


def _has_orphan(block: Block, outside: Sequence[Line]) -> bool:
    """Whether a line near the table's edge may be a part of this block that was cut off from it."""
    for line in outside[: 1 if block.lines[0].row.table else _NEARBY]:
        if line.names or line.kind == "heading":
            return False
        if (
            line.kind == "plain"
            and line.has_figure
            and not line.text.endswith("。")
            and any(fits(warning, line) for warning in block.warnings)
        ):
            return True
    return False


def _runs_into_prose(block: Block, following: Sequence[Line]) -> bool:
    """Whether the last lines that a sentence took are the start of a paragraph below the table."""
    last = block.lines[-1]
    return (
        any(map(is_sentence, block.warnings))
        and not (last.names or last.row.table or last.text.endswith("。"))
        and any(line.kind == "plain" and line.text.endswith("。") for line in following[:1])
    )


def _is_criteria(blocks: Sequence[Block], context: Context) -> bool:
    numbered = [block for block in blocks if block.has_figure]
    is_labelled = any(line.indicator for block in blocks for line in block.lines)
    is_named = any(named.rank for block in numbered for line in block.lines for named in line.names)
    measured = sum(
        bool(block.found and HAZARDS[block.warnings[0].hazard].indicators) for block in numbered
    )
    # Only JMA's own table has rows for so many hazards.
    if (
        context.subject != "not in force"
        and len({block.warnings for block in numbered if block.found}) >= _MANY_HAZARDS
    ):
        return True
    if context.subject == "criteria":
        return bool(numbered) or is_labelled
    return context.subject == "unknown" and (
        measured > 1 or (bool(measured) and is_labelled and is_named)
    )


def _tables(lines: Sequence[Line], context: Context) -> Iterator[Table]:
    runs = list(_runs(lines))
    done = 0
    for at, (start, end, anchors) in enumerate(runs):
        for line in lines[done : start + anchors[0].start]:
            if line.kind != "plain" or not _has_substance(line):
                context.take(line)
        blocks = _blocks(lines[start:end], anchors, context)
        following = lines[end : runs[at + 1][0] if at + 1 < len(runs) else end + _NEARBY]
        if not lines[start].is_title and _has_orphan(blocks[0], lines[done:start][::-1]):
            blocks[0] = blocks[0]._replace(found=None)
        if _has_orphan(blocks[-1], following) or _runs_into_prose(blocks[-1], following):
            blocks[-1] = blocks[-1]._replace(found=None)
        is_criteria = _is_criteria(blocks, context)
        if context.has_rank_columns:
            blocks = [block._replace(found=None) for block in blocks]
        yield Table(
            blocks,
            start,
            end,
            is_criteria,
            context.subject in ("other", "not in force"),
            context.owner,
        )
        done = end


def _is_scattered(tables: Sequence[Table]) -> bool:
    """Whether each cell has a line of its own, and not in the order of the rows.

    `pdftotext` without -layout prints some tables column by column.
    """
    blocks = [block for table in tables for block in table.blocks]
    labels = [line for block in blocks for line in block.lines if line.names]
    apart = sum(not (line.values or line.row.table or line.is_title) for line in labels)
    cells = sum(len(line.row.filled()) > 1 for block in blocks for line in block.lines)
    return apart * 2 > len(labels) + 2 * cells and not all(map(_is_whole, blocks))


def _keep_only_certain(tables: Sequence[Table]) -> None:
    """Of scattered cells, a number is certain between labels that have theirs; a list or a
    sentence may have more lines elsewhere."""
    whole = [True, *(_is_whole(block) for table in tables for block in table.blocks), True]
    places = [(table, at) for table in tables for at in range(len(table.blocks))]
    for number, (table, at) in enumerate(places):
        block = table.blocks[at]
        are_numbers = all(
            own.reading.indicator not in (None, *RIVER_INDICATORS) for own in block.found or ()
        )
        is_one_line = len(block.lines) == 1 and block.has_figure
        if not (is_one_line or (are_numbers and all(whole[number : number + 3]))):
            table.blocks[at] = block._replace(found=None)


def find_tables(lines: Sequence[Line], context: Context) -> Iterator[Table]:
    """Every run of lines that is labelled with hazards, in the document's order."""
    clusters: list[list[Table]] = []
    for table in _tables(lines, context):
        between = lines[clusters[-1][-1].end : table.start] if clusters else lines
        if (
            not clusters
            or len(between) > _LONGEST_GAP
            or any(line.kind == "heading" for line in between)
        ):
            clusters.append([])
        clusters[-1].append(table)
    for cluster in clusters:
        if _is_scattered(cluster):
            _keep_only_certain(cluster)
        yield from cluster
