"""Finds our database among Datasette's, and connects to it as Datasette does."""

import sqlite3
from contextlib import closing
from typing import Any
from weakref import WeakKeyDictionary

from datasette.database import Database

from tracker.api.hosted import is_tracker_database

_IS_OURS: WeakKeyDictionary[Any, bool] = WeakKeyDictionary()


def connected(database: Any) -> closing[sqlite3.Connection]:
    """A read-only connection for one `with` block, of which nothing is left afterwards."""
    # A Database remembers each connection that it ever made, so a passing copy makes this one.
    return closing(Database(database.ds, database.path, database.is_mutable).connect())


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
