"""Whether the default database is still in step with its folders, told without reading them."""

import hashlib
import os
from contextlib import closing

from tracker.folders import find_inputs
from tracker.paths import Home
from tracker.scheme import SCHEME_TEXT
from tracker.store.connection import database_faults, is_absent, open_for_reading

# Raise this when a reader or the diff gives other results: stored sheets are then read again.
_READER_REVISION = 2
READER_VERSION = f"{_READER_REVISION}-{hashlib.sha256(SCHEME_TEXT.encode()).hexdigest()[:12]}"


def fingerprint(home: Home) -> str:
    digest = hashlib.sha256(f"{READER_VERSION} {(home.snapshots / '.incoming').exists()}".encode())
    for source in find_inputs(home.folders)[0]:
        status = source.path.stat()
        digest.update(
            os.fsencode(source.path.name) + f" {status.st_size} {status.st_mtime_ns}\n".encode()
        )
    return digest.hexdigest()


def is_in_step(home: Home) -> bool:
    if is_absent(home.database):
        return False
    with closing(open_for_reading(home.database)) as connection, database_faults(home.database):
        stored = connection.execute("select value from settings where name = 'folders'").fetchone()
    return stored is not None and bool(stored[0] == fingerprint(home))
