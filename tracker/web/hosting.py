"""Finds our database among Datasette's, and connects to it as Datasette does."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any
from weakref import WeakKeyDictionary

from datasette.database import Database

from tracker.api.hosted import is_tracker_database

_IS_OURS: WeakKeyDictionary[Any, bool] = WeakKeyDictionary()


def _connect(database: Any) -> sqlite3.Connection:
    # A Database remembers each connection that it ever made, so a passing copy makes this one.
    made: sqlite3.Connection = Database(database.ds, database.path, database.is_mutable).connect()
    return made


def connected(database: Any) -> closing[sqlite3.Connection]:
    """A read-only connection for one `with` block, of which nothing is left afterwards."""
    return closing(_connect(database))


class Connections:
    """Read-only connections that requests take turns with, as many as were ever in use at once.

    A new one must parse the schema and every query again. They see each load, and are given up
    when the file itself changes, since it may then be another database under the same name.
    """

    def __init__(self, database: Any) -> None:
        self._database = database
        self._lock = threading.Lock()
        self._idle: list[tuple[object, sqlite3.Connection]] = []

    def _file(self) -> object:
        try:
            found = os.stat(self._database.path)
        except OSError:
            return object()  # Like no other, so connecting is tried and says what is wrong.
        return found.st_dev, found.st_ino, found.st_size, found.st_mtime_ns

    def _take(self, file: object) -> sqlite3.Connection:
        with self._lock:
            for own in [own for own in self._idle if own[0] != file]:
                self._idle.remove(own)
                own[1].close()
            return self._idle.pop()[1] if self._idle else _connect(self._database)

    @contextmanager
    def borrowed(self) -> Iterator[sqlite3.Connection]:
        """A connection for one `with` block, which must leave it as it found it."""
        file = self._file()
        connection = self._take(file)
        try:
            yield connection
        except BaseException:
            connection.close()
            raise
        with self._lock:
            self._idle.append((file, connection))


def _is_ours(database: Any) -> bool:
    if database not in _IS_OURS:
        try:
            with connected(database) as connection:
                _IS_OURS[database] = is_tracker_database(connection)
        except sqlite3.OperationalError:
            return False  # It is asked again next time.
    return _IS_OURS[database]


def our_database(datasette: Any) -> str | None:
    """The name under which this Datasette serves a tracker database, if it does."""
    ours = [name for name, own in datasette.databases.items() if own.path and _is_ours(own)]
    return "criteria" if "criteria" in ours else next(iter(ours), None)
