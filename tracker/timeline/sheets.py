"""The timeline of one area's sheets."""

import datetime
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from tracker.answers import Criterion
from tracker.language import Phrase
from tracker.model import Entry, Key, Reading
from tracker.scheme import REFORMS, WARNINGS, era_on, retired_by
from tracker.timeline.evidence import (
    Breaks,
    Origin,
    Validity,
    break_after,
    earliest,
    shared_fields,
    validity,
)

State = Literal["printed", "unreadable", "ended"]
_PREFERENCE = {"printed": 0, "unreadable": 1, "ended": 2}
Body = dict[str, list[Entry]]
"""A statement's entries by topic, their lines counted from the statement's first."""
Doubts = Callable[[int, Key, datetime.date], tuple[Phrase, ...]]
"""From an area's id, a criterion and the first day of a version, to the doubts about it."""


@dataclass(frozen=True, eq=False)
class Cover:
    """What a statement speaks of. Statements that are alike share one, so identity compares it."""

    topics: dict[str, State]
    era: int
    whole: bool
    annexes: tuple[str, ...]


class Edition(NamedTuple):
    """A stored statement."""

    id: int
    date: datetime.date
    origin: Origin
    cover: Cover
    body: int
    notes: int
    area_id: int = 0
    name_id: int = 0
    """The names under which it printed the area."""


class Version(NamedTuple):
    """A criterion as it was first printed, and how long it stayed so."""

    entry: Entry
    edition: Edition
    validity: Validity


def reform_between(topic: str, first: Edition, second: Edition) -> bool:
    """Whether the topic is another quantity in one statement than in the other."""
    eras = sorted([first.cover.era, second.cover.era])
    return any(topic in reform.retired for reform in REFORMS[eras[0] : eras[1]])


class Track:
    """Topics of which the same statements speak, and so can be followed together."""

    def __init__(self, topics: tuple[str, ...], editions: list[Edition], breaks: Breaks) -> None:
        self.topics, self.editions, self._breaks = topics, editions, breaks
        self.steps = editions
        self.dates = [edition.date for edition in editions]
        if len(set(self.dates)) < len(editions):
            # Sources of one date agree; the fullest is shown, whichever was loaded first.
            best = {
                edition.date: edition
                for edition in sorted(editions, key=self._preference, reverse=True)
            }
            self.dates = sorted(best)
            self.steps = [best[day] for day in self.dates]

    def _preference(self, edition: Edition) -> tuple[object, ...]:
        origin = edition.origin
        return (
            _PREFERENCE[self.state(edition)],
            -edition.notes,
            origin.reprinted or origin.date,
            origin.sha256,
            origin.member or "",
            origin.first_line,
        )

    def state(self, edition: Edition) -> State:
        return edition.cover.topics[self.topics[0]]

    def _holds_until(self, index: int) -> datetime.date | None:
        following = self.dates[index + 1] if index + 1 < len(self.dates) else None
        return earliest(following, break_after(self._breaks, self.dates[index]))

    def index_on(self, day: datetime.date) -> int:
        """The step that holds on the day, or -1."""
        index = bisect_right(self.dates, day) - 1
        if self._breaks and index >= 0 and day >= (self._holds_until(index) or datetime.date.max):
            return -1
        return index

    def successor(self, index: int) -> Edition | None:
        """The step that directly follows one, with no beginning or end of the area between."""
        step = self.steps[index + 1] if index + 1 < len(self.steps) else None
        ends = break_after(self._breaks, self.dates[index])
        return None if step and ends and ends <= step.date else step

    def step_on(self, day: datetime.date) -> Edition | None:
        index = self.index_on(day)
        return self.steps[index] if index >= 0 else None

    def vouched_through(self, index: int) -> datetime.date:
        """The last day on which a step is known to have held."""
        end = self._holds_until(index)
        return max(
            [
                edition.origin.vouches_through(end)
                for edition in self.editions
                if edition.date == self.dates[index]
            ]
        )


@lru_cache(maxsize=512)
def _plan(covers: tuple[Cover, ...]) -> list[tuple[tuple[str, ...], list[int]]]:
    groups: dict[tuple[State | None, ...], list[str]] = {}
    for topic in sorted({topic for cover in covers for topic in cover.topics}):
        groups.setdefault(tuple(cover.topics.get(topic) for cover in covers), []).append(topic)
    return [
        (tuple(topics), [at for at, state in enumerate(states) if state])
        for states, topics in groups.items()
    ]


@lru_cache(maxsize=1024)
def _validity(
    topic: str, start: datetime.date, last: datetime.date, era: int, end: datetime.date | None
) -> Validity:
    reform = retired_by(topic, era)
    return validity(start, last, end, reform.date if reform else None)


class Timeline:
    """What an area's statements say on any day."""

    def __init__(
        self, editions: Sequence[Edition], body_of: Callable[[int], Body], breaks: Breaks = ()
    ) -> None:
        self.editions = sorted(editions, key=lambda edition: edition.date)
        self.dates = sorted({edition.date for edition in editions})
        self.breaks, self._body_of = breaks, body_of
        self._versions: dict[Track, dict[Key, list[Version]]] = {}

    @cached_property
    def tracks(self) -> list[Track]:
        plan = _plan(tuple([edition.cover for edition in self.editions]))
        return [
            Track(topics, [self.editions[at] for at in indexes], self.breaks)
            for topics, indexes in plan
        ]

    @cached_property
    def track_of(self) -> dict[str, Track]:
        return {topic: track for track in self.tracks for topic in track.topics}

    def entries(self, edition: Edition, topic: str) -> Sequence[Entry]:
        return self._body_of(edition.body).get(topic, ())

    def readings(self, edition: Edition | None, topic: str) -> list[Reading]:
        return [entry.reading for entry in self.entries(edition, topic)] if edition else []

    def differing(self, old: Edition, new: Edition) -> set[str]:
        """The topics that two statements may print differently."""
        if old.body == new.body:
            return set()
        before, after = self._body_of(old.body), self._body_of(new.body)
        return {topic for topic in {*before, *after} if before.get(topic) != after.get(topic)}

    def editions_until(self, day: datetime.date) -> list[Edition]:
        """The statements up to a day about the area as it then was, oldest first."""
        since = max((start for start in self.breaks if start <= day), default=datetime.date.min)
        return [edition for edition in self.editions if since <= edition.date <= day]

    def has_whole_sheet(self, day: datetime.date) -> bool:
        return any(edition.cover.whole for edition in self.editions_until(day))

    def _track_versions(self, track: Track) -> Iterator[Version]:
        running: dict[Key, tuple[Entry, Edition]] = {}
        last, ends = track.steps[0], None
        for step in track.steps:
            unbroken = ends is None or step.date < ends
            same_era = step.cover.era == last.cover.era
            if not (running and unbroken and same_era and step.body == last.body):
                body = self._body_of(step.body)
                now = {
                    entry.reading.key: (entry, step)
                    for topic in track.topics
                    for entry in body.get(topic, ())
                }
                end = earliest(step.date, ends)
                for key, (entry, first) in running.items():
                    same = key in now and now[key][0].reading.substance == entry.reading.substance
                    if same and unbroken and (same_era or not reform_between(key[0], last, step)):
                        now[key] = entry, first
                    else:
                        valid = _validity(key[0], first.date, last.date, last.cover.era, end)
                        yield Version(entry, first, valid)
                running = now
            last, ends = step, break_after(self.breaks, step.date)
        for key, (entry, first) in running.items():
            yield Version(
                entry, first, _validity(key[0], first.date, last.date, last.cover.era, ends)
            )

    def versions(self) -> Iterator[Version]:
        """A version lasts while its substance stays."""
        for track in self.tracks:
            yield from self._track_versions(track)

    def _version_on(self, track: Track, key: Key, day: datetime.date) -> Version:
        if track not in self._versions:
            by_key = self._versions[track] = {}
            for version in self._track_versions(track):
                by_key.setdefault(version.entry.reading.key, []).append(version)
        return next(
            version for version in self._versions[track][key] if version.validity.holds(day)
        )

    def confirmed_through(self, topic: str, valid: Validity) -> datetime.date:
        """The last day on which a source vouches for a version of the topic."""
        return valid.confirmed_through(
            [edition.origin for edition in self.track_of[topic].editions]
        )

    def outdated(self, track: Track, day: datetime.date) -> set[str]:
        """The track's topics whose criteria a reform has overtaken by the day."""
        step = track.step_on(day)
        if step is None or step.cover.era >= era_on(day):
            return set()
        return {
            topic
            for topic in track.topics
            if retired_by(topic, step.cover.era)
            for reading in self.readings(step, topic)
            if self._version_on(track, reading.key, day).validity.is_outdated(day)
        }

    def criterion(
        self, reading: Reading, day: datetime.date, doubts: Doubts | None = None
    ) -> Criterion:
        """A reading that is valid on the day, with its source, certainty and doubts."""
        track = self.track_of[reading.topic]
        step = track.steps[track.index_on(day)]
        entry = next(
            entry for entry in self.entries(step, reading.topic) if entry.reading == reading
        )
        valid = self._version_on(track, reading.key, day).validity
        confirmed = self.confirmed_through(reading.topic, valid)
        return Criterion(
            **shared_fields(reading.warning, valid, confirmed, day),
            indicator=reading.indicator,
            scope=reading.scope,
            status=reading.status,
            value=reading.value,
            unit=reading.unit,
            terms=reading.terms,
            text=reading.text,
            note=reading.note,
            annex=reading.annex,
            gauges=reading.gauges,
            correction=reading.correction,
            source=step.origin.source(entry.line, entry.part),
            annex_not_held=reading.annex,
            doubt=doubts(step.area_id, reading.key, valid.start) if doubts else (),
        )

    def readings_on(self, day: datetime.date) -> list[Reading]:
        """In the order of the sheets."""
        found = [
            reading
            for track in self.tracks
            for topic in track.topics
            for reading in self.readings(track.step_on(day), topic)
        ]
        return sorted(found, key=lambda reading: topic_position(reading.topic))


@lru_cache(maxsize=512)
def topic_position(topic: str) -> tuple[int, int]:
    """A key that sorts topics as the sheets print them."""
    name, _, column = topic.partition("/")
    warning = WARNINGS[name]
    return warning.position, warning.columns.index(column) if column in warning.columns else len(
        column
    )
