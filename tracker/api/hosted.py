"""Answers over a connection that another program, such as Datasette, has made."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tracker.api.tracker import Tracker
from tracker.store.connection import APPLICATION_ID, require_current_format


def is_tracker_database(connection: sqlite3.Connection) -> bool:
    """Whether the database is ours. Reading the file itself would drop the host's POSIX locks."""
    try:
        return bool(connection.execute("pragma application_id").fetchone()[0] == APPLICATION_ID)
    except sqlite3.DatabaseError:
        return False


@contextmanager
def hosted(connection: sqlite3.Connection, name: str) -> Iterator[Tracker]:
    """Answers from one state of the database, which errors call `name`; the connection stays open."""
    tracker = Tracker(connection, Path(name))
    with tracker.state():
        require_current_format(connection, tracker.path)
        yield tracker
