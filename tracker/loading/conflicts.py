"""Finds sources that give one area, warning and date different substance."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import combinations
from typing import NamedTuple, TypeVar

from tracker.answers import Source
from tracker.changes.sheets import pair_topic
from tracker.language import Phrase, verbatim
from tracker.model import Entry, Reading, mesh_and_river
from tracker.scheme import LAYERS
from tracker.store.derive import Touched
from tracker.store.directory import Directory
from tracker.store.writer import Writer
from tracker.timeline.grids import GridEdition, GridTimeline
from tracker.timeline.sheets import Edition

Either = TypeVar("Either", Edition, GridEdition)


class Side(NamedTuple):
    source: Source
    text: str


class Conflict(NamedTuple):
    area: str
    day: date
    subject: Phrase
    sides: tuple[Side, Side]

    @property
    def hashes(self) -> tuple[str, str]:
        return self.sides[0].source.sha256, self.sides[1].source.sha256

    @property
    def description(self) -> Phrase:
        en = "".join(f"\n  {side.text}  ({side.source.place.en})" for side in self.sides)
        ja = "".join(f"\n  {side.text}（{side.source.place.ja}）" for side in self.sides)
        return Phrase(
            f"{self.area}, {self.subject.en}, {self.day}:{en}",
            f"{self.area} {self.subject.ja} {self.day}:{ja}",
        )


def _same_date(editions: Sequence[Either]) -> Iterator[list[Either]]:
    by_date: dict[date, list[Either]] = {}
    for edition in editions:
        by_date.setdefault(edition.date, []).append(edition)
    yield from by_date.values()


def _side(edition: Edition, entries: list[Entry], reading: Reading | None) -> Side:
    entry = next(
        (entry for entry in entries if entry.reading == reading), entries[0] if entries else None
    )
    source = edition.origin.source(entry.line if entry else 0, entry.part if entry else None)
    return Side(source, reading.text or "—" if reading else "—")


class Finder:
    """Applies the recorded replacements, and reports the disagreements that remain."""

    def __init__(self, writer: Writer, replacements: set[tuple[str, str]]) -> None:
        self._writer, self._records, self._replacements = writer, writer.records, replacements

    def _label(self, area_id: int) -> str:
        return Directory(self._records).by_id([area_id])[area_id].label

    def _beats(self, winner: Either, loser: Either) -> bool:
        return (winner.origin.sha256, loser.origin.sha256) in self._replacements

    def _sheets(
        self, area_id: int, group: list[Edition], may_be_overruled: bool
    ) -> Iterator[Conflict]:
        standing = {}
        for edition in group:
            lost = {
                topic
                for other in group
                if self._beats(other, edition)
                for topic in other.cover.topics
            }
            standing[edition.id] = {
                topic: state for topic, state in edition.cover.topics.items() if topic not in lost
            }
            if lost or may_be_overruled:
                self._writer.overrule_sheet(
                    edition.id, replace(edition.cover, topics=standing[edition.id])
                )
        for first, second in combinations(group, 2):
            shared = standing[first.id].keys() & standing[second.id].keys()
            for topic in sorted(shared) if first.body != second.body else ():
                entries = [
                    self._records.body(edition.body).get(topic, []) for edition in (first, second)
                ]
                for found in pair_topic(
                    topic, *([entry.reading for entry in own] for own in entries)
                ):
                    subject = found.after or found.before
                    if subject and found.kind not in ("note", "unknown"):
                        sides = (
                            _side(first, entries[0], found.before),
                            _side(second, entries[1], found.after),
                        )
                        yield Conflict(
                            self._label(area_id), first.date, verbatim(subject.name), sides
                        )

    def _grid_side(
        self,
        timeline: GridTimeline,
        edition: GridEdition,
        key: int,
        value: int | None,
        other: int | None,
    ) -> Side:
        numbers = list(self._records.numbers(value)) if value else []
        if value and other and len(numbers) > 2:
            at = next(
                at
                for at, pair in enumerate(zip(numbers, self._records.numbers(other), strict=True))
                if pair[0] != pair[1]
            )
            text = f"{numbers[at]} ({at} mm)"
        else:
            text = ", ".join(map(str, numbers[:2])) or ("○" if value else "—")
        return Side(edition.origin.source(timeline.line_of(edition, key) or 0, edition.part), text)

    def _grids(
        self, area_id: int, group: list[GridEdition], may_be_overruled: bool
    ) -> Iterator[Conflict]:
        standing = []
        for edition in group:
            overruled = any(
                other.layer == edition.layer and self._beats(other, edition) for other in group
            )
            if may_be_overruled:
                self._writer.overrule_grid(edition.id, overruled)
            standing += [] if overruled else [edition]
        for first, second in combinations(standing, 2):
            if first.layer != second.layer or first.content == second.content:
                continue
            timeline = GridTimeline([], self._records.column)
            one, other = timeline.valued_cells(first), timeline.valued_cells(second)
            if differing := one.items() ^ other.items():
                key = min(differing)[0]
                title, mesh = LAYERS[first.layer].title, mesh_and_river(key)[0]
                sides = (
                    self._grid_side(timeline, first, key, one.get(key), other.get(key)),
                    self._grid_side(timeline, second, key, other.get(key), one.get(key)),
                )
                yield Conflict(
                    self._label(area_id),
                    first.date,
                    Phrase(f"{title.en}, cell {mesh}", f"{title.ja} 格子{mesh}"),
                    sides,
                )

    def find(self, touched: Touched) -> Iterator[Conflict]:
        revisit = bool(self._replacements or self._writer.withdrawn_from)
        crowded = (
            touched.sheets if revisit else self._records.areas_with_shared_dates(touched.sheets)
        )
        for area_id, editions in self._records.editions(crowded, "printed_cover_id").items():
            for group in _same_date(editions):
                yield from self._sheets(area_id, group, area_id in touched.shrunk)
        for area_id, grids in self._records.grid_editions(
            touched.grids, with_overruled=True
        ).items():
            for grid_group in _same_date(grids):
                yield from self._grids(area_id, grid_group, revisit)
