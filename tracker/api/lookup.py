"""From what people type to areas and dates."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from difflib import get_close_matches
from typing import NamedTuple

from tracker.answers import Area
from tracker.dates import parse_date, parse_year, today
from tracker.errors import AmbiguousAreaError, DateError, UnknownAreaError
from tracker.language import Phrase
from tracker.store.aliases import ROMAJI_SUFFIX, alias_key
from tracker.store.directory import Directory
from tracker.store.records import Records
from tracker.text import printable, tidy

When = str | date | None
_SUGGESTIONS = 5


class Day(NamedTuple):
    date: date
    note: Phrase | None = None
    """Which day a year was taken to mean."""


def day_meant(records: Records, when: When, areas: Sequence[Area] | None = None) -> Day:
    if isinstance(when, datetime):
        return Day(when.date())
    if not isinstance(when, str):
        return Day(when or today())
    year = parse_year(when)
    if year is None:
        return Day(parse_date(when))
    if year < 1800:
        raise DateError(f"{when} is not a year that we can hold", f"{when} は扱えない年です")
    if found := Directory(records).latest_date_in(
        year, None if areas is None else [area.id for area in areas]
    ):
        return Day(
            found,
            Phrase(
                f"{when} means {found}, the latest edition of that year",
                f"{when} はその年の最新の版 {found} として扱います",
            ),
        )
    last = today() if year == today().year else date(year, 12, 31)
    return Day(
        last,
        Phrase(
            f"no edition of {when} is held, so it is taken to mean {last}",
            f"{when} の版はないため、{last} として扱います",
        ),
    )


def _place_keys(area: Area) -> set[str]:
    places = {place for place in (area.region, area.district, area.group) if place}
    places |= {
        re.sub(r"(?:[都府県]|地方)(?:\(.*\))?$", "", area.region or ""),
        re.sub(r"\(.*\)$", "", area.region or ""),
    }
    if (area.code or "").startswith("01"):
        places.add("北海道")
    return {alias_key(place) for place in places if place}


class Lookup:
    def __init__(self, records: Records) -> None:
        self._directory = Directory(records)

    def _named(self, text: str, short: bool) -> list[Area]:
        within, _, name = text.rpartition("/")
        key = alias_key(name)
        found = self._directory.by_alias(key, short)
        if not found and short and key.isascii():
            found = self._directory.by_alias(ROMAJI_SUFFIX.sub("", key), short)
        if (
            not found
            and not within
            and (joined := re.fullmatch(r"(北海道|..+?[都府県]) ?(..+)", text))
        ):
            return self._named(f"{joined[1]}/{joined[2]}", short)
        places = {alias_key(place) for place in within.split("/") if place}
        return [area for area in found if places <= _place_keys(area)] if places else found

    def _in_place(self, text: str) -> list[Area]:
        places = {alias_key(place) for place in text.split("/")}
        found = [area for area in self._directory.all() if places <= _place_keys(area)]
        regions = list(dict.fromkeys(area.region for area in found if area.region))
        if (
            len(regions) > 1
            and not any(alias_key(region).startswith(alias_key(text)) for region in regions)
            and text != "北海道"
        ):
            raise _ambiguous(text, [f"{region}/{text}" for region in regions])
        return found

    def _unknown(self, text: str) -> UnknownAreaError:
        key = alias_key(text.rpartition("/")[2])[:60]
        spellings = dict(self._directory.spellings())
        close = [
            spellings[spelling]
            for spelling in get_close_matches(key, spellings, n=2 * _SUGGESTIONS, cutoff=0.55)
        ]
        by_id = self._directory.by_id(close)
        near = [
            *(self._directory.containing(key) if key else []),
            *(by_id[area_id] for area_id in close),
        ]
        labels = list(dict.fromkeys(area.label for area in near))[:_SUGGESTIONS]
        return UnknownAreaError(
            f"unknown area “{text}”; "
            + (
                f"did you mean {', '.join(labels)}?"
                if labels
                else "`tracker areas` lists those held"
            ),
            f"「{text}」という区域はありません。"
            + (f"候補: {'、'.join(labels)}" if labels else "`tracker areas` で一覧できます"),
            labels,
        )

    def _one(self, text: str, found: list[Area]) -> Area:
        if len(found) > 1:
            labels = [area.label for area in found]
            raise _ambiguous(
                text, labels if len(set(labels)) == len(labels) else [area.handle for area in found]
            )
        if not found:
            raise self._unknown(text)
        return found[0]

    def area(self, typed: str | Area) -> Area:
        text = _text_of(typed)
        return self._one(text, self._named(text, short=False) or self._named(text, short=True))

    def areas(self, typed: str | Area) -> list[Area]:
        """One area, or all of a group, a district or a region."""
        text = _text_of(typed)
        if exact := self._named(text, short=False):
            return [self._one(text, exact)]
        return self._in_place(text) or [self._one(text, self._named(text, short=True))]

    def search(self, typed: str) -> list[Area]:
        """The best matches first."""
        text, key = _text_of(typed), alias_key(_text_of(typed))
        if not key:
            return []
        in_place = [
            area
            for area in self._directory.all()
            if any(key in place for place in _place_keys(area))
        ]
        found = [
            *self._named(text, short=False),
            *self._named(text, short=True),
            *self._directory.containing(key),
            *in_place,
        ]
        return list({area.id: area for area in found}.values())


def _text_of(typed: str | Area) -> str:
    return typed.handle if isinstance(typed, Area) else tidy(printable(" ".join(typed.split())))


def _ambiguous(text: str, candidates: list[str]) -> AmbiguousAreaError:
    return AmbiguousAreaError(
        f"“{text}” is ambiguous; say which: {', '.join(candidates)}",
        f"「{text}」は複数あります。次から指定してください: {'、'.join(candidates)}",
        candidates,
    )
