"""Criteria and changes as short texts."""

from collections.abc import Iterable
from datetime import date

from tracker.answers import (
    Area,
    CellCriterion,
    CellRange,
    Change,
    ComparisonRow,
    Criterion,
    Diff,
    GridCell,
    Happened,
    NotCompared,
)
from tracker.dates import japanese
from tracker.language import Language, Phrase, counted, joined, verbatim
from tracker.model import Number
from tracker.presentation import labels
from tracker.scheme import LAYERS, indicator_name


def day(when: date) -> Phrase:
    return Phrase(when.isoformat(), japanese(when))


def both_calendars(when: date) -> Phrase:
    return Phrase(f"{when} ({japanese(when)})", f"{japanese(when)}（{when}）")


def area_name(area: Area) -> Phrase:
    return Phrase(f"{area.name} ({area.english})" if area.english else area.name, area.name)


def measured(indicator: str | None, scope: str | None) -> Phrase:
    """What is measured and where: 平均風速 陸上."""
    return joined(
        [
            *([indicator_name(indicator)] if indicator else []),
            *([verbatim(scope)] if scope else []),
        ],
        ", ",
        " ",
    )


def subject(criterion: Criterion) -> Phrase:
    parts = [verbatim(criterion.warning), measured(criterion.indicator, criterion.scope)]
    return joined((part for part in parts if part.en), " ", " ")


def span(low: Number | None, high: Number | None) -> str:
    return str(low) if low == high else f"{low}–{high}"


def cell_range(cells: CellRange) -> Phrase:
    layer, count = LAYERS[cells.layer], counted(cells.count, "cell")
    if not cells.count:
        return Phrase(
            f"no cell has a value in {cells.annex}", f"{cells.annex}に基準値のある格子はありません"
        )
    if layer.shape == "target":
        return Phrase(f"{count} in {cells.annex}", f"{cells.annex}の{cells.count:,}格子")
    of = {
        "curve": Phrase(" with no rain", "60分雨量0mmのとき "),
        "pair": Phrase(" (runoff index)", "流域雨量指数 "),
    }.get(layer.shape, verbatim(""))
    values = span(cells.min, cells.max)
    return Phrase(
        f"{values}{of.en} over {count} of {cells.annex}",
        f"{of.ja}{values}（{cells.annex}、{cells.count:,}格子）",
    )


def not_held(annexes: Iterable[str]) -> Phrase:
    names = list(annexes)
    return Phrase(
        f"the number is in {', '.join(names)}, which we do not hold",
        f"基準値は{'・'.join(names)}にあり、未収録です",
    )


def printed(criterion: Criterion) -> Phrase:
    """The criterion in the source's words, or its status where it has none."""
    if criterion.status == "none":
        return labels.NONE
    if criterion.status == "unreadable":
        return joined(
            [labels.UNREADABLE, *([verbatim(criterion.text)] if criterion.text else [])], ": ", ": "
        )
    return verbatim(criterion.text)


def annex_facts(criterion: Criterion) -> list[Phrase]:
    """What the annexes behind a criterion say, or that we do not hold them."""
    facts = [cell_range(criterion.cells)] if criterion.cells else []
    if criterion.status == "annex" and criterion.gauges:
        facts.append(verbatim("、".join(criterion.gauges)))
    if criterion.annex_not_held and criterion.cells:
        names = "・".join(criterion.annex_not_held)
        facts.append(
            Phrase(
                f"it applies only in the cells of {names}, which we do not hold",
                f"対象格子（{names}）は未収録です",
            )
        )
    elif criterion.annex_not_held:
        facts.append(not_held(criterion.annex_not_held))
    return facts


def brief(criterion: Criterion) -> Phrase:
    """The criterion in few words: a sentence that points to an annex gives way to its facts."""
    if criterion.status == "set" and criterion.scope and criterion.text.startswith(criterion.scope):
        # The river is named beside it.
        return verbatim(
            "・".join(criterion.gauges) or criterion.text.partition("=")[2] or criterion.text
        )
    if criterion.status != "annex":
        return joined([printed(criterion), *annex_facts(criterion)])
    missing = "・".join(criterion.annex_not_held)
    facts = annex_facts(criterion)[: -1 if missing else None]
    facts += [Phrase(f"{missing} (not held)", f"{missing}（未収録）")] if missing else []
    facts = facts or [verbatim("・".join(criterion.annex))]
    facts += [
        Phrase(f"{term.value}+ cells", f"{term.value}格子以上")
        for term in criterion.terms
        if term.quantity == "格子数"
    ]
    if hours := [
        term.value for term in criterion.terms if term.quantity.startswith("リードタイム")
    ]:
        facts.append(
            Phrase(f"{span(hours[0], hours[-1])} h ahead", f"{span(hours[0], hours[-1])}時間前")
        )
    return joined(facts)


def kind(change: Change) -> Phrase:
    name, effect = (
        labels.KINDS[change.kind],
        labels.EFFECTS[change.effect] if change.effect else None,
    )
    return Phrase(f"{name.en} ({effect.en})", f"{name.ja}（{effect.ja}）") if effect else name


def when(happened: Happened) -> Phrase:
    if happened.after is None:
        return Phrase(f"by {happened.by}", f"{happened.by} まで")
    return Phrase(
        f"after {happened.after}, by {happened.by}",
        f"{happened.after} より後、{happened.by} まで",
    )


def period(diff: Diff) -> Phrase:
    if diff.start and diff.end:
        return joined([day(diff.start), day(diff.end)], " → ", " → ")
    if diff.start:
        return Phrase(
            f"{diff.start} → each area's latest edition",
            f"{japanese(diff.start)} → 各区域の最新の版",
        )
    if diff.end:
        return Phrase(
            f"each area's last two editions up to {diff.end}",
            f"{japanese(diff.end)}以前の、各区域の直近2版",
        )
    return Phrase("each area's last two editions", "各区域の直近2版")


def unseen_annexes(diff: Diff) -> Phrase | None:
    if not diff.annex_not_held:
        return None
    return Phrase(
        f"The numbers in {', '.join(diff.annex_not_held)} were not compared where we do not hold those annexes.",
        f"{'、'.join(diff.annex_not_held)}の基準値は、別紙を収録していない区域では比較していません。",
    )


def by_reason(entries: Iterable[NotCompared], language: Language) -> dict[str, list[Area]]:
    groups: dict[str, list[Area]] = {}
    for entry in entries:
        groups.setdefault(entry.explanation.say(language), []).append(entry.area)
    return groups


def compared_cells(row: ComparisonRow) -> list[Phrase]:
    """Each area's text in a row of a comparison. One that a reform has replaced says so."""
    texts = []
    for criterion, unknown in zip(row.criteria, row.unknown, strict=True):
        if criterion is None:
            texts.append(labels.UNKNOWN if unknown else verbatim("—"))
        elif criterion.certainty == "outdated":
            text, certainty = brief(criterion), labels.CERTAINTIES["outdated"]
            texts.append(Phrase(f"{text.en} ({certainty.en})", f"{text.ja}（{certainty.ja}）"))
        else:
            texts.append(brief(criterion))
    return texts


def cell_value(criterion: CellCriterion) -> Phrase:
    """A cell's value, and for level 4 rain whether the warning is issued there at all."""
    if criterion.applies or criterion.status == "none":
        return printed(criterion)
    if criterion.applies is None:
        caveat = Phrase("unknown whether level 4 applies here", "対象格子かどうかは不明")
    else:
        caveat = Phrase("level 4 is not issued for this cell", "この格子は発表の対象外")
    return Phrase(f"{criterion.text} ({caveat.en})", f"{criterion.text}（{caveat.ja}）")


def headline(cell: GridCell) -> str:
    if LAYERS[cell.layer].shape == "target":
        return "—" if cell.kind == "removed" else "○"
    return "—" if cell.value is None else str(cell.value)
