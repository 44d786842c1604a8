"""What was valid."""

from tracker.answers import (
    Answer,
    Comparison,
    History,
)
from tracker.cli.table import page_width, paragraph
from tracker.cli.views.terminal import LINE, Terminal
from tracker.language import Phrase
from tracker.presentation import describe, labels


def answer_lines(terminal: Terminal, answer: Answer) -> list[str]:
    day = describe.both_calendars(answer.date)
    lines = terminal.say(
        terminal.title(answer.area, Phrase(f"Valid on {day.en}", f"{day.ja}の基準")),
        answer.date_note,
        labels.COVERAGES[answer.coverage],
    )
    criteria = [*answer.criteria, *answer.grids]
    lines += terminal.criteria((c, terminal.value(c)) for c in criteria)
    lines += terminal.footer(criteria)
    if answer.coverage == "partial":
        lines += [
            "",
            *terminal.say(
                Phrase(
                    f"Unknown (no sheet held): {', '.join(answer.unknown)}",
                    f"不明（一覧表を未収録）: {'、'.join(answer.unknown)}",
                )
            ),
        ]
    return lines


def history_lines(terminal: Terminal, history: History) -> list[str]:
    editions = ", ".join(map(str, history.editions)) or "—"
    lines = terminal.say(
        terminal.title(history.area, Phrase(f"Editions: {editions}", f"収録している版: {editions}"))
    )
    if not history.criteria:
        return lines + terminal.say(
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
                f"{c.warning}\n{terminal.measured(c)}".strip(),
                terminal.value(c),
                str(c.valid_from),
                "\n".join(until + ([still.say(terminal.language)] if still else [])),
                terminal.source(c.source),
            )
        )
    header = (
        labels.WARNING,
        labels.CRITERION,
        Phrase("From", "開始"),
        Phrase("Last day", "最終日"),
        LINE,
    )
    caveat = Phrase(
        "Dates are those of the editions held; a change may have come earlier.",
        "日付は収録している版のものです。実際の変更はそれより前の場合があります。",
    )
    return (
        lines
        + terminal.table(header, rows, rigid=(2, 4))
        + terminal.footer()
        + terminal.say(caveat)
    )


def comparison_lines(terminal: Terminal, comparison: Comparison) -> list[str]:
    day, differing = (
        describe.both_calendars(comparison.date),
        sum(row.differs for row in comparison.rows),
    )
    lines = terminal.say(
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
            f"{row.warning}\n{describe.measured(row.indicator, row.scope).say(terminal.language)}".strip(),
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
        lines += terminal.table(
            header, [(*row[:2], *row[2 + first : 2 + first + per_table]) for row in rows]
        )
    lines.append("")
    for head, answer in zip(heads, comparison.answers, strict=True):
        tally = [
            f"{phrase.say(terminal.language)} {count}"
            for name, phrase in labels.CERTAINTIES.items()
            if (count := sum(c.certainty == name for c in answer.criteria))
        ]
        lines += paragraph(
            f"{head}: {', '.join(tally) or labels.COVERAGES[answer.coverage].say(terminal.language)}",
            "  ",
        )
    return lines
