"""The texts by which an area can be asked for."""

import re
from collections.abc import Iterable

from tracker.text import name_key
from tracker.timeline.identity import Identity

_KANA_SUFFIXES = {"市": "し", "町": "ちょう|まち", "村": "むら|そん", "区": "く"}
ROMAJI_SUFFIX = re.compile(r"(?:city|town|village|ward|chou?|machi|mura|son|shi|ku)$")


def alias_key(text: str) -> str:
    """Embetsu and Enbetsu are one town."""
    return text if text.isascii() and text.isdigit() else re.sub("m(?=[bpm])", "n", name_key(text))


def _check_digit(municipal: str) -> str:
    remainder = (
        sum(int(digit) * weight for digit, weight in zip(municipal, (6, 5, 4, 3, 2), strict=True))
        % 11
    )
    return str((11 - remainder) % 10)


def aliases(area: Identity, other_names: Iterable[str]) -> dict[str, bool]:
    """Each alias, and whether it is only a short form such as 天塩."""
    names = {area.name, *other_names}
    full = {*names, area.kana or "", area.english or ""}
    short = {name[:-1] for name in names if name[-1] in _KANA_SUFFIXES and len(name) > 1}
    if area.kana and area.name[-1] in _KANA_SUFFIXES:
        short.add(re.sub(f"(?:{_KANA_SUFFIXES[area.name[-1]]})$", "", area.kana))
    if area.english:
        short.add(re.sub(r" (?:City|Town|Village|Ward)$", "", area.english.partition(",")[0]))
    if area.code:
        codes = [area.code, area.code[:5], area.code[:5] + _check_digit(area.code[:5])]
        full.update(codes, (code.removeprefix("0") for code in codes))
    # SQL cannot fold text as `alias_key` does, so the canned queries look for these as typed.
    as_typed = {text.lower() for text in full} | {
        f"{within}/{area.name}" for within in (area.region, area.group) if within
    }
    found = {alias_key(text): True for text in short} | dict.fromkeys(
        [*map(alias_key, full), *as_typed], False
    )
    found.pop("", None)
    return found
