"""The commands that add to the history."""

from pathlib import Path

import click

from tracker import api
from tracker.cli.load_view import load_lines
from tracker.cli.options import TEXT, Console, command
from tracker.cli.table import paragraph
from tracker.cli.views import Terminal
from tracker.language import Phrase, counted
from tracker.presentation import flat


@command("""
    load
    load kijun_0148700.pdf annexes/ area.json
    load corrected.xlsx --replace
    load new.pdf --dry-run --verbose
""")
@click.argument(
    "paths", nargs=-1, type=click.Path(path_type=Path, readable=False), metavar="[PATH]..."
)
@click.option(
    "--replace", is_flag=True, help="Let the new files win where they conflict with loaded ones."
)
@click.option(
    "--dry-run", is_flag=True, help="Show what was understood and what would change; write nothing."
)
@click.option(
    "--verbose", "-v", is_flag=True, help="List every file, and in a dry run every criterion."
)
def load(
    console: Console, paths: tuple[Path, ...], replace: bool, dry_run: bool, verbose: bool
) -> None:
    """Load sheets, grid annexes, area lists and errata.

    PATH is a file or a folder; the default is the snapshots folder. If any file is refused,
    nothing changes.
    """
    result = api.load(
        paths, console.db, replace=replace, dry_run=dry_run, progress=console.progress
    )
    columns = (
        "file",
        "status",
        "kind",
        "dates",
        "areas",
        "criteria",
        "unreadable",
        "cells",
        "notices",
    )
    console.show(
        lambda: load_lines(result, console.language, verbose),
        result.to_dict,
        lambda: flat.Rows(columns, [file.to_dict() for file in result.files]),
    )


@command("""
    fetch osaka 京都府
    fetch --format json > fetched.json
""")
@click.argument("offices", nargs=-1, type=TEXT, metavar="[OFFICE]...")
@click.option(
    "--base-url",
    default="https://www.jma.go.jp/",
    show_default=True,
    metavar="URL",
    help="The site's root.",
)
@click.option(
    "--into",
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Where files are kept. Default: the snapshots folder.",
)
@click.option(
    "--pause",
    type=click.FloatRange(min=0, max=3600),
    default=1.0,
    show_default=True,
    envvar="TRACKER_FETCH_PAUSE",
    metavar="SECONDS",
    help="Wait between requests.",
)
def fetch(
    console: Console, offices: tuple[str, ...], base_url: str, into: Path | None, pause: float
) -> None:
    """Save and load JMA's current files.

    OFFICE is the name of an office's page, such as osaka, or its Japanese name; the default is
    every office. Any failure exits 1, after the rest is done.
    """
    from tracker.fetch import fetch as run  # httpx is slow to import.

    result = run(
        offices, base_url=base_url, into=into, db=console.db, pause=pause, progress=console.progress
    )

    def lines() -> list[str]:
        terminal, shown = Terminal(console.language), []
        for label, files in (
            (Phrase("new", "新規"), result.new),
            (Phrase("failed", "失敗"), result.failed),
            (Phrase("not loaded", "未読み込み"), result.unloaded),
            (Phrase("skipped", "対象外"), result.skipped),
        ):
            for file in files:
                shown += paragraph(
                    f"{label.say(console.language)}: {file.path or file.url}"
                    + (f": {file.reason.say(console.language)}" if file.reason else ""),
                    "    ",
                )
        new, same, failed = len(result.new), len(result.unchanged), len(result.failed)
        changes = len(result.changes)
        tally = Phrase(
            f"{new} new, {same} unchanged, {failed} failed; {counted(changes, 'change')} found.",
            f"新規 {new}件、変更なし {same}件、失敗 {failed}件。基準の変更は{changes}件です。",
        )
        return [
            *shown,
            *terminal.changes(result.changes, by_edition=True),
            "",
            *terminal.say(tally),
        ]

    records = [
        {"status": name, **file.to_dict()} for name, own in result.groups().items() for file in own
    ]
    console.show(
        lines,
        result.to_dict,
        lambda: flat.Rows(("status", "url", "path", "sha256", "reason"), records),
    )
    if result.failed:
        raise SystemExit(1)


COMMANDS = (load, fetch)
