"""The folder of fetched files: each content once, with a log of where and when it was seen."""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path, PurePosixPath

from tracker.dates import JAPAN
from tracker.errors import SourceError, TrackerError
from tracker.folders import replacing, system_name
from tracker.formats import is_clutter
from tracker.loading.logs import FETCH_LOG, Fetched, fetch_log_text, parse_json, read_fetch_log


def now() -> str:
    # With microseconds, because of two contents of one date the earlier is the one in use.
    return datetime.now(JAPAN).isoformat(timespec="microseconds")


def _safe(name: str) -> str:
    """A name from a link, as one harmless step of a path on any system."""
    safe = re.sub(r"[^\w-]+", "_", name).strip("_").encode()[:100].decode(errors="ignore") or "file"
    return (
        f"_{safe}"
        if is_clutter(safe) or re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d", safe, re.IGNORECASE)
        else safe
    )


class FetchFolder:
    def __init__(self, folder: Path) -> None:
        self.folder, self._log = folder, folder / FETCH_LOG
        self.download = folder / ".download.part"
        self._entries: dict[tuple[str, str], Fetched] = {}
        self._by_url: dict[str, Fetched] = {}
        self._by_hash: dict[str, Fetched] = {}
        if self._log.exists():
            try:
                entries = read_fetch_log(
                    parse_json(self._log.read_text(encoding="utf-8-sig", errors="replace"))
                )
                if entries is None:
                    raise SourceError("this is not a fetch log", "取得記録ではありません")
            except SourceError as error:
                raise error.within(str(self._log)) from None
            for entry in sorted(entries, key=lambda entry: entry.last_seen):
                self._note(entry)

    def _note(self, entry: Fetched) -> Fetched:
        self._entries[entry.url, entry.sha256] = self._by_url[entry.url] = self._by_hash[
            entry.sha256
        ] = entry
        return entry

    def _held(self, entry: Fetched | None) -> Fetched | None:
        return entry if entry and (self.folder / system_name(entry.path)).is_file() else None

    def latest_at(self, url: str) -> Fetched | None:
        return self._held(self._by_url.get(url))

    def holding(self, sha256: str) -> Fetched | None:
        return self._held(self._by_hash.get(sha256))

    def seen(self, url: str, held: Fetched, etag: str | None, last_modified: str | None) -> Fetched:
        """Notes that content we hold is what the address gives now."""
        first = self._entries.get((url, held.sha256))
        return self._note(
            Fetched(
                url,
                held.sha256,
                held.path,
                first.fetched_at if first else now(),
                now(),
                etag,
                last_modified,
            )
        )

    def keep(
        self,
        url: str,
        office: str,
        name: PurePosixPath,
        sha256: str,
        etag: str | None,
        last_modified: str | None,
    ) -> Fetched:
        """Takes the finished download in."""
        path = PurePosixPath(
            _safe(office), f"{_safe(name.stem)}.{sha256[:12]}.{_safe(name.suffix)}"
        )
        entry = self.seen(url, Fetched(url, sha256, str(path), "", ""), etag, last_modified)
        # The log first: a file that it does not list would hold up a later load if unreadable.
        self.save()
        target = self.folder / system_name(entry.path)
        target.parent.mkdir(exist_ok=True)
        with self.download.open("rb+") as file:
            os.fsync(file.fileno())
        self.download.replace(target)
        return entry

    def save(self) -> None:
        if self._entries:
            with replacing(self._log) as file:
                file.write(
                    fetch_log_text(
                        sorted(
                            self._entries.values(), key=lambda entry: (entry.url, entry.fetched_at)
                        )
                    ).encode()
                )


@contextmanager
def opened(folder: Path) -> Iterator[FetchFolder]:
    """The archive, for one fetch at a time."""
    folder.mkdir(parents=True, exist_ok=True)
    lock = folder / ".fetch.lock"
    # SQLite's lock works on every system, and ends with the process however that ends.
    with closing(sqlite3.connect(lock, timeout=0, isolation_level=None)) as connection:
        try:
            connection.execute("pragma journal_mode = off")
            connection.execute("begin exclusive")
        except sqlite3.OperationalError:
            raise TrackerError(
                f"{folder}: another fetch is at work here", f"{folder}: 別の fetch が実行中です"
            ) from None
        for leftover in folder.glob(".*.part"):
            leftover.unlink()
        archive = FetchFolder(folder)
        try:
            yield archive
        finally:
            archive.download.unlink(missing_ok=True)
            archive.save()
            with suppress(OSError):  # Windows does not remove an open file.
                lock.unlink()
