"""Gathers what `tracker check` lists."""

from collections.abc import Iterator
from itertools import pairwise

from tracker.answers import Finding
from tracker.api.diffs import views_of
from tracker.api.states import AreaView
from tracker.checks import sheet_findings
from tracker.language import Phrase
from tracker.model import mesh_and_river
from tracker.store.directory import Directory
from tracker.store.records import Records
from tracker.store.register import Register

_RISING_LAYERS = (
    ("soil-advisory", "soil-warning"),
    ("surface-2", "surface-3", "surface-4", "surface-5"),
    ("runoff-2", "runoff-3", "runoff-4", "runoff-5"),
    ("landslide-2", "landslide-4", "landslide-5"),
)
_ORDER = ("advisory_stricter", "implausible", "jump", "unloaded", "missing_area", "unreadable")


def _grid_findings(view: AreaView) -> Iterator[Finding]:
    """Cells in which a lower level needs a higher value than the level above it."""
    for lower, higher in (pair for layers in _RISING_LAYERS for pair in pairwise(layers)):
        for step in view.grids.steps.get(lower, ()):
            above = view.grids.step_on(higher, step.date)
            if above is None:
                continue
            low, high = view.grids.valued_cells(step), view.grids.valued_cells(above)
            numbers = view.records.headlines([*low.values(), *high.values()])
            wrong = [
                key
                for key in low
                if key in high and (numbers[low[key]] or 0) > (numbers[high[key]] or float("inf"))
            ]
            if wrong:
                key = wrong[0]
                example = f"{mesh_and_river(key)[0]}: {numbers[low[key]]} > {numbers[high[key]]}"
                said = Phrase(
                    f"{lower} exceeds {higher} in {len(wrong)} cell(s), such as {example}",
                    f"{len(wrong)}格子で {lower} が {higher} を上回っています（例 {example}）",
                )
                yield Finding(
                    "advisory_stricter",
                    view.area,
                    step.date,
                    said,
                    step.origin.source(view.grids.line_of(step, key) or 0, step.part),
                )


def findings(records: Records) -> list[Finding]:
    views, register = list(views_of(records, Directory(records).held())), Register(records)
    found = list(sheet_findings({view.area: view.sheets for view in views}))
    found += [finding for view in views for finding in _grid_findings(view)]
    for file, reason in register.unloaded():
        found.append(
            Finding(
                "unloaded",
                None,
                None,
                Phrase(
                    f"{file} is kept but not loaded: {reason.en}",
                    f"{file} は保存のみで、読み込んでいません: {reason.ja}",
                ),
                None,
            )
        )
    names = {sha256: source.file for sha256, source in register.held().sources.items()}
    for lost in register.replacements():
        if lost.why == "capture":
            said = lost.notice(names[lost.winner], names[lost.loser])
            found.append(Finding("superseded", None, None, said, None))
    corrections = " ".join(register.corrections())
    for file, errata in register.errata().items():
        for erratum in (erratum for erratum in errata if erratum.summary not in corrections):
            said = Phrase(
                f"{file}: “{erratum.printed}” corrects nothing that is loaded",
                f"{file}: 「{erratum.printed}」の訂正は、どの資料にも当たりません",
            )
            found.append(Finding("unused_erratum", None, None, said, None))
    return sorted(
        found,
        key=lambda finding: _ORDER.index(finding.check) if finding.check in _ORDER else len(_ORDER),
    )
