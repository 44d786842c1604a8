"""One fetch: from the site into the folder, then into the database."""

import os
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from tracker import api
from tracker.errors import TrackerError
from tracker.fetch.client import Site
from tracker.fetch.crawl import Crawl
from tracker.fetch.folder import opened
from tracker.fetch.results import FetchedFile, FetchResult
from tracker.language import Phrase
from tracker.load_results import Progress
from tracker.paths import home

JMA = "https://www.jma.go.jp/"


def _load(
    result: FetchResult, folder: Path, db: str | os.PathLike[str] | None, progress: Progress
) -> None:
    try:
        loaded = api.load([folder], db, progress=progress)
    except TrackerError as error:
        result.failed.append(
            FetchedFile(
                str(folder),
                reason=Phrase(
                    f"kept, but the load was refused: {error}",
                    f"保存しましたが、読み込めませんでした: {error.message.ja}",
                ),
            )
        )
        return
    # A reader of the default database may have loaded some of the new files meanwhile, and this
    # load may have taken in those of an interrupted run.
    fresh = [file.sha256 for file in result.new] + [
        file.sha256 for file in loaded.files if file.status == "loaded"
    ]
    with api.open(db) as tracker:
        result.changes = tracker.changes_in(set(filter(None, fresh)))
    known, new = (
        {file.sha256: file for file in result.unchanged},
        {file.sha256: file for file in result.new},
    )
    for file in loaded.files:
        if file.status == "unloaded":
            origin = new.get(file.sha256) or known.get(file.sha256) or FetchedFile("", file.file)
            reason = Phrase(
                f"kept but not loaded: {file.notices[0].en}",
                f"保存しましたが、読み込んでいません: {file.notices[0].ja}",
            )
            (result.failed if file.sha256 in new else result.unloaded).append(
                FetchedFile(origin.url, origin.path, file.sha256, reason)
            )


def fetch(
    offices: Iterable[str] = (),
    *,
    base_url: str = JMA,
    into: str | os.PathLike[str] | None = None,
    db: str | os.PathLike[str] | None = None,
    pause: float = 1.0,
    progress: Progress = lambda doing, fraction: None,
) -> FetchResult:
    """Keeps each new file in `into` (by default the snapshots folder), then loads that folder."""
    folder = Path(into) if into else home().snapshots
    if not (db or os.environ.get("TRACKER_DB") or home().database.exists()):
        # So that the changes reported are this run's, and not all that the folder holds.
        api.open(progress=progress, notify=lambda notice: None).close()
    try:
        with closing(Site(base_url, pause)) as site, opened(folder) as archive:
            crawl = Crawl(site, archive, progress)
            crawl.run(list(offices))
    except OSError as error:
        raise TrackerError(
            f"{error.filename or folder}: cannot write: {error.strerror}",
            f"{error.filename or folder}: 書き込めません: {error.strerror}",
        ) from None
    if crawl.result.new or crawl.result.unchanged:
        _load(crawl.result, folder, db, progress)
    return crawl.result
