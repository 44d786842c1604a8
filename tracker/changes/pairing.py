"""Matches a topic's old readings with its new ones."""

from collections.abc import Callable, Iterator, Sequence

from tracker.changes.explain import Difference, explain, note_change
from tracker.language import Phrase, joined
from tracker.model import Reading
from tracker.text import look_alike, name_key, one_slip_apart

_UNREADABLE = Phrase("one side is unreadable in its source", "一方が原本で判読できません")
_ADDED = Phrase("a criterion began", "基準が新設されました")
_REMOVED = Phrase("the criterion ended", "基準がなくなりました")


def unknown(old: Reading | None, new: Reading | None) -> Difference:
    return Difference("unknown", None, old, new, _UNREADABLE)


def by_status(old: Reading | None, new: Reading | None) -> list[Difference] | None:
    """The differences that follow from the statuses alone; None if both sides state a criterion."""
    statuses = [reading.status if reading else "none" for reading in (old, new)]
    if statuses[0] == statuses[1] and statuses[0] in ("none", "unreadable"):
        return []
    if "unreadable" in statuses:
        return [unknown(old, new)]
    if statuses[0] == "none":
        return [Difference("added", None, old, new, _ADDED)]
    return [Difference("removed", None, old, new, _REMOVED)] if statuses[1] == "none" else None


def _of_pair(old: Reading, new: Reading) -> Iterator[Difference]:
    settled = by_status(old, new)
    if settled is not None:
        yield from settled
        return
    renaming = Phrase(f"spelling {old.scope} → {new.scope}", f"表記 {old.scope} → {new.scope}")
    renamed = bool(old.scope and new.scope and old.scope != new.scope)
    if (old.substance, old.indicator) != (new.substance, new.indicator):
        difference = explain(old, new)
        yield (
            difference._replace(detail=joined([difference.detail, renaming]))
            if renamed
            else difference
        )
    elif renamed:
        yield Difference("renamed", None, old, new, renaming)
    if note := note_change(old, new):
        yield note


def _same_place(old: Reading, new: Reading) -> bool:
    return old.scope == new.scope


def _respelled(old: Reading, new: Reading) -> bool:
    """A slip of a whole letter counts only with the same value, or it may be another river."""
    if not old.scope or not new.scope or old.indicator != new.indicator:
        return False
    alike = look_alike(old.scope, new.scope) or name_key(old.scope) == name_key(new.scope)
    return alike or (old.substance == new.substance and one_slip_apart(old.scope, new.scope))


_MATCHERS: tuple[Callable[[Reading, Reading], bool], ...] = (
    lambda old, new: old.key == new.key,
    lambda old, new: old.substance == new.substance and _respelled(old, new),
    _respelled,
)


def _take_pairs(
    old: list[Reading], new: list[Reading], match: Callable[[Reading, Reading], bool]
) -> Iterator[tuple[Reading, Reading]]:
    for before in list(old):
        found = [after for after in new if match(before, after)]
        if len(found) == 1 and sum(match(other, found[0]) for other in old) == 1:
            old.remove(before)
            new.remove(found[0])
            yield before, found[0]


def _stands_for_all(readings: list[Reading]) -> Reading | None:
    """A reading without a zone or river that is a dash, a lost cell, or words we cannot split."""
    return next(
        (r for r in readings if r.scope is None and (r.status != "set" or not r.terms)), None
    )


def pair(
    before: Sequence[Reading], after: Sequence[Reading], by_indicator: bool = False
) -> Iterator[Difference]:
    """`by_indicator` says that each indicator is a criterion of its own, not a new duration."""
    old, new = list(before), list(after)
    for match in (*_MATCHERS, *([] if by_indicator else [_same_place])):
        for pair_found in _take_pairs(old, new, match):
            yield from _of_pair(*pair_found)
    for left, others, all_others, flipped in ((old, new, after, False), (new, old, before, True)):
        lost = next((reading for reading in all_others if reading.status == "unreadable"), None)
        counterpart = (
            None
            if by_indicator
            else _stands_for_all(others) or (lost if lost and not lost.scope else None)
        )
        for reading in left:
            if reading is _stands_for_all(left) and others and not by_indicator:
                continue
            sides = (counterpart, reading) if flipped else (reading, counterpart)
            settled = by_status(*sides)
            if settled is None and sides[0] and sides[1]:
                settled = [explain(sides[0], sides[1])._replace(kind="changed", effect=None)]
            yield from settled or []
