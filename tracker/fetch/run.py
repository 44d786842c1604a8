"""One fetch: from JMA's site or a web archive into the folder, then into the database."""

import os
from collections.abc import Iterable
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from tracker import api
from tracker.errors import TrackerError
from tracker.fetch.client import Site, site_root
from tracker.fetch.crawl import Crawl
from tracker.fetch.folder import opened, previewed
from tracker.fetch.job import Job
from tracker.fetch.past import Harvest
from tracker.fetch.results import FetchedFile, FetchResult
from tracker.fetch.unreadable import is_known_unreadable
from tracker.fetch.web_archive import archive_url
from tracker.language import Phrase
from tracker.load_results import FileResult, Progress
from tracker.paths import home

JMA = "https://www.jma.go.jp/"


def _is_a_failure(job: Job, unloaded: FetchedFile) -> bool:
    """Whether it has just come from JMA's site, and is of a kind that we should have loaded."""
    link = job.links.get(unloaded.sha256 or "")
    if link is None or unloaded.path is None or unloaded not in job.result.new:
        return False
    return not is_known_unreadable(link, job.folder.file_of(unloaded.path))


def _report(job: Job, files: Iterable[FileResult]) -> None:
    """Adds what the load said of each file to the result."""
    result = job.result
    fetched = {file.sha256: file for file in result.unchanged + result.new}
    for file in files:
        if file.status == "unloaded":
            reason = Phrase(
                f"kept but not loaded: {file.notices[0].en}",
                f"保存しましたが、読み込んでいません: {file.notices[0].ja}",
            )
            origin = fetched.get(file.sha256) or FetchedFile("", file.file, file.sha256)
            outcome = result.failed if _is_a_failure(job, origin) else result.unloaded
            outcome.append(replace(origin, reason=reason))
        elif file.status == "loaded":
            result.notices += [
                Phrase(f"{file.file}: {notice.en}", f"{file.file}: {notice.ja}")
                for notice in file.notices
            ]


def _load(job: Job, folder: Path) -> None:
    try:
        loaded = api.load([folder], job.db, progress=job.progress)
    except TrackerError as error:
        reason = Phrase(
            f"kept, but the load was refused: {error}",
            f"保存しましたが、読み込めませんでした: {error.message.ja}",
        )
        job.result.fail(folder, reason)
        return
    # A reader of the default database may have loaded some of the new files meanwhile, and this
    # load may have taken in those of an interrupted run.
    fresh = [file.sha256 for file in job.result.new] + [
        file.sha256 for file in loaded.files if file.status == "loaded"
    ]
    with api.open(job.db) as tracker:
        job.result.changes = tracker.changes_in(set(filter(None, fresh)))
    _report(job, loaded.files)


def fetch(
    offices: Iterable[str] = (),
    *,
    base_url: str = JMA,
    into: str | os.PathLike[str] | None = None,
    db: str | os.PathLike[str] | None = None,
    pause: float = 1.0,
    progress: Progress = lambda doing, fraction: None,
    archive: str | None = None,
    dry_run: bool = False,
) -> FetchResult:
    """Keeps each new file in `into` (by default the snapshots folder), then loads that folder.

    `offices` may name areas too. With `archive`, a web archive's address or `wayback`, only that is
    asked, for what it has captured under `base_url`. A dry run keeps nothing, and lists in
    `planned` what it would ask for.
    """
    path, origin = Path(into) if into else home().snapshots, site_root(base_url)
    names = [offices] if isinstance(offices, str) else list(offices)
    if not (dry_run or db or os.environ.get("TRACKER_DB") or home().database.exists()):
        # So that the changes reported are this run's, and not all that the folder holds.
        api.open(progress=progress, notify=lambda notice: None).close()
    asked = base_url if archive is None else archive_url(archive)
    with closing(Site(asked, pause, patient=archive is not None)) as site:
        try:
            with (previewed if dry_run else opened)(path) as folder:
                job = Job(folder, db, dry_run, archive is not None, progress)
                (Crawl(site, job) if archive is None else Harvest(site, origin, job)).run(names)
        except OSError as error:
            raise TrackerError(
                f"{error.filename or path}: cannot write: {error.strerror}",
                f"{error.filename or path}: 書き込めません: {error.strerror}",
            ) from None
    if not dry_run and (job.result.new or job.result.unchanged):
        _load(job, path)
    return job.result
