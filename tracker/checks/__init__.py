"""What looks wrong in the data. A finding is a reason to look at the source, never a correction."""

from collections.abc import Iterator, Mapping

from tracker.answers import Area, Finding
from tracker.checks.spellings import spelling_findings
from tracker.checks.tables import table_findings
from tracker.checks.values import value_findings
from tracker.timeline.sheets import Timeline


def sheet_findings(timelines: Mapping[Area, Timeline]) -> Iterator[Finding]:
    for area, timeline in timelines.items():
        yield from value_findings(area, timeline)
        yield from spelling_findings(area, timeline)
    yield from table_findings(timelines)
