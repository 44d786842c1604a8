"""Reads stored statements back, as the timelines of areas."""

import json
import sqlite3
import zlib
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from tracker.scheme import LAYERS
from tracker.store.codec import READING_COLUMNS, compact, day_of, optional_day, reading_from, unpack
from tracker.store.kinship import Kinship, office_mates
from tracker.timeline.evidence import Origin
from tracker.timeline.genealogy import Genealogy
from tracker.timeline.grids import GridTimeline, StoredLayer
from tracker.timeline.sheets import Timeline
from tracker.timeline.statements import Body, Cover, StoredStatement
from tracker.timeline.targets import TARGET_LAYERS, empty_lists, wanted_lists
from tracker.vocabulary.errors import Part
from tracker.vocabulary.language import Phrase
from tracker.vocabulary.model import (
    AreaName,
    Entry,
    Extent,
    Key,
    Number,
    Reading,
    make,
    mesh_and_river,
)

IN_LIST = "in (select value from json_each(?))"
_REMEMBERED = 20_000
# A cover's id is its content, so it means the same in every database.
_COVERS: dict[int, Cover] = {}
_PLACE = "sha256, file, member, first_line, url, second_hand"


class CellVersion(NamedTuple):
    """One value of a cell, and the days over which it held."""

    area_id: int
    layer: str
    river: int
    value_id: int
    start: date
    end: date | None


class Store:
    """One consistent state of the database, with what has been read of it remembered."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self.connection, self._cursor = connection, connection.cursor()
        self._cursor.row_factory = None
        self.bodies: dict[int, Body] = {}
        self.readings: dict[int, Reading] = {}
        self.reading_ids: dict[Reading, int] = {}
        self._entries: dict[str, Entry] = {}
        self._shared: dict[str, set[int]] = {}
        self._columns: dict[int, Sequence[int]] = {}
        self._numbers: dict[int, Sequence[Number | None]] = {}

    def rows(self, sql: str, *parameters: object) -> list[tuple[Any, ...]]:
        """A query's rows, as plain tuples."""
        return self._cursor.execute(sql, parameters).fetchall()

    def setting(self, name: str) -> str | None:
        """A stored setting, if it is set."""
        return next(
            (value for (value,) in self.rows("select value from settings where name = ?", name)),
            None,
        )

    def blob(self, blob_id: int) -> bytes:
        """A blob's content, unpacked."""
        return zlib.decompress(self.rows("select content from blobs where id = ?", blob_id)[0][0])

    def cover(self, cover_id: int) -> Cover:
        """What the statements with this cover speak of."""
        if cover_id not in _COVERS:
            ((era, whole, annexes),) = self.rows(
                "select era, whole, annexes from covers where id = ?", cover_id
            )
            topics = dict(
                self.rows("select topic, state from cover_topics where cover_id = ?", cover_id)
            )
            _COVERS[cover_id] = Cover(topics, era, bool(whole), tuple(json.loads(annexes)))
        return _COVERS[cover_id]

    def _with_readings(self, entries: Iterable[Sequence[Any]]) -> list[Entry]:
        readings = self.readings
        return [make(Entry, (readings[own], line, part)) for own, line, part in entries]

    def _entries_in(self, text: str) -> list[Entry]:
        entries = json.loads(text)
        if missing := [entry[0] for entry in entries if entry[0] not in self.readings]:
            for row in self.rows(
                f"select id, {READING_COLUMNS} from readings where id {IN_LIST}", compact(missing)
            ):
                self.readings[row[0]] = reading = reading_from(row[1:])
                self.reading_ids[reading] = row[0]
        return self._with_readings(entries)

    def _read_body(self, text: str) -> list[Entry]:
        """Towns share most of their entries, so the JSON of each is parsed only once."""
        if '"' in text:  # A worksheet's name could hold anything.
            return self._entries_in(text)
        pieces = text[2:-2].split("],[")
        try:
            return list(map(self._entries.__getitem__, pieces))
        except KeyError:
            new = [piece for piece in pieces if piece not in self._entries]
            self._entries.update(zip(new, self._entries_in(f"[[{'],['.join(new)}]]"), strict=True))
            return list(map(self._entries.__getitem__, pieces))

    def read_bodies(self, body_ids: Iterable[int]) -> None:
        """Reads bodies that are about to be needed, which is quicker than one by one."""
        wanted = [own for own in body_ids if own not in self.bodies]
        for body_id, text in self.rows(
            f"select id, entries from bodies where id {IN_LIST}", compact(wanted)
        ):
            self.bodies[body_id] = Body(self._read_body(text))

    def body(self, body_id: int) -> Body:
        """What a statement prints."""
        if body_id not in self.bodies:
            self.read_bodies([body_id])
        return self.bodies[body_id]

    def remember_body(self, body_id: int, entries: Iterable[Sequence[Any]]) -> None:
        """Spares reading back a body that has just been written."""
        self.bodies[body_id] = Body(self._with_readings(entries))

    def statements(
        self, area_ids: Collection[int], cover: str = "cover_id", provisional: bool = False
    ) -> dict[int, list[StoredStatement]]:
        """By area id, its standing statements, or else its provisional ones."""
        found: dict[int, list[StoredStatement]] = {area_id: [] for area_id in area_ids}
        rows = self.rows(
            f"""select area_id, statements.id, {"printed_cover_id" if provisional else cover}, body_id, notes, name_id,
                statements.date, reprinted, last_seen, {_PLACE}
            from area_names cross join statements on name_id = area_names.id cross join snapshots on snapshots.id = snapshot_id
            where area_id {IN_LIST} and statements.provisional = ?""",
            compact(list(area_ids)),
            provisional,
        )
        for row in rows:
            area_id, own_id, cover_id, body_id, notes, name_id, day, reprinted, seen = row[:9]
            shared = _COVERS.get(cover_id) or self.cover(cover_id)
            if shared.topics:
                days = day_of(day), reprinted and day_of(reprinted), seen and day_of(seen)
                origin = make(Origin, days + row[9:])
                own = own_id, days[0], origin, shared, body_id, notes, area_id, name_id
                found[area_id].append(make(StoredStatement, own))
        return found

    @cached_property
    def kinship(self) -> Kinship:
        """The lineage by area ids."""
        return Kinship(self.rows)

    @property
    def genealogy(self) -> Genealogy:
        """The lineage by codes."""
        return self.kinship.genealogy

    def forget_areas(self) -> None:
        """For a writer that has changed the areas or their lineage."""
        self.__dict__.pop("kinship", None)

    def timelines(self, area_ids: Collection[int]) -> dict[int, Timeline]:
        """By area id, the timeline of its own sheets."""
        return {
            area_id: Timeline(statements, self.body, self.kinship.ends(area_id))
            for area_id, statements in self.statements(area_ids).items()
        }

    def with_past(self, area_id: int, own: Timeline) -> Timeline:
        """An area's timeline, led into by those of the areas that it was split from."""
        forerunners = self.kinship.forerunners(area_id)
        if not forerunners:
            return own
        held = self.statements([earlier.area_id for earlier in forerunners])
        lent = [
            statement
            for earlier in forerunners
            for statement in held[earlier.area_id]
            if statement.date < earlier.until
        ]
        breaks = sorted({*own.breaks, *(earlier.until for earlier in forerunners)})
        return Timeline([*lent, *own.statements], self.body, breaks)

    def is_shared(self, statement: StoredStatement) -> bool:
        """Whether a statement comes from a table that several areas share."""
        sha256 = statement.origin.sha256
        if statement.cover.whole and sha256 not in self._shared:
            tables = self.rows(
                """select json_group_array(statements.id) from snapshots
                cross join statements on snapshot_id = snapshots.id cross join bodies on bodies.id = body_id
                where sha256 = ? group by member, first_line, json_extract(entries, '$[0][2]')
                having count(distinct name_id) > 1""",
                sha256,
            )
            self._shared[sha256] = {own for (ids,) in tables for own in json.loads(ids)}
        return not statement.cover.whole or statement.id in self._shared[sha256]

    def printed_name(self, statement: StoredStatement) -> AreaName:
        """The area's name, group and region as a statement prints them."""
        (row,) = self.rows(
            "select code, name, area_group, district, region from area_names where id = ?",
            statement.name_id,
        )
        return AreaName(*row)

    @cached_property
    def _doubted_areas(self) -> set[int]:
        return {area_id for (area_id,) in self.rows("select distinct area_id from doubts")}

    def doubts(self, area_id: int, key: Key, valid_from: date) -> tuple[Phrase, ...]:
        """Why the version of a criterion that began on that day may be wrong."""
        if area_id not in self._doubted_areas:
            return ()
        rows = self.rows(
            """select message, message_ja from doubts where area_id = ?
            and topic = ? and indicator is ? and scope is ? and valid_from = ? order by rowid""",
            area_id,
            *key,
            valid_from.isoformat(),
        )
        return tuple(Phrase(*row) for row in rows)

    def column(self, blob_id: int) -> Sequence[int]:
        """A stored column of numbers; 0 is the empty one."""
        if not blob_id:
            return ()
        if blob_id not in self._columns:
            if len(self._columns) > _REMEMBERED // 10:
                self._columns.clear()
            self._columns[blob_id] = unpack(self.blob(blob_id))
        return self._columns[blob_id]

    def _stored_layers(
        self, condition: str, *parameters: object
    ) -> Iterator[tuple[int, StoredLayer]]:
        for row in self.rows(
            f"""select area_id, grids.id, layer, keys_blob, values_blob, lines_blob, part, cells, lowest, highest,
                grids.date, last_seen, {_PLACE}
            from area_names cross join grid_statements as grids on name_id = area_names.id cross join snapshots on snapshots.id = snapshot_id
            where {condition}""",
            *parameters,
        ):
            area_id, own_id, layer, keys, values, lines, part = row[:7]
            extent = Extent(*row[7:10])
            origin = Origin(day_of(row[10]), None, optional_day(row[11]), *row[12:])
            yield (
                area_id,
                StoredLayer(own_id, origin.date, origin, layer, keys, values, lines, extent, part),
            )

    def stored_layers(
        self, area_ids: Collection[int], with_overruled: bool = False, provisional: bool = False
    ) -> dict[int, list[StoredLayer]]:
        """By area id, its standing layers, or else its provisional ones."""
        found: dict[int, list[StoredLayer]] = {area_id: [] for area_id in area_ids}
        for area_id, statement in self._stored_layers(
            f"area_id {IN_LIST} and (? or not overruled) and grids.provisional = ?",
            compact(list(area_ids)),
            with_overruled or provisional,
            provisional,
        ):
            found[area_id].append(statement)
        return found

    def _add_empty_lists(self, held: dict[int, list[StoredLayer]]) -> None:
        waiting = {area_id for area_id, own in held.items() if own and wanted_lists(own)}
        for mates in office_mates(self.rows, waiting) if waiting else ():
            of_office = self._stored_layers(
                f"area_id {IN_LIST} and layer {IN_LIST} and not overruled",
                compact(list(mates)),
                compact(TARGET_LAYERS),
            )
            lists = [statement for _, statement in of_office]
            for area_id in mates & waiting:
                held[area_id] += empty_lists(held[area_id], lists)

    def grid_timelines(self, area_ids: Collection[int]) -> dict[int, GridTimeline]:
        """By area id, the timeline of its own grid annexes."""
        none, held = GridTimeline([], self.column), self.stored_layers(area_ids)
        self._add_empty_lists(held)
        return {
            area_id: GridTimeline(own, self.column, self.kinship.ends(area_id)) if own else none
            for area_id, own in held.items()
        }

    def numbers(self, value_id: int) -> Sequence[Number | None]:
        """The numbers of a cell's value."""
        if value_id not in self._numbers:
            if len(self._numbers) > _REMEMBERED:
                self._numbers.clear()
            self._numbers[value_id] = json.loads(
                self.rows("select numbers from cell_values where id = ?", value_id)[0][0]
            )
        return self._numbers[value_id]

    def headlines(self, value_ids: Iterable[int | None]) -> dict[int | None, Number | None]:
        """By value id, the one number that ranges and maps show."""
        return dict(
            self.rows(
                f"select id, headline from cell_values where id {IN_LIST}",
                compact(list(set(value_ids))),
            )
        )

    def river_names(self, numbers: Iterable[int]) -> dict[int, str]:
        """By river number, its latest name, where the annexes print one."""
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

    def cell_versions(self, mesh: int) -> list[CellVersion]:
        """Every version of a cell, in every area and layer."""
        rows = self.rows(
            """select area_id, layer, river, value_id, date, valid_to from cell_versions
            cross join grid_statements as grids on grids.id = statement_id cross join area_names on area_names.id = name_id
            where mesh = ?""",
            mesh,
        )
        return [CellVersion._make((*row[:4], day_of(row[4]), optional_day(row[5]))) for row in rows]
