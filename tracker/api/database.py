"""Opening and loading: the two ways into a database."""

import os
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

from tracker.api.diffs import changes_brought
from tracker.api.tracker import Tracker
from tracker.errors import TrackerError
from tracker.language import Phrase
from tracker.load_results import LoadResult, Progress
from tracker.paths import Home, home
from tracker.store.connection import is_ours, open_for_reading
from tracker.store.freshness import has_current_format, is_current, is_in_step

PathLike = str | os.PathLike[str]


def _silent(doing: Phrase, fraction: float) -> None:
    pass


def _warn(notice: Phrase) -> None:
    warnings.warn(notice.en, stacklevel=4)


def _named(path: PathLike | None) -> Path | None:
    chosen = path or os.environ.get("TRACKER_DB")
    return Path(chosen) if chosen else None


def _bring_in_step(
    database: Path, default: Home | None, progress: Progress, notify: Callable[[Phrase], None]
) -> None:
    if is_in_step(default) if default else is_current(database):
        return
    from tracker.loading import keep_in_step  # The readers are slow to import.

    try:
        for file in keep_in_step(database, default, progress).files:
            for notice in file.notices if file.status != "unloaded" else ():
                notify(Phrase(f"{file.file}: {notice.en}", f"{file.file}: {notice.ja}"))
    except TrackerError as error:
        if not is_ours(database) or not (default or has_current_format(database)):
            raise
        if default:
            _bring_in_step(database, None, progress, lambda notice: None)
        notify(
            Phrase(
                f"answering from what was loaded before, because: {error}",
                f"次の理由により、以前に読み込んだ内容で回答します: {error.message.ja}",
            )
        )


def open(
    path: PathLike | None = None,
    *,
    progress: Progress = _silent,
    notify: Callable[[Phrase], None] = _warn,
) -> Tracker:
    """A database's answers. Without a path or TRACKER_DB it is the default database, which is
    built from the snapshots on first use and kept in step with them. One of an earlier release is
    upgraded first."""
    named = _named(path)
    database = named or home().database
    _bring_in_step(database, None if named else home(), progress, notify)
    return Tracker(open_for_reading(database), database)


def load(
    paths: PathLike | Iterable[PathLike] = (),
    db: PathLike | None = None,
    *,
    replace: bool = False,
    dry_run: bool = False,
    progress: Progress = _silent,
) -> LoadResult:
    """Loads files and folders (by default the snapshots) in one transaction.

    A dry run's result lists the changes that the new editions would bring.
    """
    from tracker import loading

    sources = (
        [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]
    )
    options = loading.Options(progress, replace, dry_run, changes_brought if dry_run else None)
    return loading.load(sources, _named(db) or home().database, home(), options)
