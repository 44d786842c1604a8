"""Runs a load against a named database, or against the default one and its folder."""

import gc
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from tracker.answers import Change
from tracker.errors import SourceError
from tracker.folders import Input, find_inputs
from tracker.language import Phrase
from tracker.load_results import FileResult, LoadResult, Progress
from tracker.loading.filing import Filing
from tracker.loading.loader import Loader
from tracker.paths import Home
from tracker.store.freshness import fingerprint, is_in_step
from tracker.store.records import Records
from tracker.store.transaction import CreatedMeanwhile, writing
from tracker.store.writer import Writer
from tracker.text import printable

ChangeFinder = Callable[[Records, list[str]], list[Change]]


@dataclass(frozen=True)
class Options:
    progress: Progress
    replace: bool = False
    dry_run: bool = False
    find_changes: ChangeFinder | None = None
    wait: bool = True
    """Whether to wait for another writer."""


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """A national load makes millions of tuples, and scanning them at Python's usual pace is slow.
    The collector cannot simply be stopped: every PDF page leaves a megabyte in cycles."""
    usual = gc.get_threshold()
    gc.set_threshold(50_000, *usual[1:])
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def _run(
    database: Path,
    options: Options,
    read: Callable[[Loader], None],
    before_commit: Callable[[Loader], None] | None = None,
) -> LoadResult:
    try:
        with (
            _collecting_seldom(),
            writing(database, commit=not options.dry_run, wait=options.wait) as db,
        ):
            loader = Loader(
                Writer(db), options.replace, options.progress, keep_statements=options.dry_run
            )
            read(loader)
            loader.finish()
            loaded = [
                file.sha256 for file in loader.results if file.status == "loaded" and file.sha256
            ]
            changes = (
                options.find_changes(loader.writer.records, loaded) if options.find_changes else []
            )
            if before_commit and not options.dry_run:
                before_commit(loader)
    except CreatedMeanwhile:
        return _run(database, options, read, before_commit)
    return LoadResult(loader.results, loader.replaced, changes, options.dry_run)


def _follow_folders(home: Home, options: Options, named: Sequence[Path] = ()) -> LoadResult:
    """Makes the default database what its folders hold now."""
    filing, chosen = Filing(home), {path.resolve() for path in named}

    def read(loader: Loader) -> None:
        if not options.dry_run:
            filing.admit(loader)
        loader.errata.are_complete = True
        loader.read_all(
            [Input(source.path, source.path in chosen) for source in find_inputs(home.folders)[0]]
        )
        for sha256, file in loader.register.mark_filed(list(loader.paths)):
            loader.withdraw(sha256)
            loader.results.append(
                FileResult(
                    file,
                    "withdrawn",
                    sha256=sha256,
                    notices=[
                        Phrase(
                            "no longer in the snapshots folder",
                            "snapshots フォルダからなくなりました",
                        )
                    ],
                )
            )

    def record(loader: Loader) -> None:
        filing.arrange(loader)
        loader.writer.set_setting("folders", fingerprint(home))

    return _run(home.database, options, read, record)


def keep_in_step(home: Home, progress: Progress) -> LoadResult:
    """For a reader, who must not be held up by a load that is under way."""
    return _follow_folders(home, Options(progress, wait=False))


def _inputs(paths: Sequence[Path], database: Path) -> tuple[list[Input], list[FileResult]]:
    found, clutter = find_inputs(paths)
    own_files = {database.name + ending for ending in ("", "-wal", "-shm")}
    inputs = [
        source
        for source in found
        if source.named
        or source.path.name not in own_files
        or source.path.resolve().parent != database.resolve().parent
    ]
    if not inputs:
        raise SourceError(
            "the folder holds no file to load",
            "読み込むファイルがフォルダにありません",
            file=str(paths[0]),
        )
    return inputs, [FileResult(printable(path.name), "skipped") for path in clutter]


def _load_and_file(home: Home, inputs: list[Input], options: Options) -> LoadResult:
    filing = Filing(home)
    if not is_in_step(home):
        _follow_folders(home, Options(options.progress))

    def read(loader: Loader) -> None:
        loader.name_for = filing.name_for
        loader.read_all(inputs)

    result = _run(home.database, options, read, filing.stage)
    if not options.dry_run:
        _follow_folders(home, replace(options, replace=False, find_changes=None))
    return result


def load(paths: Sequence[Path], database: Path, home: Home, options: Options) -> LoadResult:
    is_default = database.resolve() == home.database.resolve()
    inputs, skipped = _inputs(paths, database) if paths else ([], [])
    if not is_default:
        inputs = inputs or find_inputs(home.folders)[0]
        result = _run(database, options, lambda loader: loader.read_all(inputs))
    elif all(map(Filing(home).holds, paths)):
        result = _follow_folders(home, options, [source.path for source in inputs if source.named])
    else:
        result = _load_and_file(home, inputs, options)
    result.files += skipped
    return result
