"""The command that gets JMA's files."""

from pathlib import Path

import click

from tracker.cli.options import TEXT, Console, command
from tracker.cli.table import paragraph
from tracker.cli.views.differences import change_lines
from tracker.cli.views.terminal import Terminal
from tracker.language import Phrase, counted
from tracker.presentation import flat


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
            *change_lines(terminal, result.changes, by_edition=True),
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


COMMANDS = (fetch,)
