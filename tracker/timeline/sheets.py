"""The timeline of one area's sheets."""

import datetime
from bisect import bisect_right
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress, count
from operator import attrgetter, is_not
from typing import Literal, NamedTuple

from tracker.answers import Criterion
from tracker.language import Phrase
from tracker.model import Entry, Key, Reading
from tracker.scheme import REFORMS, WARNINGS, retired_by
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
_is_whole = attrgetter("cover.whole")
_date, _first_date = attrgetter("date"), attrgetter("first.date")
_PREFERENCE = {"printed": 0, "unreadable": 1, "ended": 2}
Doubts = Callable[[int, Key, datetime.date], tuple[Phrase, ...]]
"""From an area's id, a criterion and the first day of a version, to the doubts about it."""


class Body:
    """A statement's entries, their lines counted from the statement's first."""

    __slots__ = ("_by_topic", "entries")

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.entries = entries
        # Filled on demand, because a diff looks at few topics of many statements.
        self._by_topic: dict[str, list[Entry]] = {}

    def get(self, topic: str, default: list[Entry] | None = None) -> list[Entry]:
        """The entries of one topic."""
        if topic not in self._by_topic:
            self._by_topic[topic] = [own for own in self.entries if own.reading.topic == topic]
        return self._by_topic[topic] or default or []

    def entry_of(self, reading: Reading) -> Entry:
        """Where it prints a reading."""
        for entry in self.get(reading.topic):
            if entry.reading == reading:
                return entry
        raise LookupError(reading.name)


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


class Run(NamedTuple):
    """Consecutive steps that print the very same."""

    first: Edition
    last: Edition
    end: datetime.date | None

    def leads_into(self, later: "Run", topic: str) -> bool:
        """Whether a value that both print is one version."""
        return self.end == later.first.date and (
            self.last.cover.era == later.first.cover.era
            or not reform_between(topic, self.last, later.first)
        )

    def validity(self, topic: str, start: datetime.date) -> Validity:
        """That of a version that began on `start` and that this run is the last to print."""
        return _validity(topic, start, self.last.date, self.last.cover.era, self.end)


class Track:
    """Topics of which the same statements speak, and so can be followed together."""

    def __init__(self, plan: "_Plan", editions: list[Edition], breaks: Breaks) -> None:
        self.topics, self.editions, self._breaks = plan.topics, editions, breaks
        self.retired = plan.retired
        self.steps = editions
        self._runs: list[Run] = []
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
        if not self._breaks:
            return following
        return earliest(following, break_after(self._breaks, self.dates[index]))

    def runs(self) -> list[Run]:
        """The steps, with each stretch of identical ones taken together."""
        if not self._runs:
            first = self.steps[0]
            for index, step in enumerate(self.steps):
                after = self.successor(index)
                if not after or after.body != step.body or after.cover.era != step.cover.era:
                    self._runs.append(Run(first, step, self._holds_until(index)))
                    first = self.steps[min(index + 1, len(self.steps) - 1)]
        return self._runs

    def index_on(self, day: datetime.date) -> int:
        """The step that holds on the day, or -1."""
        index = bisect_right(self.dates, day) - 1
        if self._breaks and index >= 0 and day >= (self._holds_until(index) or datetime.date.max):
            return -1
        return index

    def successor(self, index: int) -> Edition | None:
        """The step that directly follows one, with no beginning or end of the area between."""
        step = self.steps[index + 1] if index + 1 < len(self.steps) else None
        return None if step and self._breaks and self._holds_until(index) != step.date else step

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


class _Plan(NamedTuple):
    topics: tuple[str, ...]
    editions: list[int]
    retired: tuple[str, ...]
    """The topics that a reform has ended since some of the editions."""


@lru_cache(maxsize=512)
def _plans(covers: tuple[Cover, ...]) -> tuple[list[_Plan], dict[str, int]]:
    """The tracks of any area whose statements have these covers, and each topic's among them."""
    groups: dict[tuple[State | None, ...], list[str]] = {}
    for topic in sorted({topic for cover in covers for topic in cover.topics}):
        groups.setdefault(tuple(cover.topics.get(topic) for cover in covers), []).append(topic)
    plans = []
    for states, topics in groups.items():
        speaking = [at for at, state in enumerate(states) if state]
        eras = {covers[at].era for at in speaking}
        retired = [topic for topic in topics if any(retired_by(topic, era) for era in eras)]
        plans.append(_Plan(tuple(topics), speaking, tuple(retired)))
    return plans, {topic: at for at, plan in enumerate(plans) for topic in plan.topics}


class _ByTopic(Mapping[str, Track]):
    """An area's tracks, through an index that all areas with the same covers share."""

    def __init__(self, tracks: list[Track], places: dict[str, int]) -> None:
        self._tracks, self._places = tracks, places

    def __getitem__(self, topic: str) -> Track:
        return self._tracks[self._places[topic]]

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __len__(self) -> int:
        return len(self._places)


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
        self.editions = sorted(editions, key=_date)
        self.dates = sorted({edition.date for edition in editions})
        self.breaks, self._body_of = breaks, body_of
        plans, places = _plans(tuple([edition.cover for edition in self.editions]))
        self.tracks = [
            Track(plan, [self.editions[at] for at in plan.editions], breaks) for plan in plans
        ]
        self.track_of = _ByTopic(self.tracks, places)

    def entries(self, edition: Edition, topic: str) -> Sequence[Entry]:
        return self._body_of(edition.body).get(topic)

    def readings(self, edition: Edition | None, topic: str) -> list[Reading]:
        return [entry.reading for entry in self.entries(edition, topic)] if edition else []

    def differing(self, old: Edition, new: Edition) -> set[str]:
        """The topics that two statements may print differently."""
        if old.body == new.body:
            return set()
        before, after = self._body_of(old.body).entries, self._body_of(new.body).entries
        if len(before) != len(after):
            return {entry.reading.topic for entry in (*before, *after)}
        found: set[str] = set()
        for at in compress(count(), map(is_not, before, after)):
            one, other = before[at], after[at]
            if one.reading is not other.reading:
                found.update((one.reading.topic, other.reading.topic))
        return found

    def editions_until(self, day: datetime.date) -> list[Edition]:
        """The statements up to a day about the area as it then was, oldest first."""
        held = self.editions[: bisect_right(self.editions, day, key=_date)]
        passed = bisect_right(self.breaks, day)
        return [own for own in held if own.date >= self.breaks[passed - 1]] if passed else held

    def has_whole_sheet(self, day: datetime.date) -> bool:
        """Whether a sheet's main table is held for the day, and not only annexes."""
        return any(map(_is_whole, self.editions_until(day)))

    def _track_versions(self, track: Track) -> Iterator[Version]:
        running: dict[Key, tuple[Entry, Edition]] = {}
        runs, topics = track.runs(), set(track.topics)
        for before, run in zip([runs[0], *runs], [*runs, None], strict=True):
            now = {
                entry.reading.key: (entry, run.first)
                for entry in (self._body_of(run.first.body).entries if run else ())
                if run and entry.reading.topic in topics
            }
            for key, (entry, first) in running.items():
                same = key in now and now[key][0].reading.substance == entry.reading.substance
                if run and same and before.leads_into(run, key[0]):
                    now[key] = entry, first
                else:
                    yield Version(entry, first, before.validity(key[0], first.date))
            running = now

    def versions(self) -> Iterator[Version]:
        """Every version of every criterion. A version lasts while its substance stays."""
        for track in self.tracks:
            yield from self._track_versions(track)

    def _prints(self, run: Run, reading: Reading) -> bool:
        for own, _, _ in self.entries(run.first, reading.topic):
            if own.substance == reading.substance and own.key == reading.key:
                return True
        return False

    def _validity_on(self, track: Track, reading: Reading, day: datetime.date) -> Validity:
        """That of the one version that holds on the day, found without following the others."""
        runs, topic = track.runs(), reading.topic
        first = last = bisect_right(runs, day, key=_first_date) - 1
        while (
            first > 0
            and runs[first - 1].leads_into(runs[first], topic)
            and self._prints(runs[first - 1], reading)
        ):
            first -= 1
        while (
            last + 1 < len(runs)
            and runs[last].leads_into(runs[last + 1], topic)
            and self._prints(runs[last + 1], reading)
        ):
            last += 1
        return runs[last].validity(topic, runs[first].first.date)

    def confirmed_through(self, topic: str, valid: Validity) -> datetime.date:
        """The last day on which a source vouches for a version of the topic."""
        return valid.confirmed_through(
            [edition.origin for edition in self.track_of[topic].editions]
        )

    def outdated(self, track: Track, day: datetime.date) -> set[str]:
        """The track's topics whose criteria a reform has overtaken by the day."""
        step = track.step_on(day) if track.retired else None
        if step is None:
            return set()
        return {
            topic
            for topic in track.retired
            if (reform := retired_by(topic, step.cover.era)) and reform.date <= day
            for reading in self.readings(step, topic)
            if self._validity_on(track, reading, day).is_outdated(day)
        }

    def criterion(
        self, reading: Reading, day: datetime.date, doubts: Doubts | None = None
    ) -> Criterion:
        """A reading that is valid on the day, with its source, certainty and doubts."""
        track = self.track_of[reading.topic]
        step = track.steps[track.index_on(day)]
        entry = self._body_of(step.body).entry_of(reading)
        valid = self._validity_on(track, reading, day)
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
