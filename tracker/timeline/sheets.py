"""The timeline of one area's sheets."""

import datetime
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from tracker.answers import Criterion
from tracker.model import Entry, Key, Reading
from tracker.scheme import REFORMS, WARNINGS, retired_by
from tracker.timeline.evidence import Origin, Validity, shared_fields, validity

State = Literal["printed", "unreadable", "ended"]
_PREFERENCE = {"printed": 0, "unreadable": 1, "ended": 2}
Body = dict[str, list[Entry]]
"""A statement's entries by topic, their lines counted from the statement's first."""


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


class Version(NamedTuple):
    entry: Entry
    edition: Edition
    validity: Validity


def reform_between(topic: str, first: Edition, second: Edition) -> bool:
    eras = sorted([first.cover.era, second.cover.era])
    return any(topic in reform.retired for reform in REFORMS[eras[0] : eras[1]])


class Track:
    """Topics of which the same statements speak, and so can be followed together."""

    def __init__(self, topics: tuple[str, ...], editions: list[Edition]) -> None:
        self.topics, self.editions = topics, editions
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

    def index_on(self, day: datetime.date) -> int:
        """The latest step on or before the day, or -1."""
        return bisect_right(self.dates, day) - 1

    def step_on(self, day: datetime.date) -> Edition | None:
        index = self.index_on(day)
        return self.steps[index] if index >= 0 else None

    def vouched_through(self, index: int) -> datetime.date:
        """The last day on which a step is known to have held."""
        end = self.dates[index + 1] if index + 1 < len(self.dates) else None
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
    def __init__(self, editions: Sequence[Edition], body_of: Callable[[int], Body]) -> None:
        self.editions = sorted(editions, key=lambda edition: edition.date)
        self.dates = sorted({edition.date for edition in editions})
        self._body_of = body_of
        self._versions: dict[Track, dict[Key, list[Version]]] = {}

    @cached_property
    def tracks(self) -> list[Track]:
        plan = _plan(tuple([edition.cover for edition in self.editions]))
        return [Track(topics, [self.editions[at] for at in indexes]) for topics, indexes in plan]

    @cached_property
    def track_of(self) -> dict[str, Track]:
        return {topic: track for track in self.tracks for topic in track.topics}

    def entries(self, edition: Edition, topic: str) -> Sequence[Entry]:
        return self._body_of(edition.body).get(topic, ())

    def readings(self, edition: Edition | None, topic: str) -> list[Reading]:
        return [entry.reading for entry in self.entries(edition, topic)] if edition else []

    def has_whole_sheet(self, day: datetime.date) -> bool:
        return any(edition.cover.whole and edition.date <= day for edition in self.editions)

    def _track_versions(self, track: Track) -> Iterator[Version]:
        running: dict[Key, tuple[Entry, Edition]] = {}
        last = track.steps[0]
        for step in track.steps:
            if running and (step.body, step.cover.era) == (last.body, last.cover.era):
                last = step
                continue
            body = self._body_of(step.body)
            now = {
                entry.reading.key: (entry, step)
                for topic in track.topics
                for entry in body.get(topic, ())
            }
            same_era = step.cover.era == last.cover.era
            for key, (entry, first) in running.items():
                same = key in now and now[key][0].reading.substance == entry.reading.substance
                if same and (same_era or not reform_between(key[0], last, step)):
                    now[key] = entry, first
                else:
                    yield Version(
                        entry,
                        first,
                        _validity(key[0], first.date, last.date, last.cover.era, step.date),
                    )
            running, last = now, step
        for key, (entry, first) in running.items():
            yield Version(
                entry, first, _validity(key[0], first.date, last.date, last.cover.era, None)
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

    def criterion(self, reading: Reading, day: datetime.date) -> Criterion:
        """A reading that is valid on the day, with its source and certainty."""
        track = self.track_of[reading.topic]
        step = track.steps[track.index_on(day)]
        entry = next(
            entry for entry in self.entries(step, reading.topic) if entry.reading == reading
        )
        valid = self._version_on(track, reading.key, day).validity
        confirmed = valid.confirmed_through([edition.origin for edition in track.editions])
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
    name, _, column = topic.partition("/")
    warning = WARNINGS[name]
    return warning.position, warning.columns.index(column) if column in warning.columns else len(
        column
    )
