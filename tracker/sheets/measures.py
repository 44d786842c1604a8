"""Cells that hold a number for each zone: `陸上 16m/s, 海上 25m/s 雪による視程障害を伴う`."""

import re
from itertools import pairwise
from typing import NamedTuple

from tracker.model import Number
from tracker.scheme import INDICATORS, base_indicator
from tracker.sheets.marks import MARK, marks_in, without_marks
from tracker.text import squeeze, to_number
from tracker.wording import COMPARISON, UNIT, plain_numbers

_VALUE = r"\d{1,6}(?:\.\d{1,6})?"
_NAMED = r"\d{1,2}時間の?(?:降雪の深さ|降雪量|雨量)|平均風速|有義波高|視程|潮位|降雪の深さ"
_MEASURE = re.compile(
    rf"(?:R(?P<hours>\d{{1,2}})=(?P<rain>{_VALUE})(?:mm)?"
    rf"|(?:(?P<named>{_NAMED})[:=が]?)?(?P<value>-?{_VALUE}){MARK}*(?P<unit>{UNIT})"
    r"|(?<![\d.])(?P<dash>-)(?!\d))"
    rf"(?P<marks>{MARK}*)(?P<comparison>{COMPARISON})?{MARK}*"
)
_BARE = re.compile(rf"({_VALUE})({COMPARISON})?")
_CONDITION = re.compile(rf"[,、]?(\(?[^\d]*?伴う\)?{MARK}*)")
_ASIDE = re.compile(rf"(\([^()]*\){MARK}*)")
_JOINERS = re.compile(r"^(?:[,、;/。]|あるいは|又は|または)+|:$")
_ZONE = re.compile(r"(?!約|標高|TP|T\.P)[^\d:。=~.-]{1,40}(?<![でがはにねてをのもとる])")


class Measure(NamedTuple):
    zone: str | None
    indicator: str | None
    value: Number | None
    """None for a dash."""
    unit: str | None
    comparison: str | None
    condition: str
    text: str
    marks: tuple[int, ...]


def is_zone(text: str) -> bool:
    return _ZONE.fullmatch(text) is not None


def is_condition(tokenised: str) -> bool:
    return _CONDITION.fullmatch(squeeze(tokenised)) is not None


def _named(match: re.Match[str], indicator: str | None) -> str | None:
    if match["hours"]:
        return f"{int(match['hours'])}時間雨量"
    named = (match["named"] or "").replace("時間の", "時間").replace("降雪量", "降雪の深さ")
    return indicator if not named or named == base_indicator(indicator or "") else named


def _bare_number(tokenised: str, indicator: str) -> list[Measure] | None:
    text = without_marks(tokenised)
    bare, known = _BARE.fullmatch(text), INDICATORS.get(base_indicator(indicator))
    if not bare or not known or not known.plausible:
        return None
    return [
        Measure(
            None, indicator, to_number(bare[1]), known.unit, bare[2], "", text, marks_in(tokenised)
        )
    ]


def read_measures(tokenised: str, indicator: str | None) -> list[Measure] | None:
    """The cell's numbers by zone, or None if it is not of that form."""
    text = squeeze(plain_numbers(tokenised))
    matches = list(_MEASURE.finditer(text))
    if not matches:
        return _bare_number(text, indicator) if indicator else None
    measures: list[Measure] = []
    gaps = [text[a.end() : b.start()] for a, b in pairwise(matches)]
    lead, zone = text[: matches[0].start()], None
    for match, gap in zip(matches, [*gaps, None], strict=True):
        label = _JOINERS.sub("", without_marks(lead))
        # `12時間降雪の深さ 平地 20cm 山地 50cm` names its indicator once, in front.
        if heading := re.match(rf"({_NAMED}):?(?=.)", label):
            indicator, label = heading[1], label[heading.end() :]
        if label and not is_zone(label):
            return None
        zone = label or zone
        if gap is None:
            condition, next_lead = text[match.end() :], ""
        elif found := _CONDITION.match(gap) or _ASIDE.match(gap):
            condition, next_lead = found[1], gap[found.end() :]
        else:
            condition, next_lead = "", gap
        marks = marks_in(lead + match[0] + condition)
        condition = without_marks(condition).strip(",、。")
        zone_lost_its_value = (
            zone and len(condition) < 9 and is_zone(condition) and not re.search("[(伴]", condition)
        )
        if zone_lost_its_value or re.search(r"\d", condition):
            return None
        number = match["rain"] or match["value"]
        measures.append(
            Measure(
                zone,
                _named(match, indicator),
                to_number(number) if number else None,
                "mm" if match["rain"] else match["unit"],
                match["comparison"],
                condition,
                without_marks(match[0]),
                marks,
            )
        )
        lead = next_lead
    # With no zone before the first number, those further on may follow their numbers instead.
    zones_may_trail = measures[0].zone is None and measures[-1].zone is not None
    if zones_may_trail or len({(measure.zone, measure.indicator) for measure in measures}) < len(
        measures
    ):
        return None
    last = measures[-1].condition
    if is_condition(last) and not any(measure.condition for measure in measures[:-1]):
        return [measure._replace(condition=last) for measure in measures]
    return measures
