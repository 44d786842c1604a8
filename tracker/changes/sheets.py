"""The changes in one area's sheets between two dates, and what could not be compared."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from tracker.answers import Happened
from tracker.changes.explain import Difference
from tracker.changes.pairing import pair
from tracker.changes.reform import arrival, departures, lands_on
from tracker.model import Reading
from tracker.scheme import (
    HAZARDS,
    Move,
    era_on,
    expected_warnings,
    retired_by,
    successors,
    warning_of,
)
from tracker.timeline.sheets import Edition, Timeline, Track, reform_between

Gap = Literal["nothing_earlier", "nothing_later", "unreadable"]


@dataclass
class Outcome:
    differences: list[Difference] = field(default_factory=list)
    gaps: dict[Gap, set[str]] = field(default_factory=dict)
    """Topics, or grid layers, that could not be compared."""
    compared: bool = False

    def gap(self, why: Gap, topics: Sequence[str]) -> None:
        if topics:
            self.gaps.setdefault(why, set()).update(topics)


def pair_topic(topic: str, before: Sequence[Reading], after: Sequence[Reading]) -> list[Difference]:
    if before == after:
        return []
    warning = warning_of(topic)
    several_indicators = warning.level is not None and len(HAZARDS[warning.hazard].indicators) > 1
    return list(pair(before, after, several_indicators))


class _Comparison:
    def __init__(self, timeline: Timeline, start: date, end: date) -> None:
        self._timeline, self._start, self._end = timeline, start, end
        self.outcome = Outcome()
        self._moves: list[Move] = []
        self._arrivals: list[tuple[str, Edition]] = []

    def _now(self, topic: str) -> list[Reading] | None:
        track = self._timeline.track_of.get(topic)
        step = track.step_on(self._end) if track else None
        if step is None:
            self.outcome.gap("nothing_later", [topic])
            return None
        return self._timeline.readings(step, topic)

    def _one_edition(self, track: Track, index: int) -> None:
        """No statement falls between the dates, so only later evidence can vouch for the end."""
        step = track.steps[index]
        if track.state(step) == "ended":
            return
        following = track.steps[index + 1] if index + 1 < len(track.steps) else None
        vouched = track.vouched_through(index) >= self._end
        for topic in track.topics if vouched or following else ():
            reform = retired_by(topic, step.cover.era)
            overtaken = reform is not None and step.date < reform.date <= self._end
            agrees = (
                following is not None
                and not reform_between(topic, step, following)
                and self._substance(step, topic) == self._substance(following, topic)
            )
            if (vouched or agrees) and not overtaken and track.state(step) == "printed":
                self.outcome.compared = True
            else:
                self.outcome.gap("nothing_later", [topic])
        if not vouched and not following:
            self.outcome.gap("nothing_later", track.topics)

    def _substance(self, step: Edition, topic: str) -> set[tuple[object, str]]:
        return {
            (reading.key, reading.substance) for reading in self._timeline.readings(step, topic)
        }

    def _two_editions(self, track: Track, old: Edition, new: Edition) -> None:
        if track.state(old) == track.state(new) == "unreadable":
            self.outcome.gap("unreadable", track.topics)
        elif track.state(old) != "ended":
            self.outcome.compared = True
        eras = old.cover.era, new.cover.era
        if old.body == new.body and eras[0] == eras[1]:
            return
        for topic in track.topics:
            before = self._timeline.readings(old, topic)
            if eras[0] < eras[1] and reform_between(topic, old, new):
                if before:
                    self._moves += successors(topic, *eras)
                    self.outcome.differences += departures(topic, before, eras, self._now)
            else:
                self.outcome.differences += pair_topic(
                    topic, before, self._timeline.readings(new, topic)
                )

    def _place_arrivals(self) -> None:
        earlier = [edition for edition in self._timeline.editions if edition.date <= self._start]
        had_sheet = self._timeline.has_whole_sheet(self._start)
        for topic, step in self._arrivals:
            for reading in self._timeline.readings(step, topic):
                if any(move.topic == topic and lands_on(move, reading) for move in self._moves):
                    continue
                found = (
                    arrival(reading, (earlier[-1].cover.era, step.cover.era), had_sheet)
                    if earlier
                    else None
                )
                if found is None:
                    self.outcome.gap("nothing_earlier", [topic])
                self.outcome.differences += found or []

    def run(self) -> Outcome:
        for track in self._timeline.tracks:
            first, last = track.index_on(self._start), track.index_on(self._end)
            if last < 0:
                continue
            if first < 0:
                self._arrivals += [(topic, track.steps[last]) for topic in track.topics]
            elif first == last:
                self._one_edition(track, last)
            else:
                self._two_editions(track, track.steps[first], track.steps[last])
        if self._arrivals:
            self._place_arrivals()
        if self._timeline.editions and not self._timeline.has_whole_sheet(self._end):
            spoken_of = {
                warning_of(topic).name
                for track in self._timeline.tracks
                if track.dates[0] <= self._end
                for topic in track.topics
            }
            self.outcome.gap(
                "nothing_later", sorted(expected_warnings(era_on(self._end)) - spoken_of)
            )
        self.outcome.compared |= bool(self.outcome.differences)
        return self.outcome


def compare(timeline: Timeline, start: date, end: date) -> Outcome:
    return _Comparison(timeline, start, end).run()


def happened(timeline: Timeline, difference: Difference, start: date, end: date) -> Happened:
    """The narrowest window that the editions between the two dates allow."""
    sides = [reading for reading in (difference.before, difference.after) if reading]
    keys = {reading.key for reading in sides}
    by_note = difference.kind == "note"

    def state(step: Edition, topic: str) -> object:
        readings = timeline.readings(step, topic)
        return retired_by(topic, step.cover.era), [
            (r.key, r.substance, by_note and r.note) for r in readings if r.key in keys
        ]

    def run_end(reading: Reading, day: date, limit: date, direction: int) -> tuple[Track, int]:
        track = timeline.track_of[reading.topic]
        index, stop = track.index_on(day), max(track.index_on(limit), 0)
        while (
            index >= 0
            and index != stop
            and state(track.steps[index + direction], reading.topic)
            == state(track.steps[index], reading.topic)
        ):
            index += direction
        return track, index

    track, index = run_end(sides[-1], end, start, -1)
    by = track.dates[index]
    track, index = run_end(sides[0], start, end, +1)
    if index < 0:
        return Happened(max((day for day in timeline.dates if day < by), default=None), by)
    return Happened(track.vouched_through(index), by)
