"""Stores each version's certainty as the timeline works it out, so that SQL only looks it up."""

from collections.abc import Collection, Sequence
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
    writer: Writer, area_id: int, timeline: Timeline, versions: Sequence[Version]
) -> list[int]:
    """Replaces the spans of an area's sheets, and gives the id of each version's."""
    writer.execute(f"delete from spans where {_OF_SHEETS}", (area_id, _LAYER_NAMES))
    track_of = {topic: track for track in timeline.tracks for topic in track.topics}
    keys = [(track_of[entry.reading.topic], valid) for entry, _, valid in versions]
    ids: dict[tuple[Track, Validity], int] = {}
    for track, valid in dict.fromkeys(keys):
        confirmed = timeline.confirmed_through(track.topics[0], valid)
        ids[track, valid] = _insert(writer, area_id, track.topics[0], valid, confirmed)
    return [ids[key] for key in keys]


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
