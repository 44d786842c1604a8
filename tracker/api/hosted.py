"""Answers over a connection that another program, such as Datasette, has made."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from tracker.api.tracker import Tracker
from tracker.store.connection import APPLICATION_ID, require_current_format


def is_tracker_database(connection: sqlite3.Connection) -> bool:
    """Whether the database is ours. Reading the file itself would drop the host's POSIX locks."""
    try:
        return bool(connection.execute("pragma application_id").fetchone()[0] == APPLICATION_ID)
    except sqlite3.OperationalError:
        raise  # Busy or out of reach, which says nothing of whose it is.
    except sqlite3.DatabaseError:
        return False


@contextmanager
def current_state(tracker: Tracker) -> Iterator[None]:
    """As `tracker.state()`, but refuses an older format, which such a connection cannot migrate."""
    with tracker.state() as store:
        require_current_format(store.connection, tracker.path)
        yield
