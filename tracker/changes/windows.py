"""Which dates a diff compares when it is not told."""

from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple


class Window(NamedTuple):
    """The two dates of a comparison."""

    start: date
    end: date


class DatedTable(NamedTuple):
    """One table of a file, with the topics or the layer that it speaks of."""

    date: date
    sha256: str
    topics: Collection[str]


def edition_dates(tables: Iterable[DatedTable]) -> list[date]:
    """The dates of an area's editions, oldest first.

    A file's tables are one edition, dated by the latest, until the file prints a topic again.
    """
    by_file: dict[str, dict[date, set[str]]] = {}
    for day, sha256, topics in tables:
        by_file.setdefault(sha256, {}).setdefault(day, set()).update(topics)
    found = set()
    for by_date in by_file.values():
        printed: set[str] = set()
        for day in sorted(by_date, reverse=True):
            if not printed or not printed.isdisjoint(by_date[day]):
                found.add(day)
                printed = set()
            printed |= by_date[day]
    return sorted(found)


def window_of(
    tables: Collection[DatedTable], start: date | None, end: date | None
) -> Window | None:
    """The date given, with the area's latest editions standing in for what is left out."""
    editions = [day for day in edition_dates(tables) if end is None or day <= end]
    if start:
        return Window(start, editions[-1]) if editions and editions[-1] > start else None
    if end and editions and any(editions[-1] < table.date <= end for table in tables):
        return Window(editions[-1], end)  # The end falls among the tables of the next edition.
    return Window(editions[-2], end or editions[-1]) if len(editions) > 1 else None
