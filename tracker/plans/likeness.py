"""What a retyped criterion may leave out or say otherwise, without being another criterion."""

import re
from collections import Counter
from collections.abc import Sequence

from tracker.changes.explain import Difference
from tracker.language import Phrase
from tracker.model import Reading
from tracker.scheme import base_indicator
from tracker.wording import figures

_IN_ANNEX = Phrase(
    "one side gives a value where the other points to an annex",
    "一方は値を記載し、他方は別紙を参照しています",
)
_BLANK = Phrase("blank or unreadable in the document", "文書では空欄か、判読できません")
_LOST = Phrase(
    "unreadable in JMA's sheet as we hold it", "収録している気象庁の資料で判読できません"
)
_NO_NUMBERS = Phrase(
    "the document describes it without numbers", "文書には数値のない説明しかありません"
)
_OTHER_ZONES = Phrase(
    "the numbers agree, but the document divides the area otherwise; check by eye",
    "数値は一致しますが、区域の分け方が異なります。目視で確認してください",
)
OTHER_WORDS = Phrase(
    "the same numbers in other words; check by eye",
    "数値は同じですが、表現が異なります。目視で確認してください",
)
_REWORDED = Phrase("other words, the same numbers", "数値は同じで、表現が異なります")


def completed(own: Reading, held: Sequence[Reading]) -> Reading:
    """The document's reading, with the duration and the footnote that it leaves to JMA's sheet."""
    same = next((other for other in held if other.scope == own.scope), held[0])
    if own.indicator and base_indicator(same.indicator or "") == own.indicator:
        terms = tuple(
            term._replace(quantity=same.indicator or "") if term.quantity == own.indicator else term
            for term in own.terms
        )
        own = own._replace(indicator=same.indicator, terms=terms)
    return own if own.note else own._replace(note=same.note)


def _zones(readings: Sequence[Reading]) -> set[str | None]:
    return {reading.scope for reading in readings if reading.unit}


def obstacle(own: Sequence[Reading], held: Sequence[Reading]) -> Phrase | None:
    """Why a topic's two sides cannot be compared, if they cannot."""
    own_statuses, held_statuses = ({reading.status for reading in side} for side in (own, held))
    if held_statuses == {"unreadable"}:
        return _LOST
    if "unreadable" in own_statuses:
        return _BLANK
    if {"annex", "set"} <= own_statuses ^ held_statuses:
        return _IN_ANNEX
    has_numbers = [any(re.search(r"\d", reading.text) for reading in side) for side in (own, held)]
    if "set" in own_statuses and has_numbers == [False, True]:
        return _NO_NUMBERS
    values = [{reading.value for reading in side} for side in (own, held)]
    if _zones(own) - _zones(held) and _zones(held) - _zones(own) and values[0] <= values[1]:
        return _OTHER_ZONES
    return None


def _numbers(words: Sequence[str]) -> Counter[str]:
    return Counter(
        number
        for word in words
        if not word.startswith("レベル")
        for number in re.findall(r"-?[\d.]+", word)
    )


def _is_within(shorter: Sequence[str], longer: Sequence[str]) -> bool:
    rest = iter(longer)
    return all(word in rest for word in shorter)


def tempered(difference: Difference) -> Difference | None:
    """The difference as it stands, unless only words were added, dropped or moved.

    Then it is a rewording, or None where the order changed and a person must judge.
    """
    old, new = difference.before, difference.after
    if (
        difference.kind != "changed"
        or not old
        or not new
        or difference.effect
        or old.gauges
        or old.indicator != new.indicator
    ):
        return difference
    shorter, longer = sorted((figures(old.text), figures(new.text)), key=len)
    if _numbers(shorter) != _numbers(longer):
        return difference
    if _is_within(shorter, longer):
        return difference._replace(kind="reworded", detail=_REWORDED)
    opposites = ("以上", "以下", "未満", "超", "高い", "低い")
    swapped = [pair for pair in zip(shorter, longer, strict=False) if pair[0] != pair[1]]
    is_in_step = len(shorter) == len(longer)
    if is_in_step and all(
        (a in opposites and b in opposites) or (_numbers([a]) and _numbers([b])) for a, b in swapped
    ):
        return difference
    return None
