"""What is held: areas, source files, and what looks wrong in them."""

from collections.abc import Sequence

from tracker.answers import (
    AreaListing,
    Finding,
    Snapshot,
)
from tracker.cli.views.terminal import LINE, Terminal
from tracker.language import Phrase, counted
from tracker.presentation import describe, labels


def area_lines(terminal: Terminal, listings: Sequence[AreaListing]) -> list[str]:
    header = (
        Phrase("Code", "コード"),
        labels.AREA,
        Phrase("Region", "府県予報区"),
        Phrase("Editions", "版の数"),
        Phrase("Latest", "最新の版"),
    )
    rows = [
        (
            item.area.code or "—",
            describe.area_name(item.area),
            item.area.region or item.area.group or "—",
            str(len(item.editions)),
            str(max(item.editions, default="—")),
        )
        for item in listings
    ]
    return terminal.table(header, rows, rigid=(0, 2, 3, 4))[1:] or terminal.say(
        Phrase("No area matches.", "該当する区域はありません。")
    )


def snapshot_lines(terminal: Terminal, snapshots: Sequence[Snapshot]) -> list[str]:
    header = (
        Phrase("Date", "日付"),
        Phrase("File", "ファイル"),
        Phrase("Kind", "種類"),
        Phrase("Areas", "区域数"),
        Phrase("SHA-256", "SHA-256"),
    )
    rows = []
    for item in snapshots:
        remarks = (
            [Phrase(f"replaced by {item.replaced_by}", f"{item.replaced_by} に差し替え")]
            if item.replaced_by
            else []
        )
        remarks += (
            [Phrase(f"last seen {item.last_seen}", f"最終確認 {item.last_seen}")]
            if item.last_seen
            else []
        )
        file = "\n".join([item.file, *(f"({remark.say(terminal.language)})" for remark in remarks)])
        rows.append(
            (
                "\n".join(map(str, reversed(item.dates))) or "—",
                file,
                labels.file_kind(item.kind),
                str(item.areas),
                item.sha256[:8],
            )
        )
    return terminal.table(header, rows, rigid=(0, 3, 4))[1:] or terminal.say(
        Phrase("Nothing is loaded.", "何も読み込まれていません。")
    )


def finding_lines(terminal: Terminal, findings: Sequence[Finding]) -> list[str]:
    header = Phrase("Check", "種別"), labels.AREA, Phrase("Finding", "内容"), LINE
    rows = [
        (
            labels.check_name(f.check),
            f.area.name if f.area else "",
            f.explanation,
            terminal.source(f.source) if f.source else "",
        )
        for f in findings
    ]
    tally = Phrase(
        f"{counted(len(rows), 'thing')} to look at in the sources.",
        f"原本で確認したい点が{len(rows)}件あります。",
    )
    return (
        terminal.say(
            tally if rows else Phrase("Nothing looks wrong.", "問題は見つかりませんでした。")
        )
        + terminal.table(header, rows, rigid=(0, 3))
        + terminal.footer()
    )
