"""Stores each version's certainty as the timeline works it out, so that SQL only looks it up."""

from collections.abc import Collection, Iterable
from datetime import date
from functools import lru_cache

from tracker.answers import iso
from tracker.scheme import LAYERS
from tracker.store.access import IN_LIST
from tracker.store.codec import compact, day_of, optional_day
from tracker.store.writer import Writer
from tracker.timeline.evidence import Validity
from tracker.timeline.grids import GridTimeline
from tracker.timeline.sheets import Timeline, Version
from tracker.timeline.tracks import Track

_OF_SHEETS = f"area_id = ? and topic not {IN_LIST}"
_LAYER_NAMES = compact(list(LAYERS))


@lru_cache(maxsize=1024)
def _evidence(valid: Validity, confirmed: date) -> tuple[str, str]:
    days = {certainty: iso(day) for certainty, day in valid.certainty_from(confirmed).items()}
    return confirmed.isoformat(), compact(days)


def _insert(writer: Writer, area_id: int, topic: str, valid: Validity, confirmed: date) -> int:
    span_id = writer.execute(
        """insert into spans (area_id, topic, valid_from, valid_to, outdated_from, confirmed_through, certainty_from)
        values (?, ?, ?, ?, ?, ?, ?)""",
        (area_id, topic, *map(iso, valid), *_evidence(valid, confirmed)),
    ).lastrowid
    assert span_id is not None
    return span_id


def write_sheet_spans(
    writer: Writer, area_id: int, timeline: Timeline, versions: Iterable[Version]
) -> dict[int, list[Version]]:
    """Replaces the spans of an area's sheets, and gives the versions that each id holds."""
    writer.execute(f"delete from spans where {_OF_SHEETS}", (area_id, _LAYER_NAMES))
    track_of = {topic: track for track in timeline.tracks for topic in track.topics}
    alike: dict[tuple[Track, Validity], list[Version]] = {}
    for version in versions:
        key = track_of[version.entry.reading.topic], version.validity
        alike.setdefault(key, []).append(version)
    spans = {}
    for (track, valid), own in alike.items():
        confirmed = timeline.confirmed_through(track.topics[0], valid)
        spans[_insert(writer, area_id, track.topics[0], valid, confirmed)] = own
    return spans


def confirm_further(writer: Writer, area_id: int, timeline: Timeline) -> None:
    """Updates the spans of an area whose new statements only repeat what was known."""
    for span_id, topic, start, end, outdated, stored in writer.store.rows(
        f"select id, topic, valid_from, valid_to, outdated_from, confirmed_through from spans where {_OF_SHEETS}",
        area_id,
        _LAYER_NAMES,
    ):
        valid = Validity(day_of(start), optional_day(end), optional_day(outdated))
        evidence = _evidence(valid, timeline.confirmed_through(topic, valid))
        if evidence[0] != stored:
            writer.execute(
                "update spans set confirmed_through = ?, certainty_from = ? where id = ?",
                (*evidence, span_id),
            )


def write_layer_spans(
    writer: Writer,
    area_id: int,
    timeline: GridTimeline,
    layer: str,
    periods: Collection[tuple[date, date | None]],
) -> None:
    """Replaces the spans of one layer with those of the periods over which its cells held."""
    writer.execute("delete from spans where area_id = ? and topic = ?", (area_id, layer))
    for start, end in periods:
        _insert(writer, area_id, layer, *timeline.validity(layer, start, end))
