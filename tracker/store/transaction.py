"""One transaction for a whole load, on a database that is migrated first."""

import os
import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlite_utils import Database, Migrations

from tracker.store.connection import (
    APPLICATION_ID,
    connect,
    database_faults,
    is_absent,
    migration_files,
    stored_version,
)
from tracker.vocabulary import paths
from tracker.vocabulary.errors import DatabaseError

_ABANDONED_SECONDS = 24 * 3600
_CACHE_KIB = 32_000


class CreatedMeanwhile(Exception):
    """Another process made the database first, so the work must be done again in that one."""


def _run_script(db: Database, script: Path) -> None:
    # executescript would commit the load's transaction.
    statement = ""
    for line in script.read_text(encoding="utf-8").splitlines(keepends=True):
        statement += line
        if sqlite3.complete_statement(statement):
            db.execute(statement)
            statement = ""


def write_views(db: Database) -> None:
    """Views hold no data, so each has one current definition and no migrations."""
    for script in sorted(paths.VIEWS.glob("*.sql")):
        db.execute(f"drop view if exists [{script.stem}]")
        _run_script(db, script)


def _migrate(db: Database) -> None:
    migrations = Migrations("tracker")
    for version, script in enumerate(migration_files(), 1):

        @migrations(name=script.stem)
        def run(db: Database, script: Path = script, version: int = version) -> None:
            _run_script(db, script)
            db.execute(f"pragma user_version = {version}")

    migrations.apply(db)
    write_views(db)


@contextmanager
def _transaction(connection: sqlite3.Connection, path: Path, commit: bool) -> Iterator[Database]:
    db = Database(connection, execute_plugins=False)
    connection.execute(f"pragma cache_size = -{_CACHE_KIB}")
    connection.execute("begin immediate")
    try:
        if stored_version(connection, path) < len(migration_files()):
            _migrate(db)
        yield db
        if commit:
            connection.commit()
    finally:
        connection.rollback()


def _publish(built: Path, path: Path) -> None:
    with built.open("rb+") as file:
        os.fsync(file.fileno())
    if not is_absent(path):
        raise CreatedMeanwhile
    # The log of a deleted database would be replayed into this one.
    for leftover in (path, Path(f"{path}-wal"), Path(f"{path}-shm")):
        if leftover != path or (path.exists() and path.stat().st_size == 0):
            leftover.unlink(missing_ok=True)
    try:
        os.link(built, path)  # Unlike a rename, this fails if the name has just been taken.
    except FileExistsError:
        raise CreatedMeanwhile from None
    except OSError:
        built.rename(path)


@contextmanager
def _creating(path: Path, commit: bool) -> Iterator[Database]:
    """A new database is built under another name, so that none is ever seen half made."""
    folder = path.parent if commit else Path(tempfile.gettempdir())
    folder.mkdir(parents=True, exist_ok=True)
    for old in folder.glob(".*.building"):
        with suppress(OSError):
            if old.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                old.unlink()
    built = folder / f".{path.name}.{os.urandom(4).hex()}.building"
    try:
        with closing(sqlite3.connect(built, isolation_level=None)) as connection:
            # A sheet's rows are some 1.6 kB, which leave a quarter of each usual page empty.
            connection.execute("pragma page_size = 8192")
            connection.execute("pragma journal_mode = memory")
            connection.execute("pragma synchronous = off")
            connection.execute(f"pragma application_id = {APPLICATION_ID}")
            with _transaction(connection, path, commit) as db:
                yield db
            connection.execute("pragma journal_mode = wal")  # Readers go on during later loads.
        if commit:
            _publish(built, path)
    finally:
        built.unlink(missing_ok=True)


@contextmanager
def writing(path: Path, commit: bool = True, wait: bool = True) -> Iterator[Database]:
    """The migrated database under the write lock, made if absent. An error undoes everything."""
    try:
        with database_faults(path):
            if is_absent(path):
                with _creating(path.resolve(), commit) as db:
                    yield db
            else:
                with (
                    closing(connect(path, wait)) as connection,
                    _transaction(connection, path, commit) as db,
                ):
                    yield db
    except OSError as error:
        raise DatabaseError(
            f"{error.filename or path}: cannot write: {error.strerror}",
            f"{error.filename or path}: 書き込めません: {error.strerror}",
        ) from None
