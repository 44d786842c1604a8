"""An Atom feed with an entry for each edition that changed an area."""

import uuid
from datetime import date
from itertools import groupby

from tracker.answers import Area
from tracker.api.lookup import Lookup, day_meant
from tracker.api.states import warnings_meant
from tracker.dates import ONE_DAY
from tracker.store.directory import Directory
from tracker.text import tidy
from tracker.web.visit import Reply, Visit, templates

_ENTRIES = 100


def _id(*parts: object) -> str:
    return uuid.uuid5(uuid.NAMESPACE_URL, "/".join(map(str, ["jma-criteria-tracker", *parts]))).urn


def _area_key(area: Area) -> str:
    """Not the code, which an area may gain later, nor the row id, which a rebuild changes."""
    return f"{area.group or area.region}/{area.name}"


def feed(visit: Visit) -> Reply:
    typed, hazard, kind = visit.get("area"), visit.get("hazard"), visit.get("kind")
    warnings = warnings_meant(hazard) if hazard else None
    with visit.tracker.state() as records:
        directory, chosen = Directory(records), Lookup(records).areas(typed) if typed else None
        ids = [area.id for area in chosen] if chosen else None
        # Whole editions, so that a national revision is never cut off part-way.
        start = min((item.date for item in directory.revisions(ids, _ENTRIES)), default=date.min)
        if visit.get("from"):
            start = (
                min(day_meant(records, visit.get("from"), chosen).date, date.max - ONE_DAY)
                + ONE_DAY
            )
        end = day_meant(records, visit.get("to"), chosen).date if visit.get("to") else date.max
        lines = [
            line
            for line in directory.revision_lines(ids, start, end)
            if kind in (None, line.kind)
            and (warnings is None or warnings & {line.warning, line.old_warning})
        ]
        areas = directory.by_id({line.area_id for line in lines})
    entries = [
        {
            "id": _id(_area_key(areas[area_id]), day),
            "area": areas[area_id],
            "date": day,
            "lines": list(own),
        }
        for (area_id, day), own in groupby(lines, lambda line: (line.area_id, line.date))
    ]
    subject = _area_key(chosen[0]) if chosen and len(chosen) == 1 else typed
    text = (
        templates()
        .get_template("feed.xml")
        .render(
            visit=visit,
            t=visit.t,
            say=visit.say,
            id=_id("feed", subject, hazard, kind),
            entries=entries,
            subject=chosen[0].name if chosen and len(chosen) == 1 else typed and tidy(typed),
            updated=lines[0].date if lines else date(1970, 1, 1),
        )
    )
    return Reply(text, "application/atom+xml; charset=utf-8")
