"""What is recorded about the sources themselves: errata, replacements and sightings."""

import json
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from tracker.answers import Snapshot
from tracker.formats import Document
from tracker.language import Phrase
from tracker.model import Erratum
from tracker.store.codec import compact, day_of, optional_day, rows_from
from tracker.store.records import IN_LIST, Records


class Sighting(NamedTuple):
    """Where and when `tracker fetch` found a file."""

    url: str
    fetched_at: str
    last_seen: str


class StoredSheet(NamedTuple):
    snapshot_id: int
    file: str
    member: str | None
    document: Document


class Register:
    def __init__(self, records: Records) -> None:
        self._records, self._rows = records, records.rows
        self._execute, self._executemany = (
            records.connection.execute,
            records.connection.executemany,
        )

    def files(self) -> dict[str, str]:
        """The name of each snapshot, by its hash."""
        return dict(self._rows("select sha256, file from snapshots"))

    def holds_size(self, size: int) -> bool:
        return bool(self._rows("select 1 from snapshots where bytes = ? limit 1", size))

    def snapshots(self, hashes: Iterable[str] | None = None) -> list[Snapshot]:
        where, parameters = (
            (f"where sha256 {IN_LIST}", [compact(list(hashes))]) if hashes is not None else ("", [])
        )
        rows = self._rows(
            f"""select file, kind, dates, areas, sha256, bytes, url, fetched_at, last_seen,
                (select group_concat(later.file, ', ') from replacements join snapshots as later on later.sha256 = winner where loser = snapshots.sha256)
            from snapshots {where} order by date, file, sha256""",
            *parameters,
        )
        return [
            Snapshot(
                file,
                kind,
                tuple(map(day_of, json.loads(dates))),
                areas,
                sha256,
                size,
                url,
                fetched_at,
                optional_day(seen),
                replaced_by,
            )
            for file, kind, dates, areas, sha256, size, url, fetched_at, seen, replaced_by in rows
        ]

    def sheets(self, sha256: str | None = None) -> Iterator[StoredSheet]:
        where, parameters = ("where sha256 = ?", [sha256]) if sha256 else ("", [])
        for snapshot_id, file, member, blobs, open_ended in self._rows(
            f"select id, file, member, blobs, open_ended from snapshots cross join snapshot_rows on snapshot_id = id {where}",
            *parameters,
        ):
            text = b"".join(map(self._records.blob, json.loads(blobs))).decode()
            yield StoredSheet(
                snapshot_id, file, member or None, Document(rows_from(text), bool(open_ended))
            )

    def redate(self, snapshot_id: int) -> None:
        """Brings a snapshot's dates and number of areas in step with its statements."""
        found = self._rows(
            "select date, name_id from statements where snapshot_id = ?1 union select date, name_id from grid_statements where snapshot_id = ?1",
            snapshot_id,
        )
        days = sorted({day for day, _ in found})
        self._execute(
            "update snapshots set date = ?, dates = ?, areas = ? where id = ?",
            (days[-1], compact(days), len({name for _, name in found}), snapshot_id),
        )

    def errata(self) -> dict[str, list[Erratum]]:
        by_file: dict[str, list[Erratum]] = {}
        for file, *fields in self._rows(
            f"select file, {', '.join(Erratum._fields)} from errata order by file, rowid"
        ):
            by_file.setdefault(file, []).append(Erratum(*fields))
        return by_file

    def set_errata(self, by_file: dict[str, list[Erratum]]) -> None:
        self._execute("delete from errata")
        rows = [(file, *erratum) for file, errata in by_file.items() for erratum in errata]
        self._executemany(
            f"insert into errata (file, {', '.join(Erratum._fields)}) values (?{', ?' * len(Erratum._fields)})",
            rows,
        )

    def corrections(self) -> set[str]:
        """The corrections that criteria carry."""
        return {
            text
            for (text,) in self._rows(
                "select distinct correction from readings where correction is not null"
            )
        }

    def replacements(self) -> set[tuple[str, str]]:
        """(winner, loser) hashes."""
        return set(self._rows("select winner, loser from replacements"))

    def add_replacement(self, winner: str, loser: str) -> None:
        self._execute("delete from replacements where winner = ? and loser = ?", (loser, winner))
        self._execute(
            "insert or ignore into replacements (winner, loser) values (?, ?)", (winner, loser)
        )

    def reinstate(self, sha256: str) -> None:
        self._execute("delete from replacements where loser = ?", (sha256,))

    def wholly_replaced(self) -> set[str]:
        rows = self._rows(
            """select sha256 from snapshots where sha256 in (select loser from replacements)
            and not exists (select 1 from statements join cover_topics using (cover_id) where snapshot_id = snapshots.id)
            and not exists (select 1 from grid_statements where snapshot_id = snapshots.id and not overruled)"""
        )
        return {sha256 for (sha256,) in rows}

    def sightings(self) -> dict[str, Sighting]:
        return {
            row[0]: Sighting(*row[1:])
            for row in self._rows(
                "select sha256, url, fetched_at, last_seen from snapshots where url is not null"
            )
        }

    def set_sighting(self, sha256: str, sighting: Sighting) -> None:
        self._execute(
            "update snapshots set url = ?, fetched_at = ?, last_seen = ? where sha256 = ?",
            (*sighting, sha256),
        )

    def unloaded(self) -> list[tuple[str, Phrase]]:
        return [
            (file, Phrase(*reason))
            for file, *reason in self._rows(
                "select file, reason, reason_ja from unloaded order by file"
            )
        ]

    def set_unloaded(self, sha256: str, file: str, reason: Phrase) -> None:
        self._execute(
            "insert or replace into unloaded values (?, ?, ?, ?)", (sha256, file, *reason)
        )

    def clear_unloaded(self) -> None:
        self._execute("delete from unloaded where sha256 in (select sha256 from snapshots)")

    def mark_filed(self, hashes: Sequence[str]) -> list[tuple[str, str]]:
        """Notes which snapshots are in the folder, and returns those that have left it."""
        self._execute(
            f"update snapshots set filed = 1 where not filed and sha256 {IN_LIST}",
            (compact(hashes),),
        )
        self._execute(f"delete from unloaded where sha256 not {IN_LIST}", (compact(hashes),))
        return self._rows(
            f"select sha256, file from snapshots where filed and sha256 not {IN_LIST}",
            compact(hashes),
        )
