"""Which area each name in the sources means, given all the names and area lists that are loaded."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tracker.model import AreaName, ListedArea
from tracker.text import name_key


class Identity(NamedTuple):
    key: str
    """The code, or the name within its region or group."""
    code: str | None
    name: str
    kana: str | None
    english: str | None
    group: str | None
    district: str | None
    region: str | None


def _key(text: str | None) -> str:
    return name_key(text or "")


def _same_region(named: AreaName, region: str | None) -> bool:
    """鹿児島県's sheets cover both 鹿児島県(奄美地方除く) and 奄美地方."""
    return (
        _key(named.region) == _key(region)
        or (region or "").startswith(f"{named.region}(")
        or _key(named.district) == _key(region)
    )


class _Gazetteer:
    def __init__(self, listed: Sequence[ListedArea]) -> None:
        self._by_name: dict[str, list[ListedArea]] = {}
        self._by_part: dict[str, list[ListedArea]] = {}
        for area in listed:
            self._by_name.setdefault(_key(area.name), []).append(area)
            # A sheet prints 天売焼尻 for 羽幌町天売焼尻.
            if part := re.match(r".+?[市町村](..+)", area.name):
                self._by_part.setdefault(_key(part[1]), []).append(area)

    def code_of(self, named: AreaName) -> str | None:
        for index in (self._by_name, self._by_part):
            candidates = index.get(_key(named.name), ())
            if named.region:
                candidates = [area for area in candidates if _same_region(named, area.region)]
            in_group = {area.code for area in candidates if _key(area.group) == _key(named.group)}
            codes = in_group or ({area.code for area in candidates} if named.region else set())
            if len(codes) == 1:
                return codes.pop()
        return None


def _keys(names: Sequence[AreaName], listed: Sequence[ListedArea]) -> dict[AreaName, str]:
    gazetteer = _Gazetteer(listed)
    keys: dict[AreaName, str] = {}
    by_group: dict[tuple[str, str], set[str]] = {}
    for named in names:
        code = named.code or gazetteer.code_of(named)
        if code or named.region:
            keys[named] = code or f"{_key(named.region)}/{_key(named.name)}"
            by_group.setdefault((_key(named.group), _key(named.name)), set()).add(keys[named])
    for named in names:
        if named not in keys:
            found = by_group.get((_key(named.group), _key(named.name)), set())
            keys[named] = (
                next(iter(found)) if len(found) == 1 else f"/{_key(named.group)}/{_key(named.name)}"
            )
    return keys


def _first(values: Iterable[str | None]) -> str | None:
    return next(filter(None, values), None)


def identify(names: Sequence[AreaName], listed: Sequence[ListedArea]) -> dict[AreaName, Identity]:
    """Each name's area. Earlier items of either list give the area's spelling and place."""
    keys = _keys(names, listed)
    by_code = {area.code: area for area in reversed(listed)}
    namings: dict[str, list[AreaName]] = {}
    for named in names:
        namings.setdefault(keys[named], []).append(named)
    identities = {}
    for key, own in namings.items():
        if key in by_code:
            identities[key] = Identity(key, *by_code[key])
        else:
            code, name, group, district, region = (
                own[0] if len(own) == 1 else map(_first, zip(*own, strict=True))
            )
            identities[key] = Identity(key, code, name or key, None, None, group, district, region)
    return {named: identities[keys[named]] for named in names}
