"""The typed answers of the Python API. `to_dict()` gives the JSON that the commands print."""

import datetime
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from tracker.errors import Part, place
from tracker.language import Phrase
from tracker.model import Number, Status, Term

Certainty = Literal["confirmed", "presumed", "outdated"]
Coverage = Literal["full", "partial", "none"]
Effect = Literal["sooner", "later"]
Kind = Literal[
    "raised",
    "lowered",
    "changed",
    "added",
    "removed",
    "unknown",
    "restructured",
    "listed",
    "unlisted",
    "reworded",
    "renamed",
    "note",
]
KINDS: tuple[Kind, ...] = Kind.__args__  # type: ignore[attr-defined]
"""In the order in which they matter."""
Json = dict[str, Any]


def iso(day: datetime.date | None) -> str | None:
    return day.isoformat() if day else None


@dataclass(frozen=True, slots=True)
class Area:
    code: str | None
    name: str
    group: str | None
    region: str | None
    district: str | None = None
    kana: str | None = None
    english: str | None = None
    id: int = field(default=0, compare=False, repr=False)

    @property
    def label(self) -> str:
        """The name with its region, which tells it from its namesakes."""
        within = self.region or self.group
        return f"{within}/{self.name}" if within else self.name

    @property
    def handle(self) -> str:
        """Text that always finds this area."""
        return self.code or self.label

    def to_dict(self) -> Json:
        return {"code": self.code, "name": self.name, "group": self.group, "region": self.region}


@dataclass(frozen=True, slots=True)
class AreaListing:
    area: Area
    editions: tuple[datetime.date, ...]

    def to_dict(self) -> Json:
        area = self.area
        names = {"district": area.district, "kana": area.kana, "english": area.english}
        return {**area.to_dict(), **names, "editions": [iso(day) for day in self.editions]}


@dataclass(frozen=True, slots=True)
class Source:
    file: str
    line: int
    part: Part
    member: str | None
    """The file within a zip."""
    sha256: str

    @property
    def page(self) -> int | None:
        return self.part if isinstance(self.part, int) else None

    @property
    def sheet(self) -> str | None:
        return self.part if isinstance(self.part, str) else None

    @property
    def place(self) -> Phrase:
        return place(
            f"{self.file}/{self.member}" if self.member else self.file, self.line, self.part
        )

    def to_dict(self) -> Json:
        within = {"page": self.page, "sheet": self.sheet, "member": self.member}
        return {
            "file": self.file,
            "line": self.line,
            **{name: at for name, at in within.items() if at},
        }


@dataclass(frozen=True, slots=True)
class CellRange:
    """A grid annex's values over the cells of one area."""

    layer: str
    annex: str
    date: datetime.date
    count: int
    min: Number | None
    max: Number | None
    certainty: Certainty
    source: Source

    def to_dict(self) -> Json:
        return {**asdict(self), "date": iso(self.date), "source": self.source.to_dict()}


def _term(term: Term) -> Json:
    qualifiers = {"comparison": term.comparison, "case": term.case}
    return {
        "quantity": term.quantity,
        "value": term.value,
        "unit": term.unit,
        **{k: v for k, v in qualifiers.items() if v},
    }


@dataclass(frozen=True, slots=True, kw_only=True)
class Criterion:
    warning: str
    hazard: str
    rank: str
    level: int | None
    indicator: str | None
    scope: str | None
    status: Status
    value: Number | None = None
    unit: str | None = None
    terms: tuple[Term, ...] = ()
    text: str
    note: str | None = None
    annex: tuple[str, ...] = ()
    gauges: tuple[str, ...] = ()
    correction: str | None = None
    """The erratum that changed what the source prints."""
    valid_from: datetime.date
    valid_to: datetime.date | None
    """The first day on which it no longer held."""
    confirmed_through: datetime.date
    outdated_from: datetime.date | None = None
    """The day of a reform that overtook it, if we hold nothing newer from that day."""
    certainty: Certainty
    source: Source
    cells: CellRange | None = None
    annex_not_held: tuple[str, ...] = ()

    @property
    def last_day(self) -> datetime.date | None:
        return self.valid_to - datetime.timedelta(days=1) if self.valid_to else None

    def to_dict(self) -> Json:
        return {
            "warning": self.warning,
            "hazard": self.hazard,
            "rank": self.rank,
            "level": self.level,
            "indicator": self.indicator,
            "scope": self.scope,
            "status": self.status,
            "value": self.value,
            "unit": self.unit,
            "terms": [_term(term) for term in self.terms],
            "text": self.text,
            "note": self.note,
            "annex": list(self.annex),
            "annex_not_held": list(self.annex_not_held),
            "cells": self.cells.to_dict() if self.cells else None,
            "gauges": list(self.gauges),
            "correction": self.correction,
            "valid_from": iso(self.valid_from),
            "valid_to": iso(self.valid_to),
            "confirmed_through": iso(self.confirmed_through),
            "outdated_from": iso(self.outdated_from),
            "certainty": self.certainty,
            "source": self.source.to_dict(),
        }


@dataclass(frozen=True, slots=True)
class Answer:
    """What was valid in an area on a date."""

    area: Area
    date: datetime.date
    coverage: Coverage
    criteria: tuple[Criterion, ...]
    unknown: tuple[str, ...]
    """Warnings in force on that date of which no sheet that we hold speaks."""
    grids: tuple[Criterion, ...]
    """Grid annexes held for the area that no criterion of a sheet points to."""
    date_note: Phrase | None = None

    def to_dict(self) -> Json:
        return {
            "area": self.area.to_dict(),
            "date": iso(self.date),
            "coverage": self.coverage,
            "criteria": [criterion.to_dict() for criterion in self.criteria],
            "unknown": list(self.unknown),
            "grids": [criterion.to_dict() for criterion in self.grids],
        }


@dataclass(frozen=True, slots=True)
class Happened:
    """The change came after the first date, and by the second."""

    after: datetime.date | None
    by: datetime.date


@dataclass(frozen=True, slots=True)
class CellCounts:
    """A grid revision in one area."""

    layer: str
    raised: int = 0
    lowered: int = 0
    changed: int = 0
    """Cells with some numbers up and others down."""
    added: int = 0
    removed: int = 0
    largest_move: Number | None = None
    largest_move_mesh: str | None = None


@dataclass(frozen=True, slots=True)
class Change:
    area: Area
    kind: Kind
    effect: Effect | None
    before: Criterion | None
    after: Criterion | None
    explanation: Phrase
    happened: Happened
    cells: CellCounts | None = None

    @property
    def detail(self) -> str:
        return self.explanation.en

    @property
    def subject(self) -> Criterion:
        """The criterion as it is now, or as it last was."""
        subject = self.after or self.before
        assert subject is not None
        return subject

    def to_dict(self) -> Json:
        return {
            "area": self.area.to_dict(),
            "kind": self.kind,
            "effect": self.effect,
            "before": self.before.to_dict() if self.before else None,
            "after": self.after.to_dict() if self.after else None,
            "detail": self.explanation.en,
            "detail_ja": self.explanation.ja,
            "happened": {"after": iso(self.happened.after), "by": iso(self.happened.by)},
            "cells": asdict(self.cells) if self.cells else None,
        }


@dataclass(frozen=True, slots=True)
class NotCompared:
    area: Area
    explanation: Phrase
    warnings: tuple[str, ...] = ()
    """Empty when nothing at all could be compared."""

    @property
    def reason(self) -> str:
        return self.explanation.en

    def to_dict(self) -> Json:
        reasons = {"reason": self.explanation.en, "reason_ja": self.explanation.ja}
        return {"area": self.area.to_dict(), **reasons, "warnings": list(self.warnings)}


@dataclass(frozen=True, slots=True)
class Diff:
    start: datetime.date | None
    """None when the areas were compared between different dates."""
    end: datetime.date | None
    changes: tuple[Change, ...]
    not_compared: tuple[NotCompared, ...]
    compared: tuple[Area, ...]
    total: int
    """The number of changes, which exceeds `len(changes)` when one page was asked for."""
    annex_not_held: tuple[str, ...] = ()
    """Annexes to which the compared sheets point; numbers in them may have changed unseen."""
    sources: frozenset[str] = frozenset()
    """The hashes of the snapshots that were consulted."""
    subject: str | None = None
    """The area, group or region that was asked for."""
    date_notes: tuple[Phrase, ...] = ()
    hazard: str | None = None
    kind: Kind | None = None
    """With `hazard`, the filter that left other changes out."""

    def to_dict(self) -> Json:
        return {
            "from": iso(self.start),
            "to": iso(self.end),
            "changes": [change.to_dict() for change in self.changes],
            "not_compared": [entry.to_dict() for entry in self.not_compared],
            "areas_compared": len(self.compared),
            "annex_not_held": list(self.annex_not_held),
        }


@dataclass(frozen=True, slots=True)
class History:
    """Every version of an area's criteria, each as it was first printed."""

    area: Area
    editions: tuple[datetime.date, ...]
    criteria: tuple[Criterion, ...]

    def __iter__(self) -> Iterator[Criterion]:
        return iter(self.criteria)

    def __len__(self) -> int:
        return len(self.criteria)

    def to_dict(self) -> Json:
        return {
            "area": self.area.to_dict(),
            "editions": [iso(day) for day in self.editions],
            "criteria": [criterion.to_dict() for criterion in self.criteria],
        }


@dataclass(frozen=True, slots=True)
class ComparisonRow:
    warning: str
    indicator: str | None
    scope: str | None
    criteria: tuple[Criterion | None, ...]
    """One for each area; None where it has no such criterion, or `unknown` says so."""
    unknown: tuple[bool, ...]
    differs: bool


@dataclass(frozen=True, slots=True)
class Comparison:
    date: datetime.date
    answers: tuple[Answer, ...]
    rows: tuple[ComparisonRow, ...]
    date_note: Phrase | None = None

    def to_dict(self) -> Json:
        return {
            "date": iso(self.date),
            "areas": [
                {**answer.area.to_dict(), "coverage": answer.coverage} for answer in self.answers
            ],
            "rows": [
                {
                    "warning": row.warning,
                    "indicator": row.indicator,
                    "scope": row.scope,
                    "differs": row.differs,
                    "criteria": [
                        criterion.to_dict() if criterion else None for criterion in row.criteria
                    ],
                    "unknown": list(row.unknown),
                }
                for row in self.rows
            ],
        }


@dataclass(frozen=True, slots=True, kw_only=True)
class CellCriterion(Criterion):
    area: Area
    layer: str
    river: int | None = None
    curve: tuple[Number | None, ...] | None = None
    """A landslide line: the soil water index for 0–150 mm of 60-minute rain."""
    applies: bool | None = True
    """For level 4 rain, whether 別紙1-3 or 1-4 lists the cell; None if that is not held."""

    def to_dict(self) -> Json:
        own = {"layer": self.layer, "river": self.river, "applies": self.applies}
        curve = list(self.curve) if self.curve else None
        return {"area": self.area.to_dict(), **Criterion.to_dict(self), **own, "curve": curve}


@dataclass(frozen=True, slots=True)
class CellAnswer:
    mesh: str
    date: datetime.date
    criteria: tuple[CellCriterion, ...]
    date_note: Phrase | None = None

    def to_dict(self) -> Json:
        return {
            "mesh": self.mesh,
            "date": iso(self.date),
            "criteria": [criterion.to_dict() for criterion in self.criteria],
        }


@dataclass(frozen=True, slots=True)
class GridCell:
    """One cell of one layer in an area: its value and, in a revision, what happened to it."""

    mesh: str
    layer: str
    river: int | None
    river_name: str | None
    value: Number | None
    """A pair's runoff index, or a landslide line's value with no rain."""
    kind: Kind | None = None
    before: Number | None = None
    move: Number | None = None

    def to_dict(self) -> Json:
        return asdict(self)


@dataclass(frozen=True, slots=True)
class Snapshot:
    file: str
    kind: str
    dates: tuple[datetime.date, ...]
    """The dates of its tables, oldest first; an area list has none."""
    areas: int
    sha256: str
    bytes: int
    url: str | None = None
    fetched_at: str | None = None
    last_seen: datetime.date | None = None
    replaced_by: str | None = None

    @property
    def date(self) -> datetime.date | None:
        return max(self.dates, default=None)

    def to_dict(self) -> Json:
        days = {
            "date": iso(self.date),
            "dates": [iso(day) for day in self.dates],
            "last_seen": iso(self.last_seen),
        }
        return {**asdict(self), **days}


@dataclass(frozen=True, slots=True)
class Finding:
    """Something in the data that looks wrong."""

    check: str
    area: Area | None
    date: datetime.date | None
    explanation: Phrase
    source: Source | None

    def to_dict(self) -> Json:
        return {
            "check": self.check,
            "area": self.area.to_dict() if self.area else None,
            "date": iso(self.date),
            "message": self.explanation.en,
            "message_ja": self.explanation.ja,
            "source": self.source.to_dict() if self.source else None,
        }
