"""Tables that lack a cell, an area or a row, or whose reprint is stale."""

from collections.abc import Iterator, Mapping
from datetime import date

from tracker.answers import Area, Finding
from tracker.scheme import WARNINGS, expected_warnings, warning_of
from tracker.timeline.sheets import Edition, Timeline
from tracker.vocabulary.language import Phrase


def _printed(edition: Edition) -> set[str]:
    return {
        warning_of(topic).name for topic, state in edition.cover.topics.items() if state != "ended"
    }


def _finding(
    check: str, area: Area, edition: Edition, timeline: Timeline, en: str, ja: str
) -> Finding:
    entry = next(
        entry for topic in edition.cover.topics for entry in timeline.entries(edition, topic)
    )
    return Finding(
        check, area, edition.date, Phrase(en, ja), edition.origin.source(entry.line, entry.part)
    )


def _place(edition: Edition) -> tuple[bool, int]:
    """The area's first row in an annex comes first."""
    return edition.cover.whole, edition.origin.first_line


def _names(warnings: set[str]) -> str:
    return "、".join(sorted(warnings, key=lambda name: WARNINGS[name].position))


def _of_file(
    areas: dict[Area, list[Edition]], timelines: Mapping[Area, Timeline]
) -> Iterator[Finding]:
    annexed: dict[Area, set[str]] = {
        area: set().union(*(_printed(e) for e in editions if not e.cover.whole))
        for area, editions in areas.items()
    }
    everywhere = set().union(*annexed.values())
    for area, editions in areas.items():
        printed = set().union(*map(_printed, editions))
        shown = next(
            (edition for edition in sorted(editions, key=_place) if _printed(edition)), None
        )
        if shown and (lacking := everywhere - printed):
            names = _names(lacking)
            yield _finding(
                "missing_area",
                area,
                shown,
                timelines[area],
                f"the table of {names} lacks this area",
                f"{names}の表にこの区域がありません",
            )
        for edition in editions:
            if (
                edition.cover.whole
                and _printed(edition)
                and (rows := expected_warnings(edition.cover.era) - printed - everywhere)
            ):
                names = _names(set(rows))
                yield _finding(
                    "missing_row",
                    area,
                    edition,
                    timelines[area],
                    f"the sheet has no row for {names}",
                    f"{names}の行がありません",
                )


def _of_dates(area: Area, timeline: Timeline) -> Iterator[Finding]:
    for edition in timeline.editions:
        if not _printed(edition):
            continue
        reprinted = edition.origin.reprinted or date.min
        between = (other for other in timeline.editions if edition.date < other.date <= reprinted)
        for other in between:
            shared = edition.cover.topics.keys() & other.cover.topics.keys()
            if any(
                {r.substance for r in timeline.readings(edition, t)}
                != {r.substance for r in timeline.readings(other, t)}
                for t in shared
            ):
                yield _finding(
                    "stale_reprint",
                    area,
                    edition,
                    timeline,
                    f"reprinted on {reprinted}, although the table of {other.date} differs",
                    f"{other.date} の表と異なるのに、{reprinted} に再掲されています",
                )


def _lost_cells(area: Area, timeline: Timeline) -> Iterator[Finding]:
    for entry, edition, _ in timeline.versions():
        if (reading := entry.reading).status == "unreadable":
            quoted = f" “{reading.text}”" if reading.text else ""
            said = Phrase(
                f"{reading.name}: the cell is unreadable{quoted}",
                f"{reading.name}: セルを判読できません{quoted}",
            )
            yield Finding(
                "unreadable",
                area,
                edition.date,
                said,
                edition.origin.source(entry.line, entry.part),
            )


def table_findings(timelines: Mapping[Area, Timeline]) -> Iterator[Finding]:
    files: dict[tuple[object, ...], dict[Area, list[Edition]]] = {}
    for area, timeline in timelines.items():
        yield from _lost_cells(area, timeline)
        yield from _of_dates(area, timeline)
        for edition in timeline.editions:
            files.setdefault((edition.origin.sha256, edition.origin.member), {}).setdefault(
                area, []
            ).append(edition)
    for areas in files.values():
        yield from _of_file(areas, timelines)
