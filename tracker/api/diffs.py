"""Compares areas between dates, and says what could not be compared."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date
from functools import lru_cache, partial
from itertools import pairwise, starmap
from typing import NamedTuple

from tracker.answers import KINDS, Area, Change, Diff, Kind, NotCompared, Remark
from tracker.api.lineage import group_moves, lineage_remarks
from tracker.api.states import AreaView
from tracker.changes.explain import Difference
from tracker.changes.grids import GridDifference, compare_grids, grids_brought
from tracker.changes.interim import grid_interims, sheet_interims
from tracker.changes.sheets import Gap, Outcome, brought, compare, happened
from tracker.changes.windows import DatedTable, Window, window_of
from tracker.language import Phrase, joined
from tracker.scheme import LAYERS, WARNINGS, warning_of
from tracker.store.directory import Directory
from tracker.store.records import Records
from tracker.timeline.sheets import topic_position

_NO_DATA = Phrase("no sheet or annex is held for this area", "この区域の資料は収録されていません")


class Pending(NamedTuple):
    """A change that is cheap to count, sort and filter; `build` adds its sources."""

    kind: Kind
    warnings: tuple[str, ...]
    position: int
    build: Callable[[], Change]


def views_of(records: Records, areas: Sequence[Area]) -> Iterator[AreaView]:
    """A view of each area, read from the store in one go."""
    ids = [area.id for area in areas]
    sheets, grids = records.timelines(ids), records.grid_timelines(ids)
    return (AreaView(records, area, sheets[area.id], grids[area.id]) for area in areas)


def _windows(
    view: AreaView, start: date | None, end: date | None
) -> tuple[Window | None, Window | None]:
    """The dates between which an area's sheets, and its grids, are compared."""
    if start and end:
        return Window(start, end), Window(start, end)
    sheets = [DatedTable(at.date, at.origin.sha256, at.cover.topics) for at in view.sheets.editions]
    grids = [DatedTable(at.date, at.origin.sha256, [at.layer]) for at in view.grids.editions]
    of_sheets = window_of(sheets, start, end)
    return of_sheets, window_of(grids, start, end) or of_sheets


def _sheet_change(view: AreaView, found: Difference, start: date, end: date) -> Change:
    before = view.criterion(found.before, start) if found.before else None
    after = view.criterion(found.after, end) if found.after else None
    return Change(
        view.area,
        found.kind,
        found.effect,
        before,
        after,
        found.detail,
        happened(view.sheets, found, start, end),
    )


def _grid_change(view: AreaView, found: GridDifference, start: date, end: date) -> Change:
    before, after = (
        view.layer_criterion(found.before, start),
        view.layer_criterion(found.after, end, found.warning),
    )
    return Change(
        view.area,
        found.kind,
        found.effect,
        before,
        after,
        found.detail,
        found.happened,
        found.counts,
    )


def _of_sheets(view: AreaView, found: Iterable[Difference], window: Window) -> Iterator[Pending]:
    for difference in found:
        sides = [reading for reading in (difference.after, difference.before) if reading]
        yield Pending(
            difference.kind,
            tuple(side.warning for side in sides),
            topic_position(sides[0].topic)[0],
            partial(_sheet_change, view, difference, *window),
        )


def _of_grids(view: AreaView, found: Iterable[GridDifference], window: Window) -> Iterator[Pending]:
    for layer in found:
        yield Pending(
            layer.kind,
            (layer.warning, LAYERS[layer.before.layer].warnings[0]),
            WARNINGS[layer.warning].position,
            partial(_grid_change, view, layer, *window),
        )


def _in_order(pending: Iterable[Pending]) -> list[Pending]:
    return sorted(pending, key=lambda change: (KINDS.index(change.kind), change.position))


def _net_changes(
    view: AreaView, sheets: Window | None, grids: Window | None
) -> tuple[list[Pending], Outcome]:
    outcome, pending = Outcome(), []
    if sheets:
        outcome = compare(view.sheets, *sheets, view.records.is_shared)
        pending = list(_of_sheets(view, outcome.differences, sheets))
    if grids and view.grids.steps:
        carried = {change.warnings for change in pending if change.kind == "restructured"}
        found = compare_grids(view.grids, *grids, view.records.numbers, outcome)
        pending += [c for c in _of_grids(view, found, grids) if c.warnings not in carried]
    return _in_order(pending), outcome


def _remarks(view: AreaView, sheets: Window | None, grids: Window | None) -> Iterator[Remark]:
    records, area = view.records, view.area
    interims = sheet_interims(view.sheets, *sheets) if sheets else []
    if grids and view.grids.steps:
        interims += grid_interims(view.grids, *grids, records.numbers)
    for found in interims:
        yield Remark(area, found.kind, found.dates, found.detail, found.warning)
    if sheets:
        yield from group_moves(records, area, view.sheets, *sheets)
    if window := sheets or grids:
        yield from lineage_remarks(records, area, *window)


def _gap_names(topics: Collection[str]) -> tuple[str, ...]:
    sheets = sorted((topic for topic in topics if topic not in LAYERS), key=topic_position)
    names = [warning_of(topic).name for topic in sheets] + [
        LAYERS[layer].annex for layer in LAYERS if layer in topics
    ]
    return tuple(dict.fromkeys(names))


@lru_cache(maxsize=256)
def _reason(why: Gap, names: tuple[str, ...], start: date, end: date) -> Phrase:
    en, ja = {
        "nothing_earlier": (
            f"no edition on or before {start} is held",
            f"{start} 以前の版が収録されていません",
        ),
        "nothing_later": (
            f"no edition is held that shows what was valid on {end}",
            f"{end} 時点の基準を示す版が収録されていません",
        ),
        "outdated": (
            "a reform has replaced what is held, and no newer edition shows what was valid then",
            "収録分は制度改正で失効しており、その時点の基準を示す新しい版がありません",
        ),
        "unreadable": ("unreadable in both editions", "どちらの版でも判読できません"),
    }[why]
    return (
        Phrase(f"{', '.join(names)}: {en}", f"{'、'.join(names)}: {ja}")
        if names
        else Phrase(en, ja)
    )


def _files(view: AreaView) -> set[str]:
    return {edition.origin.sha256 for edition in view.sheets.editions} | {
        edition.origin.sha256 for edition in view.grids.editions
    }


def _not_compared(
    view: AreaView, outcome: Outcome, window: Window | None, start: date | None
) -> NotCompared | None:
    if not view.sheets.editions and not view.grids.editions:
        return NotCompared(view.area, _NO_DATA, held=False)
    if window is None:
        if start:
            reason = Phrase(
                f"no edition after {start} is held", f"{start} より後の版が収録されていません"
            )
        elif len(_files(view)) > 1 and len(view.editions) > 1:
            reason = Phrase(
                "no two editions of the same table are held", "同じ表の版が2つ収録されていません"
            )
        else:
            latest = view.editions[-1]
            reason = Phrase(
                f"only one edition is held ({latest})", f"収録されている版は1つ（{latest}）だけです"
            )
        return NotCompared(view.area, reason)
    if outcome.compared and not outcome.gaps:
        return None
    # Unless something of substance was compared, naming each warning would only bury the reason.
    gaps = outcome.gaps or {"nothing_earlier": set()}
    names = {why: _gap_names(topics) if outcome.compared else () for why, topics in gaps.items()}
    reasons = joined((_reason(why, own, *window) for why, own in sorted(names.items())), ja="。")
    return NotCompared(
        view.area, reasons, tuple(dict.fromkeys(name for own in names.values() for name in own))
    )


def _consulted(view: AreaView, sheets: Window | None, grids: Window | None) -> set[str]:
    steps = [track.step_on(day) for track in view.sheets.tracks for day in sheets or [date.max]]
    layers = [
        view.grids.step_on(layer, day) for layer in view.grids.steps for day in grids or [date.max]
    ]
    return {step.origin.sha256 for step in steps if step} | {
        step.origin.sha256 for step in layers if step
    }


def diff_areas(
    records: Records,
    areas: Sequence[Area],
    start: date | None,
    end: date | None,
    keep: Callable[[Pending], bool],
    page: slice,
) -> Diff:
    """The diff of some areas, with the changes that `keep` accepts and `page` takes."""
    pending: list[Pending] = []
    remarks: list[Remark] = []
    sources: set[str] = set()
    gaps, compared, windows, missing = [], [], set(), set[str]()
    for view in views_of(records, areas):
        sheets, grids = _windows(view, start, end)
        found, outcome = _net_changes(view, sheets, grids)
        pending += filter(keep, found)
        remarks += _remarks(view, sheets, grids)
        gap = _not_compared(view, outcome, sheets or grids, start)
        gaps += [gap] if gap else []
        sources |= _consulted(view, sheets, grids)
        if outcome.compared and (gap is None or gap.warnings):
            compared.append(view.area)
            windows |= {window for window in (sheets, grids) if window}
            latest = next(
                (
                    edition
                    for edition in reversed(view.sheets.editions)
                    if sheets and edition.date <= sheets[1] and edition.cover.whole
                ),
                None,
            )
            if latest and sheets and not missing.issuperset(latest.cover.annexes):
                missing |= set(latest.cover.annexes) - view.annexes_held(sheets[1])
    if len(windows) == 1:
        start, end = windows.pop()
    if len(areas) > 1:
        # A changed threshold anywhere matters more than a restructured row in the first area.
        pending.sort(key=lambda change: KINDS.index(change.kind) > KINDS.index("unknown"))
    changes = tuple(change.build() for change in pending[page])
    return Diff(
        start,
        end,
        changes,
        tuple(gaps),
        tuple(compared),
        len(pending),
        tuple(sorted(missing)),
        frozenset(sources),
        remarks=tuple(remarks),
    )


def changes_brought(records: Records, hashes: Collection[str]) -> list[Change]:
    """The changes between the editions in some snapshots and their neighbours."""
    directory = Directory(records)
    sheets, grids = (directory.dates_in(hashes, of_grids) for of_grids in (False, True))
    found: list[Pending] = []
    for view in views_of(records, list(directory.by_id({*sheets, *grids}).values())):
        for window in starmap(Window, pairwise(view.sheets.dates)):
            if not sheets.get(view.area.id, set()).isdisjoint(window):
                differences = brought(view.sheets, *window, records.is_shared)
                found += _in_order(_of_sheets(view, differences, window))
        for window in starmap(Window, pairwise(view.grids.dates)):
            if not grids.get(view.area.id, set()).isdisjoint(window):
                layers = grids_brought(view.grids, *window, records.numbers)
                found += _in_order(_of_grids(view, layers, window))
    return [change.build() for change in found]
