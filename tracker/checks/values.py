"""Values that are unreadable, implausible, or out of order between ranks."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from tracker.answers import Area, Finding
from tracker.language import Phrase
from tracker.model import Key
from tracker.scheme import INDICATORS, WARNINGS, base_indicator, higher_is_sooner
from tracker.timeline.sheets import Timeline, Version, reform_between

# The advisories of wind go by other names than their warnings.
_WARNING_HAZARD = {"強風": "暴風", "風雪": "暴風雪"}
_JUMP = 2


def _finding(check: str, area: Area, version: Version, en: str, ja: str) -> Finding:
    name, source = (
        version.entry.reading.name,
        version.edition.origin.source(version.entry.line, version.entry.part),
    )
    return Finding(
        check, area, version.edition.date, Phrase(f"{name}: {en}", f"{name}: {ja}"), source
    )


def _of_version(area: Area, version: Version) -> Iterator[Finding]:
    reading = version.entry.reading
    if reading.status == "unreadable":
        quoted = f" “{reading.text}”" if reading.text else ""
        yield _finding(
            "unreadable",
            area,
            version,
            f"the cell is unreadable{quoted}",
            f"セルを判読できません{quoted}",
        )
    known = INDICATORS.get(base_indicator(reading.indicator or ""))
    if known and known.plausible and reading.status == "set" and not reading.terms:
        yield _finding(
            "not_a_number",
            area,
            version,
            f"“{reading.text}” is kept as text",
            f"「{reading.text}」は数値にできず、文のまま保持しています",
        )
    for term in reading.terms if reading.status == "set" else ():
        known = INDICATORS.get(base_indicator(term.quantity))
        low, high = (
            known.plausible
            if known and known.plausible
            else (0, 100)
            if term.unit == "%"
            else (-60, 2000)
        )
        if not low <= term.value <= high or (
            known and reading.indicator and term.unit != known.unit
        ):
            amount = f"{term.value}{term.unit or ''}"
            usual = f"{low}–{high}{(known.unit if known else term.unit) or ''}"
            yield _finding(
                "implausible",
                area,
                version,
                f"{amount} is outside the usual {usual}",
                f"{amount} は通常の範囲（{usual}）の外です",
            )


def _jumps(area: Area, versions: list[Version]) -> Iterator[Finding]:
    by_key: dict[Key, list[Version]] = {}
    for version in sorted(versions, key=lambda version: version.validity.start):
        by_key.setdefault(version.entry.reading.key, []).append(version)
    for own in by_key.values():
        for earlier, later in pairwise(own):
            old, new = earlier.entry.reading, later.entry.reading
            if (
                old.value is None
                or new.value is None
                or old.unit == "℃"
                or reform_between(old.topic, earlier.edition, later.edition)
            ):
                continue
            if (
                max(old.value, new.value) >= _JUMP * min(old.value, new.value)
                and old.value != new.value
            ):
                yield _finding(
                    "jump",
                    area,
                    later,
                    f"jumped from {old.value} to {new.value}",
                    f"{old.value} から {new.value} へ大きく変わっています",
                )


def _inversions(area: Area, versions: list[Version]) -> Iterator[Finding]:
    ranked: dict[tuple[object, ...], dict[str, list[Version]]] = {}
    for version in versions:
        reading, warning = version.entry.reading, WARNINGS[version.entry.reading.warning]
        if reading.status == "set" and reading.terms and reading.indicator:
            key = (
                _WARNING_HAZARD.get(warning.hazard, warning.hazard),
                reading.indicator,
                reading.scope,
            )
            ranked.setdefault(key, {}).setdefault(warning.rank, []).append(version)
    for ranks in ranked.values():
        for advisory in ranks.get("注意報", ()):
            for warned in ranks.get("警報", ()):
                start = max(advisory.validity.start, warned.validity.start)
                low, high = advisory.entry.reading, warned.entry.reading
                overlap = start < min(
                    advisory.validity.end or date.max, warned.validity.end or date.max
                )
                steps = [
                    (a.value - w.value) * (-1 if higher_is_sooner(a) else 1)
                    for a, w in zip(low.terms, high.terms, strict=False)
                ]
                if overlap and min(steps) >= 0 and max(steps) > 0:
                    en = f"{low.text} is harder to reach than {high.warning}'s {high.text}"
                    yield _finding(
                        "advisory_stricter",
                        area,
                        advisory,
                        en,
                        f"{low.text} は{high.warning}の {high.text} より厳しい値です",
                    )


def value_findings(area: Area, timeline: Timeline) -> Iterator[Finding]:
    versions = list(timeline.versions())
    for version in versions:
        yield from _of_version(area, version)
    yield from _jumps(area, versions)
    yield from _inversions(area, versions)
