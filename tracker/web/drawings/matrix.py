"""An answer as hazards by ranks: the whole of it on one screen."""

from collections.abc import Sequence
from typing import NamedTuple

from tracker.answers import Answer, Change, Criterion
from tracker.language import Phrase, joined
from tracker.scheme import HAZARDS, RANKS, WARNINGS, WarningType

# Wind has one name as an advisory and another as a warning, but is one row.
_ROW_OF = {"強風": "暴風", "風雪": "暴風雪"}
_MARKED_KINDS = ("raised", "lowered", "changed", "added", "unknown", "restructured")


class Item(NamedTuple):
    """A criterion, its number among the sheet's rows below, and what the last edition did to it."""

    criterion: Criterion
    number: int
    change: Change | None


class Box(NamedTuple):
    """One cell. It is empty, and not unknown, where there is no such warning or indicator."""

    items: list[Item]
    unknown: bool


class Row(NamedTuple):
    """One indicator of a hazard, with a box for each of the matrix's ranks."""

    indicator: str | None
    boxes: list[Box]


class Group(NamedTuple):
    """A hazard's rows. Those that a reform has overtaken make a group of their own."""

    name: Phrase
    outdated: bool
    rows: list[Row]


class Matrix(NamedTuple):
    """Ranks run from the mildest. A hazard that has only one warning stands apart, in `singles`."""

    ranks: list[str]
    has_levels: bool
    """Whether the ranks may be headed by levels: the old 高潮警報 was not level 3."""
    groups: list[Group]
    singles: list[tuple[WarningType, Box]]


def _family(warning: str) -> str:
    return _ROW_OF.get(WARNINGS[warning].hazard, WARNINGS[warning].hazard)


def _is_single(warning: str) -> bool:
    hazard = HAZARDS[_family(warning)]
    return len(hazard.ranks) + len(hazard.levels) == 1


def _name(family: str) -> Phrase:
    names = [*(own for own, row in _ROW_OF.items() if row == family), family]
    return joined((Phrase(HAZARDS[name].en, name) for name in names), " / ", "・")


def _rows(items: list[Item], unknown: set[str], ranks: list[str]) -> list[Row]:
    """What has no indicator, such as an emergency's definition, goes in the first row."""
    mildest_first = sorted(items, key=lambda item: ranks.index(item.criterion.rank))
    indicators = [*dict.fromkeys(filter(None, (own.criterion.indicator for own in mildest_first)))]
    first = next(iter(indicators), None)
    return [
        Row(
            indicator,
            [
                Box(
                    [
                        item
                        for item in items
                        if item.criterion.rank == rank
                        and (item.criterion.indicator or first) == indicator
                    ],
                    rank in unknown and indicator == first,
                )
                for rank in ranks
            ],
        )
        for indicator in (first, *indicators[1:])
    ]


def _key(criterion: Criterion) -> tuple[str, str | None, str | None]:
    return criterion.warning, criterion.indicator, criterion.scope


def matrix(answer: Answer, criteria: Sequence[Criterion], changes: Sequence[Change]) -> Matrix:
    """`criteria` are the answer's, in the order in which the page numbers them."""
    changed = {
        _key(change.after): change
        for change in reversed(changes)
        if change.after and change.kind in _MARKED_KINDS
    }
    items = [Item(own, number, changed.get(_key(own))) for number, own in enumerate(criteria, 1)]
    warnings = {*answer.unknown, *(criterion.warning for criterion in criteria)}
    ranked = {WARNINGS[name].rank for name in warnings if not _is_single(name)}
    ranks = [rank for rank in reversed(RANKS) if rank in ranked]
    groups = []
    for family in HAZARDS:
        own = [item for item in items if _family(item.criterion.warning) == family]
        unknown = {WARNINGS[name].rank for name in answer.unknown if _family(name) == family}
        if not any(_family(name) == family and not _is_single(name) for name in warnings):
            continue
        for outdated in (False, True):
            same = [item for item in own if (item.criterion.certainty == "outdated") == outdated]
            missing = set() if outdated else unknown
            if same or missing:
                groups.append(Group(_name(family), outdated, _rows(same, missing, ranks)))
    singles = [
        (warning, Box([i for i in items if i.criterion.warning == name], name in answer.unknown))
        for name, warning in WARNINGS.items()
        if name in warnings and _is_single(name)
    ]
    has_levels = any(WARNINGS[name].level for name in warnings)
    return Matrix(ranks, has_levels and not any(own.outdated for own in groups), groups, singles)
