"""Rivers and gauges that seem to be spelled two ways, or with a misread letter."""

import re
from collections.abc import Iterator
from itertools import combinations

from tracker.answers import Area, Finding
from tracker.timeline.sheets import Timeline, Version
from tracker.vocabulary.language import Phrase
from tracker.vocabulary.text import one_slip_apart

_KANJI_FOR_KANA = re.compile("[夕力工口卜](?=[ァ-ヶ]{2})|(?<=[ァ-ヶ])[夕力工口卜二八一](?=[ァ-ヶ])")


def spelling_findings(area: Area, timeline: Timeline) -> Iterator[Finding]:
    """A finding for each of the area's rivers and gauges that looks misspelt."""
    first: dict[str, Version] = {}
    cells: dict[str, set[tuple[str, int]]] = {}
    for version in sorted(
        timeline.versions(),
        key=lambda version: (
            version.statement.date,
            version.statement.origin.first_line + version.entry.line,
        ),
    ):
        reading = version.entry.reading
        if reading.scope and (reading.gauges or "川" in reading.scope):
            for name in (reading.scope, *reading.gauges):
                first.setdefault(name, version)
                cells.setdefault(name, set()).add((reading.topic, version.statement.id))

    def finding(name: str, en: str, ja: str) -> Finding:
        version = first[name]
        return Finding(
            "spelling",
            area,
            version.statement.date,
            Phrase(en, ja),
            version.statement.origin.source(version.entry.line, version.entry.part),
        )

    for name in first:
        if slip := _KANJI_FOR_KANA.search(name):
            yield finding(
                name,
                f"{name} has the kanji {slip[0]} among katakana",
                f"{name} はカタカナの中に漢字の「{slip[0]}」があります",
            )
    for one, other in combinations(first, 2):
        # Two names in one cell are two rivers, however alike.
        if cells[one].isdisjoint(cells[other]) and one_slip_apart(one, other):
            line = first[other].statement.origin.first_line + first[other].entry.line
            yield finding(
                one,
                f"{one} here, but {other} on line {line} ({first[other].statement.date})",
                f"ここでは {one}、{line}行目（{first[other].statement.date}）では {other} です",
            )
