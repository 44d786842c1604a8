"""Reads stored statements back, as the timelines of areas."""

import json
import sqlite3
import zlib
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from tracker.errors import Part
from tracker.model import Entry, Extent, Number, Reading, mesh_and_river
from tracker.scheme import LAYERS
from tracker.store.codec import READING_COLUMNS, compact, day_of, optional_day, reading_from, unpack
from tracker.timeline.evidence import Origin
from tracker.timeline.grids import GridEdition, GridTimeline
from tracker.timeline.sheets import Body, Cover, Edition, Timeline

IN_LIST = "in (select value from json_each(?))"
_REMEMBERED = 20_000
# A cover's id is its content, so it means the same in every database.
_COVERS: dict[int, Cover] = {}


class Records:
    """One consistent state of the database, with what has been read of it remembered."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection = connection
        self.bodies: dict[int, Body] = {}
        self.readings: dict[int, Reading] = {}
        self.reading_ids: dict[Reading, int] = {}
        self._columns: dict[int, Sequence[int]] = {}
        self._numbers: dict[int, Sequence[Number | None]] = {}

    def rows(self, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
        cursor = self.connection.cursor()
        cursor.row_factory = None
        return cursor.execute(sql, parameters).fetchall()

    def setting(self, name: str) -> str | None:
        return next(
            (value for (value,) in self.rows("select value from settings where name = ?", name)),
            None,
        )

    def blob(self, blob_id: int) -> bytes:
        return zlib.decompress(self.rows("select content from blobs where id = ?", blob_id)[0][0])

    def cover(self, cover_id: int) -> Cover:
        if cover_id not in _COVERS:
            ((era, whole, annexes),) = self.rows(
                "select era, whole, annexes from covers where id = ?", cover_id
            )
            topics = dict(
                self.rows("select topic, state from cover_topics where cover_id = ?", cover_id)
            )
            _COVERS[cover_id] = Cover(topics, era, bool(whole), tuple(json.loads(annexes)))
        return _COVERS[cover_id]

    def body(self, body_id: int) -> Body:
        if body_id not in self.bodies:
            entries = json.loads(
                self.rows("select entries from bodies where id = ?", body_id)[0][0]
            )
            if missing := [entry[0] for entry in entries if entry[0] not in self.readings]:
                for row in self.rows(
                    f"select id, {READING_COLUMNS} from readings where id {IN_LIST}",
                    compact(missing),
                ):
                    self.readings[row[0]] = reading = reading_from(row[1:])
                    self.reading_ids[reading] = row[0]
            self.remember_body(body_id, entries)
        return self.bodies[body_id]

    def remember_body(self, body_id: int, entries: Iterable[Sequence[Any]]) -> None:
        body: Body = {}
        for reading_id, line, part in entries:
            reading = self.readings[reading_id]
            body.setdefault(reading.topic, []).append(Entry(reading, line, part))
        self.bodies[body_id] = body

    def editions(
        self, area_ids: Collection[int], cover: str = "cover_id"
    ) -> dict[int, list[Edition]]:
        found: dict[int, list[Edition]] = {area_id: [] for area_id in area_ids}
        for (
            area_id,
            statement_id,
            day,
            reprinted,
            seen,
            sha256,
            file,
            member,
            line,
            cover_id,
            body_id,
            notes,
        ) in self.rows(
            f"""select area_id, statements.id, statements.date, reprinted, last_seen, sha256, file, member, first_line, {cover}, body_id, notes
            from area_names cross join statements on name_id = area_names.id cross join snapshots on snapshots.id = snapshot_id
            where area_id {IN_LIST}""",
            compact(list(area_ids)),
        ):
            origin = Origin(
                day_of(day),
                reprinted and day_of(reprinted),
                seen and day_of(seen),
                sha256,
                file,
                member,
                line,
            )
            shared = _COVERS.get(cover_id) or self.cover(cover_id)
            if shared.topics:
                found[area_id].append(
                    Edition(statement_id, origin.date, origin, shared, body_id, notes)
                )
        return found

    def areas_with_shared_dates(self, area_ids: Collection[int]) -> list[int]:
        """Those that have several statements of one date, which could conflict."""
        rows = self.rows(
            f"""select area_id from area_names cross join statements on name_id = area_names.id
            where area_id {IN_LIST} group by area_id having count(*) > count(distinct date)""",
            compact(list(area_ids)),
        )
        return [area_id for (area_id,) in rows]

    def timelines(self, area_ids: Collection[int]) -> dict[int, Timeline]:
        return {
            area_id: Timeline(editions, self.body)
            for area_id, editions in self.editions(area_ids).items()
        }

    def column(self, blob_id: int) -> Sequence[int]:
        if blob_id not in self._columns:
            if len(self._columns) > _REMEMBERED // 10:
                self._columns.clear()
            self._columns[blob_id] = unpack(self.blob(blob_id))
        return self._columns[blob_id]

    def grid_editions(
        self, area_ids: Collection[int], with_overruled: bool = False
    ) -> dict[int, list[GridEdition]]:
        found: dict[int, list[GridEdition]] = {area_id: [] for area_id in area_ids}
        for (
            area_id,
            statement_id,
            day,
            seen,
            sha256,
            file,
            member,
            line,
            layer,
            keys,
            values,
            lines,
            part,
            *extent,
        ) in self.rows(
            f"""select area_id, grids.id, grids.date, last_seen, sha256, file, member, first_line, layer,
                keys_blob, values_blob, lines_blob, part, cells, lowest, highest
            from area_names cross join grid_statements as grids on name_id = area_names.id cross join snapshots on snapshots.id = snapshot_id
            where area_id {IN_LIST} and (? or not overruled)""",
            compact(list(area_ids)),
            with_overruled,
        ):
            origin = Origin(day_of(day), None, optional_day(seen), sha256, file, member, line)
            found[area_id].append(
                GridEdition(
                    statement_id,
                    origin.date,
                    origin,
                    layer,
                    keys,
                    values,
                    lines,
                    Extent(*extent),
                    part,
                )
            )
        return found

    def grid_timelines(self, area_ids: Collection[int]) -> dict[int, GridTimeline]:
        none = GridTimeline([], self.column)
        return {
            area_id: GridTimeline(editions, self.column) if editions else none
            for area_id, editions in self.grid_editions(area_ids).items()
        }

    def numbers(self, value_id: int) -> Sequence[Number | None]:
        if value_id not in self._numbers:
            if len(self._numbers) > _REMEMBERED:
                self._numbers.clear()
            self._numbers[value_id] = json.loads(
                self.rows("select numbers from cell_values where id = ?", value_id)[0][0]
            )
        return self._numbers[value_id]

    def headlines(self, value_ids: Iterable[int | None]) -> dict[int | None, Number | None]:
        return dict(
            self.rows(
                f"select id, headline from cell_values where id {IN_LIST}",
                compact(list(set(value_ids))),
            )
        )

    def river_names(self, numbers: Iterable[int]) -> dict[int, str]:
        return dict(
            self.rows(
                f"select number, name from rivers where number {IN_LIST}",
                compact(list(set(numbers))),
            )
        )

    def grid_row(self, sha256: str, member: str | None, line: int) -> list[tuple[Part, list[str]]]:
        """What was read from one line of a grid annex, as cells; a grid's text is not stored."""
        found: dict[Part, list[str]] = {}
        for part, area, layer, first_line, keys, values, lines in self.rows(
            """select part, coalesce(name, code), layer, first_line, keys_blob, values_blob, lines_blob from snapshots
            cross join grid_statements on snapshot_id = snapshots.id cross join area_names on area_names.id = name_id
            where sha256 = ? and member is ? and first_line <= ?""",
            sha256,
            member,
            line,
        ):
            if line - first_line in self.column(lines):
                at = self.column(lines).index(line - first_line)
                value = self.column(values)[at]
                numbers = ", ".join(map(str, self.numbers(value))) if value else "-"
                cells = found.setdefault(
                    part, [area, *map(str, filter(None, mesh_and_river(self.column(keys)[at])))]
                )
                cells.append(f"{LAYERS[layer].title.ja}: {numbers}")
        return list(found.items())

    def cell_versions(self, mesh: int) -> list[tuple[Any, ...]]:
        """(area id, layer, river, value id, first day, end) for every version of a cell."""
        rows = self.rows(
            """select area_id, layer, river, value_id, date, valid_to from cell_versions
            cross join grid_statements as grids on grids.id = statement_id cross join area_names on area_names.id = name_id
            where mesh = ?""",
            mesh,
        )
        return [(*row[:4], day_of(row[4]), optional_day(row[5])) for row in rows]
