"""How far a source vouches for a value, and the certainty that follows."""

import datetime
from collections.abc import Iterable
from typing import NamedTuple, TypedDict

from tracker.answers import Certainty, Source
from tracker.dates import ONE_DAY
from tracker.errors import Part
from tracker.scheme import WARNINGS


class Origin(NamedTuple):
    """A statement's date and file."""

    date: datetime.date
    reprinted: datetime.date | None
    last_seen: datetime.date | None
    sha256: str
    file: str
    member: str | None
    first_line: int

    def source(self, offset: int, part: Part) -> Source:
        return Source(self.file, self.first_line + offset, part, self.member, self.sha256)

    def vouches_through(self, valid_to: datetime.date | None) -> datetime.date:
        day = self.date
        # A reprint that a different table contradicts in between vouches for nothing.
        if self.reprinted and (valid_to is None or self.reprinted < valid_to):
            day = self.reprinted
        if self.last_seen:
            day = max(day, min(self.last_seen, valid_to - ONE_DAY) if valid_to else self.last_seen)
        return day


class Validity(NamedTuple):
    start: datetime.date
    end: datetime.date | None
    outdated_from: datetime.date | None

    def holds(self, day: datetime.date) -> bool:
        return self.start <= day and (self.end is None or day < self.end)

    def confirmed_through(self, origins: Iterable[Origin]) -> datetime.date:
        day = max(origin.vouches_through(self.end) for origin in origins if self.holds(origin.date))
        return min(day, self.outdated_from - ONE_DAY) if self.outdated_from else day

    def certainty(self, day: datetime.date, confirmed_through: datetime.date) -> Certainty:
        if self.outdated_from and day >= self.outdated_from:
            return "outdated"
        return "confirmed" if day <= confirmed_through else "presumed"


def validity(
    start: datetime.date,
    last: datetime.date,
    end: datetime.date | None,
    reform: datetime.date | None,
) -> Validity:
    """A value printed from `start` to `last`, which a reform outdates unless it ended by then."""
    overtaken = reform is not None and last < reform and (end is None or reform < end)
    return Validity(start, end, reform if overtaken else None)


class SharedFields(TypedDict):
    warning: str
    hazard: str
    rank: str
    level: int | None
    valid_from: datetime.date
    valid_to: datetime.date | None
    confirmed_through: datetime.date
    outdated_from: datetime.date | None
    certainty: Certainty


def shared_fields(
    warning: str, valid: Validity, confirmed: datetime.date, day: datetime.date
) -> SharedFields:
    """What the criteria of sheets, layers and cells all say in the same way."""
    kind = WARNINGS[warning]
    return SharedFields(
        warning=warning,
        hazard=kind.hazard,
        rank=kind.rank,
        level=kind.level,
        valid_from=valid.start,
        valid_to=valid.end,
        confirmed_through=confirmed,
        outdated_from=valid.outdated_from,
        certainty=valid.certainty(day, confirmed),
    )
