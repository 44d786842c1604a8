"""Which dates a diff compares when it is not told."""

from collections.abc import Collection, Iterable
from datetime import date, timedelta
from typing import NamedTuple

from tracker.scheme import era_on

_ONE_ROUND = timedelta(days=183)
"""Files further apart than this are taken for separate revisions."""


class Window(NamedTuple):
    """The two dates of a comparison."""

    start: date
    end: date


class DatedTable(NamedTuple):
    """One table of a file, with the topics or the layer that it speaks of."""

    date: date
    sha256: str
    topics: Collection[str]


def _as_editions(tables: dict[date, set[str]], across_files: bool) -> dict[date, set[str]]:
    """Tables taken together under the latest one's date, until a topic comes again."""
    editions: dict[date, set[str]] = {}
    latest = None
    for day in sorted(tables, reverse=True):
        if (
            latest is None
            or not editions[latest].isdisjoint(tables[day])
            or (across_files and (latest - day > _ONE_ROUND or era_on(day) != era_on(latest)))
        ):
            latest = day
        editions.setdefault(latest, set()).update(tables[day])
    return editions


def edition_dates(tables: Iterable[DatedTable]) -> list[date]:
    """The dates of an area's editions, oldest first.

    A file's tables are one edition, dated by the latest, until the file prints a topic again. So
    are files that print different topics within one round of revision, as an office's annexes do.
    """
    by_file: dict[str, dict[date, set[str]]] = {}
    for day, sha256, topics in tables:
        by_file.setdefault(sha256, {}).setdefault(day, set()).update(topics)
    files: dict[date, set[str]] = {}
    for by_date in by_file.values():
        for day, printed in _as_editions(by_date, across_files=False).items():
            files.setdefault(day, set()).update(printed)
    return sorted(_as_editions(files, across_files=True))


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
