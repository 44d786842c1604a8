"""One load, inside one transaction: read every file, settle conflicts, derive the timeline."""

import io
import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import IO

from tracker.errors import SourceError
from tracker.folders import Input, sha256_at, sha256_of, unreadable
from tracker.formats import limits
from tracker.language import Phrase, joined
from tracker.load_results import FileResult, Progress
from tracker.loading.conflicts import Conflict, Finder
from tracker.loading.contents import Contents, Reader
from tracker.loading.errata import Errata
from tracker.loading.logs import day_in_japan, merge_sightings
from tracker.loading.settling import Referee
from tracker.store.area_writer import resolve_areas
from tracker.store.derive import derive, touched_areas
from tracker.store.register import Register, Sighting
from tracker.store.writer import Writer
from tracker.text import printable

_RECORD_SUFFIXES = (".toml", ".json")
_READ_WHOLE_BYTES = 4 * limits.MB
_DERIVING = Phrase("building the timeline", "履歴を作成中")


class Loader:
    def __init__(
        self, writer: Writer, replace: bool, progress: Progress, keep_statements: bool = False
    ) -> None:
        self.writer, self.register = writer, Register(writer.records)
        self._replace, self._progress, self._keep_statements = replace, progress, keep_statements
        self.known = self.register.files()
        self.results: list[FileResult] = []
        self.replaced: list[Phrase] = []
        self.paths: dict[str, Path] = {}
        """Every file that was read, by its hash."""
        self.logged: dict[str, Sighting] = {}
        """What fetch logs say. A file in one is reported, not refused, if it cannot be used."""
        self.name_for: Callable[[Path, str], str] = lambda path, sha256: printable(path.name)
        self.errata = Errata(writer, self.register)
        self._sightings: dict[str, Sighting] = {}
        self._new: dict[str, FileResult] = {}
        self._named: set[str] = set()
        self._changed = False

    def _take_records(self, contents: Contents, name: str) -> None:
        if contents.errata is not None:
            self.errata.add(name, contents.errata)
        for entry in contents.fetched or ():
            sighting = Sighting(entry.url, entry.fetched_at, day_in_japan(entry.last_seen))
            self.logged[entry.sha256] = merge_sightings(self.logged.get(entry.sha256), sighting)
        if contents.ledger:
            self._sightings |= contents.ledger.sightings
            settled = {frozenset(pair) for pair in self.register.replacements()}
            for winner, loser in contents.ledger.replacements:
                if frozenset([winner, loser]) not in settled:
                    self._record_replacement(winner, loser)

    def _record_replacement(self, winner: str, loser: str) -> None:
        self.register.add_replacement(winner, loser)
        self.writer.touch_snapshot(loser)

    def _store(self, contents: Contents, result: FileResult, sha256: str, size: int) -> None:
        subjects, statements = contents.subjects(), contents.statements()
        result.dates = tuple(
            sorted({day for _, day in subjects} | {annex.date for _, annex in contents.annexes})
        )
        result.areas = tuple(
            area.name or area.code or "" for area in dict.fromkeys(area for area, _ in subjects)
        ) or tuple(area.name for area in contents.listed)
        snapshot_id = self.writer.add_snapshot(
            result.file, contents.kind, sha256, size, result.dates, len(result.areas)
        )
        for sheet in contents.sheets:
            self.writer.add_rows(snapshot_id, sheet.member, sheet.document)
        for member, statement in statements:
            self.writer.add_statement(snapshot_id, member, statement)
            result.criteria += len(statement.entries)
            result.unreadable += [entry.reading.status for entry in statement.entries].count(
                "unreadable"
            )
            result.statements += [statement] if self._keep_statements else []
        for member, annex in contents.annexes:
            for grid in annex.grids:
                self.writer.add_grid(snapshot_id, member, grid)
            result.cells += sum({grid.area: len(grid.cells.keys) for grid in annex.grids}.values())
            self.writer.add_river_names(annex.river_names, annex.date)
        if contents.listed:
            self.writer.add_listed_areas(snapshot_id, contents.listed)
        self.known[sha256], self._new[sha256] = result.file, result
        self._changed = True

    def _set_aside(self, result: FileResult, sha256: str, reason: Phrase) -> None:
        result.status = "unloaded"
        result.notices = [reason]
        self.register.set_unloaded(sha256, result.file, reason)

    def _contents(
        self, file: IO[bytes], size: int, progress: Callable[[float], None]
    ) -> Contents | SourceError:
        file.seek(0)
        try:
            return Reader(self.errata.in_force, self.writer.add_cell_values, progress).read(
                file, size
            )
        except SourceError as error:
            return error

    def _read(
        self, source: Input, file: IO[bytes], size: int, progress: Callable[[float], None]
    ) -> FileResult:
        contents = None
        if isinstance(file, io.BytesIO) or self.register.holds_size(size):
            sha256 = sha256_of(file)
        else:
            # No loaded file has this size, so it is new, and another core can hash it meanwhile.
            with ThreadPoolExecutor(1) as pool:
                hashing = pool.submit(sha256_at, source.path)
                contents, sha256 = self._contents(file, size, progress), hashing.result()
        repeated = sha256 in self.paths
        self.paths.setdefault(sha256, source.path)
        if source.named:
            self._named.add(sha256)
        if sha256 in self.known or repeated:
            return FileResult(printable(source.path.name), "known", sha256=sha256)
        result = FileResult(self.name_for(source.path, sha256), "loaded", sha256=sha256)
        contents = contents or self._contents(file, size, progress)
        if isinstance(contents, SourceError):
            if source.named or sha256 not in self.logged:
                raise contents
            self._set_aside(result, sha256, contents.message)
            return result
        result.kind, result.notices = contents.kind, contents.notices
        self._take_records(contents, result.file)
        if contents.is_source:
            self._store(contents, result, sha256, size)
        return result

    def read_all(self, inputs: list[Input]) -> None:
        # Errata and logs say how the other files are to be read.
        ordered = sorted(
            inputs,
            key=lambda source: (
                not source.path.name.endswith(_RECORD_SUFFIXES),
                "log" not in source.path.name,
            ),
        )
        for done, source in enumerate(ordered):
            name = printable(source.path.name)
            doing = Phrase(f"reading {name}", f"{name} を読み込み中")

            def progress(fraction: float, doing: Phrase = doing, done: int = done) -> None:
                self._progress(doing, (done + fraction) / len(ordered))

            progress(0)
            try:
                with source.path.open("rb") as file:
                    size = os.fstat(file.fileno()).st_size
                    limits.FILE_BYTES.check(size)
                    small = (
                        file.read(limits.DOCUMENT_BYTES.most if size == 0 else -1)
                        if size < _READ_WHOLE_BYTES
                        else None
                    )
                    self.results.append(
                        self._read(
                            source,
                            file if small is None else io.BytesIO(small),
                            size if small is None else len(small),
                            progress,
                        )
                    )
            except OSError as error:
                raise unreadable(printable(str(source.path)), error) from None
            except SourceError as error:
                raise error.within(printable(str(source.path))) from None

    def withdraw(self, sha256: str) -> None:
        self.writer.withdraw(sha256)
        self.known.pop(sha256, None)
        self._changed = True

    def _settle(self, conflicts: list[Conflict]) -> None:
        settled = Referee(self._replace, self._new, self._named, self.logged).settle(conflicts)
        self.replaced += [conflict.description for _, _, conflict in settled.replaced]
        for winner, loser in {item[:2] for item in settled.replaced}:
            self._record_replacement(winner, loser)
        for sha256, conflict in settled.set_aside.items():
            result = self._new.get(sha256) or FileResult(
                self.known[sha256], "unloaded", sha256=sha256
            )
            self.results += [] if sha256 in self._new else [result]
            lead = Phrase(
                "differs from another source of the same date", "同じ日付の別の資料と値が異なります"
            )
            self._set_aside(result, sha256, joined([lead, conflict.description], ": ", ": "))
            self.withdraw(sha256)

    def _record_sightings(self) -> None:
        stored = self.register.sightings()
        for sha256, sighting in [*self._sightings.items(), *self.logged.items()]:
            merged = merge_sightings(stored.get(sha256), sighting)
            if sha256 in self.known and merged != stored.get(sha256):
                stored[sha256] = merged
                self.register.set_sighting(sha256, merged)
                if sha256 not in self._new:
                    self.writer.touch_successors(sha256)

    def finish(self) -> None:
        self.errata.in_force()
        for sha256 in (
            self._named & {loser for _, loser in self.register.replacements()}
            if self._replace
            else ()
        ):
            self.register.reinstate(sha256)
            self.writer.touch_snapshot(sha256)
        self._record_sightings()
        while self._changed or self.writer.touched_sheets or self.writer.touched_grids:
            resolve_areas(self.writer)
            touched = touched_areas(self.writer)
            conflicts = list(Finder(self.writer, self.register.replacements()).find(touched))
            if not conflicts:
                derive(self.writer, touched, partial(self._progress, _DERIVING))
                self.register.clear_unloaded()
                break
            self._settle(conflicts)
