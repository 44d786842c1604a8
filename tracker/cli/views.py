"""Answers as text for a terminal."""

from collections.abc import Iterable, Sequence
from itertools import groupby

from tracker.answers import (
    Answer,
    Area,
    AreaListing,
    CellAnswer,
    Change,
    Comparison,
    Criterion,
    Diff,
    Finding,
    GridCell,
    History,
    Snapshot,
    Source,
)
from tracker.cli.table import page_width, paragraph, table
from tracker.language import Language, Phrase, counted
from tracker.presentation import describe, labels
from tracker.presentation.summary import summary
from tracker.scheme import LAYERS, WARNINGS

_NAMES_SHOWN = 40
_LINE = Phrase("Line", "行")
_CRITERIA_HEADER = labels.WARNING, labels.INDICATOR, labels.CRITERION, labels.CERTAINTY, _LINE


class Terminal:
    def __init__(self, language: Language) -> None:
        self._language = language
        self._files: dict[str, str] = {}
        self._notes: dict[str, int] = {}

    def say(self, *phrases: Phrase | None) -> list[str]:
        return [
            line for phrase in phrases if phrase for line in paragraph(phrase.say(self._language))
        ]

    def table(
        self,
        header: Sequence[Phrase],
        rows: Iterable[Sequence[Phrase | str]],
        rigid: Sequence[int] = (),
    ) -> list[str]:
        texts = [
            [cell if isinstance(cell, str) else cell.say(self._language) for cell in row]
            for row in rows
        ]
        return (
            ["", *table([name.say(self._language) for name in header], texts, rigid)]
            if texts
            else []
        )

    def _title(self, area: Area, rest: Phrase) -> Phrase:
        name, place = (
            describe.area_name(area),
            " ".join(filter(None, [area.region or area.group, area.code])),
        )
        return Phrase(f"{name.en} {place}\n{rest.en}", f"{name.ja} {place}\n{rest.ja}")

    def _source(self, source: Source) -> str:
        """A letter for the file, explained under the table, and the line."""
        file = source.place.say(self._language).rpartition(", " if self._language == "en" else " ")[
            0
        ]
        count = len(self._files)
        return f"{self._files.setdefault(file, chr(ord('A') + count % 26) + str(count // 26 or ''))}:{source.line}"

    def _value(self, criterion: Criterion) -> str:
        correction = (
            criterion.correction
            and f"{labels.CORRECTED.say(self._language)}: {criterion.correction}"
        )
        marks = [
            f"*{self._notes.setdefault(note, len(self._notes) + 1)}"
            for note in (criterion.note, correction)
            if note
        ]
        return " ".join([describe.brief(criterion).say(self._language), *marks])

    def _measured(self, criterion: Criterion) -> str:
        """In English it also names the hazard, since the warning keeps its official name."""
        text = describe.measured(criterion.indicator, criterion.scope).say(self._language)
        return text or (
            WARNINGS[criterion.warning]
            .english.rsplit(" ", 1 + (criterion.rank == "特別警報"))[0]
            .lower()
            if self._language == "en"
            else ""
        )

    def _footer(self, criteria: Iterable[Criterion] = ()) -> list[str]:
        lines = [f"*{number} {note}" for note, number in self._notes.items()]
        lines += [f"{letter}: {file}" for file, letter in self._files.items()]
        used = {criterion.certainty for criterion in criteria} - {"confirmed"}
        lines += [
            f"{labels.CERTAINTIES[name].say(self._language)}: {labels.CERTAINTY_MEANINGS[name].say(self._language)}"
            for name in sorted(used)
        ]
        return ["", *(line for text in lines for line in paragraph(text, "   "))] if lines else []

    def _criteria(self, valued: Iterable[tuple[Criterion, Phrase | str]]) -> list[str]:
        rows = [
            (
                c.warning,
                self._measured(c),
                value,
                labels.CERTAINTIES[c.certainty],
                self._source(c.source),
            )
            for c, value in valued
        ]
        return self.table(_CRITERIA_HEADER, rows, rigid=(0, 3, 4))

    def answer(self, answer: Answer) -> list[str]:
        day = describe.both_calendars(answer.date)
        lines = self.say(
            self._title(answer.area, Phrase(f"Valid on {day.en}", f"{day.ja}の基準")),
            answer.date_note,
            labels.COVERAGES[answer.coverage],
        )
        criteria = [*answer.criteria, *answer.grids]
        lines += self._criteria((c, self._value(c)) for c in criteria)
        lines += self._footer(criteria)
        if answer.coverage == "partial":
            lines += [
                "",
                *self.say(
                    Phrase(
                        f"Unknown (no sheet held): {', '.join(answer.unknown)}",
                        f"不明（一覧表を未収録）: {'、'.join(answer.unknown)}",
                    )
                ),
            ]
        return lines

    def cell(self, answer: CellAnswer) -> list[str]:
        day = describe.both_calendars(answer.date)
        lines = self.say(
            Phrase(f"Cell {answer.mesh} on {day.en}", f"格子 {answer.mesh} {day.ja}の基準"),
            answer.date_note,
        )
        if not answer.criteria:
            return lines + self.say(labels.CELL_UNKNOWN)
        for area, own in groupby(answer.criteria, key=lambda criterion: criterion.area):
            rows = self._criteria((c, describe.cell_value(c)) for c in own)
            lines += ["", *paragraph(area.label), *rows[1:]]
        return lines + self._footer(answer.criteria)

    def history(self, history: History) -> list[str]:
        editions = ", ".join(map(str, history.editions)) or "—"
        lines = self.say(
            self._title(
                history.area, Phrase(f"Editions: {editions}", f"収録している版: {editions}")
            )
        )
        if not history.criteria:
            return lines + self.say(
                Phrase(
                    "Unknown: no edition that we hold speaks of it.",
                    "不明です。収録している版に記載がありません。",
                )
            )
        rows = []
        for c in history.criteria:
            still = (
                Phrase(f"(outdated from {c.outdated_from})", f"（{c.outdated_from} から旧制度）")
                if c.outdated_from
                else None
            )
            until = [str(c.last_day or "")] if c.last_day or not still else []
            rows.append(
                (
                    f"{c.warning}\n{self._measured(c)}".strip(),
                    self._value(c),
                    str(c.valid_from),
                    "\n".join(until + ([still.say(self._language)] if still else [])),
                    self._source(c.source),
                )
            )
        header = (
            labels.WARNING,
            labels.CRITERION,
            Phrase("From", "開始"),
            Phrase("Last day", "最終日"),
            _LINE,
        )
        caveat = Phrase(
            "Dates are those of the editions held; a change may have come earlier.",
            "日付は収録している版のものです。実際の変更はそれより前の場合があります。",
        )
        return lines + self.table(header, rows, rigid=(2, 4)) + self._footer() + self.say(caveat)

    def _change_row(self, change: Change) -> list[Phrase | str]:
        old, new = change.before, change.after
        first = old or change.subject
        before, after = (
            describe.brief(side).say(self._language) if side else "—" for side in (old, new)
        )
        if change.kind == "note" and old and new:
            before, after = (f"※{side.note}" if side.note else "—" for side in (old, new))
        elif (
            new
            and old
            and (new.warning, new.indicator) != (old.warning, old.indicator)
            and change.kind == "restructured"
        ):
            after = f"{new.warning if new.warning != old.warning else new.indicator}\n{after}"
        elif change.kind in ("changed", "renamed") or change.cells:
            after += f"\n[{change.explanation.say(self._language)}]"
        kind = "\n".join(
            phrase.say(self._language)
            for phrase in [
                labels.KINDS[change.kind],
                *([labels.EFFECTS[change.effect]] if change.effect else []),
            ]
        )
        return [kind, f"{first.warning}\n{self._measured(first)}".strip(), before, after]

    def changes(self, changes: Sequence[Change], by_edition: bool = False) -> list[str]:
        lines = []
        for (area, _), group in groupby(
            changes, key=lambda change: (change.area, change.happened.by if by_edition else None)
        ):
            own = list(group)
            days = sorted({change.happened.by for change in own})
            by = Phrase(
                f"by {', '.join(map(str, days))}", f"{'、'.join(map(str, days))} までの変更"
            )
            header = labels.CHANGE, labels.WARNING, labels.BEFORE, labels.AFTER
            lines += [
                "",
                *paragraph(f"{area.label} ({by.say(self._language)})"),
                *self.table(header, map(self._change_row, own), rigid=(0,))[1:],
            ]
        return lines

    def diff(self, diff: Diff) -> list[str]:
        period, count = describe.period(diff), counted(diff.total, "change")
        title = Phrase(
            f"{diff.subject or 'All areas'}: {period.en}",
            f"{diff.subject or '全区域'}: {period.ja}",
        )
        tally = Phrase(
            f"{count} in {counted(len(diff.compared), 'area')} compared.",
            f"{len(diff.compared)}区域を比較し、変更は{diff.total}件です。",
        )
        lines = self.say(
            title, *diff.date_notes, summary(diff), tally if diff.changes else None
        ) + self.changes(diff.changes)
        if diff.not_compared:
            lines += ["", *self.say(labels.NOT_COMPARED)]
        for reason, areas in describe.by_reason(diff.not_compared, self._language).items():
            more = (
                f" … (+{len(areas) - _NAMES_SHOWN}; --format json)"
                if len(areas) > _NAMES_SHOWN
                else ""
            )
            lines += paragraph(
                f"- {'、'.join(area.name for area in areas[:_NAMES_SHOWN])}{more}: {reason}", "  "
            )
        unseen = describe.unseen_annexes(diff)
        return lines + (["", *self.say(unseen)] if unseen else [])

    def changed_cells(self, found: Sequence[tuple[Area, Sequence[GridCell]]]) -> list[str]:
        header = (
            labels.AREA,
            Phrase("Cell", "格子"),
            labels.WARNING,
            labels.CHANGE,
            labels.BEFORE,
            labels.AFTER,
            Phrase("Move", "最大差"),
        )
        rows: list[tuple[Phrase | str, ...]] = [
            (
                area.name,
                f"{c.mesh}\n{c.river_name or c.river or ''}".strip(),
                LAYERS[c.layer].title,
                labels.KINDS[c.kind],
                *("—" if n is None else str(n) for n in (c.before, c.value)),
                f"{c.move:+}" if c.move else "",
            )
            for area, cells in found
            for c in cells
            if c.kind
        ]
        return self.table(header, rows, rigid=(1, 3))[1:] or self.say(
            Phrase(
                "No cell differs in the grids that could be compared.",
                "比較できた格子に変更はありません。",
            )
        )

    def cells(self, cells: Sequence[GridCell]) -> list[str]:
        header = (
            Phrase("Cell", "格子"),
            Phrase("Layer", "レイヤー"),
            Phrase("River", "河川"),
            labels.CRITERION,
        )
        rows = [
            (c.mesh, c.layer, str(c.river_name or c.river or ""), describe.headline(c))
            for c in cells
        ]
        return self.table(header, rows)[1:] or self.say(labels.NO_GRID)

    def comparison(self, comparison: Comparison) -> list[str]:
        day, differing = (
            describe.both_calendars(comparison.date),
            sum(row.differs for row in comparison.rows),
        )
        lines = self.say(
            Phrase(
                f"On {day.en}; ≠ marks the {differing} rows that differ.",
                f"{day.ja}の基準。違いのある{differing}行に ≠ を付けています。",
            ),
            comparison.date_note,
        )
        names = [answer.area.name for answer in comparison.answers]
        heads = [
            answer.area.label if names.count(answer.area.name) > 1 else answer.area.name
            for answer in comparison.answers
        ]
        rows: list[tuple[Phrase | str, ...]] = [
            (
                "≠" if row.differs else "",
                f"{row.warning}\n{describe.measured(row.indicator, row.scope).say(self._language)}".strip(),
                *describe.compared_cells(row),
            )
            for row in sorted(comparison.rows, key=lambda row: not row.differs)
        ]
        per_table = (page_width() - 20) // 14
        for first in range(0, len(heads), per_table):
            header = [
                Phrase("", ""),
                labels.WARNING,
                *(Phrase(head, head) for head in heads[first : first + per_table]),
            ]
            lines += self.table(
                header, [(*row[:2], *row[2 + first : 2 + first + per_table]) for row in rows]
            )
        lines.append("")
        for head, answer in zip(heads, comparison.answers, strict=True):
            tally = [
                f"{phrase.say(self._language)} {count}"
                for name, phrase in labels.CERTAINTIES.items()
                if (count := sum(c.certainty == name for c in answer.criteria))
            ]
            lines += paragraph(
                f"{head}: {', '.join(tally) or labels.COVERAGES[answer.coverage].say(self._language)}",
                "  ",
            )
        return lines

    def areas(self, listings: Sequence[AreaListing]) -> list[str]:
        header = (
            Phrase("Code", "コード"),
            labels.AREA,
            Phrase("Region", "府県予報区"),
            Phrase("Editions", "版の数"),
            Phrase("Latest", "最新の版"),
        )
        rows = [
            (
                item.area.code or "—",
                describe.area_name(item.area),
                item.area.region or item.area.group or "—",
                str(len(item.editions)),
                str(max(item.editions, default="—")),
            )
            for item in listings
        ]
        return self.table(header, rows, rigid=(0, 2, 3, 4))[1:] or self.say(
            Phrase("No area matches.", "該当する区域はありません。")
        )

    def snapshots(self, snapshots: Sequence[Snapshot]) -> list[str]:
        header = (
            Phrase("Date", "日付"),
            Phrase("File", "ファイル"),
            Phrase("Kind", "種類"),
            Phrase("Areas", "区域数"),
            Phrase("SHA-256", "SHA-256"),
        )
        rows = []
        for item in snapshots:
            remarks = (
                [Phrase(f"replaced by {item.replaced_by}", f"{item.replaced_by} に差し替え")]
                if item.replaced_by
                else []
            )
            remarks += (
                [Phrase(f"last seen {item.last_seen}", f"最終確認 {item.last_seen}")]
                if item.last_seen
                else []
            )
            file = "\n".join(
                [item.file, *(f"({remark.say(self._language)})" for remark in remarks)]
            )
            rows.append(
                (
                    "\n".join(map(str, reversed(item.dates))) or "—",
                    file,
                    labels.file_kind(item.kind),
                    str(item.areas),
                    item.sha256[:8],
                )
            )
        return self.table(header, rows, rigid=(0, 3, 4))[1:] or self.say(
            Phrase("Nothing is loaded.", "何も読み込まれていません。")
        )

    def findings(self, findings: Sequence[Finding]) -> list[str]:
        header = Phrase("Check", "種別"), labels.AREA, Phrase("Finding", "内容"), _LINE
        rows = [
            (
                labels.check_name(f.check),
                f.area.name if f.area else "",
                f.explanation,
                self._source(f.source) if f.source else "",
            )
            for f in findings
        ]
        tally = Phrase(
            f"{counted(len(rows), 'thing')} to look at in the sources.",
            f"原本で確認したい点が{len(rows)}件あります。",
        )
        return (
            self.say(
                tally if rows else Phrase("Nothing looks wrong.", "問題は見つかりませんでした。")
            )
            + self.table(header, rows, rigid=(0, 3))
            + self._footer()
        )
