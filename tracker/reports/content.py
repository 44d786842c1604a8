"""What a report says, in one language, before it takes any file's form."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from tracker.answers import Area, Change, Diff, Snapshot
from tracker.language import Language, Phrase
from tracker.presentation import describe, labels
from tracker.presentation.marking import Side, sides
from tracker.presentation.summary import summary
from tracker.scheme import WARNINGS


class Row(NamedTuple):
    change: Change
    kind: str
    old: Side
    new: Side
    remarks: list[str]


class Section(NamedTuple):
    area: Area
    title: str
    timing: str
    """When the changes happened, if that is the same for all of them."""
    rows: list[Row]


@dataclass(frozen=True)
class Report:
    language: Language
    title: str
    period: str
    summary: str
    notes: list[str]
    sections: list[Section]
    not_compared: list[str]
    sources: list[str]
    credits: list[str]

    def say(self, en: str, ja: str) -> str:
        return Phrase(en, ja).say(self.language)

    @property
    def header(self) -> list[str]:
        return [
            phrase.say(self.language)
            for phrase in (
                labels.CHANGE,
                Phrase("Before", "旧（改正前）"),
                Phrase("After", "新（改正後）"),
                Phrase("Remarks", "備考"),
            )
        ]

    @property
    def legend(self) -> str:
        return self.say("The changed part is underlined.", "下線部が変更箇所です。")

    @property
    def lists(self) -> list[tuple[str, list[str]]]:
        """The headed lists that follow the tables."""
        nothing = self.say(
            "Nothing: every warning was compared.", "ありません。すべて比較しました。"
        )
        return [
            (labels.NOT_COMPARED.say(self.language), self.not_compared or [nothing]),
            (self.say("Sources", "資料"), self.sources or ["—"]),
        ]


def row(change: Change, language: Language) -> Row:
    remarks = [change.explanation.say(language)]
    if change.kind == "note":  # The two sides already show its text.
        remarks = [Phrase("only the footnote differs", "脚注のみの変更です").say(language)]
    if language == "en":
        names = dict.fromkeys(
            WARNINGS[side.warning].english for side in (change.before, change.after) if side
        )
        remarks.insert(0, " → ".join(names))
    return Row(change, describe.kind(change).say(language), *sides(change, language), remarks)


def sections(changes: Sequence[Change], language: Language) -> list[Section]:
    by_area: dict[Area, list[Change]] = {}
    for change in changes:
        by_area.setdefault(change.area, []).append(change)
    found = []
    for area, own in by_area.items():
        windows = {change.happened for change in own}
        rows = [row(change, language) for change in own]
        for item in rows if len(windows) > 1 else ():
            item.remarks.append(describe.when(item.change.happened).say(language))
        when = describe.when(windows.pop()) if len(windows) == 1 else None
        place = (
            "、".join(filter(None, [area.region, area.group]))
            if language == "ja"
            else ", ".join(filter(None, [area.region, area.group]))
        )
        name = describe.area_name(area).say(language)
        timing = Phrase(f"Changed {when.en}.", f"{when.ja}の変更。").say(language) if when else ""
        found.append(
            Section(
                area,
                Phrase(f"{name}, {place}", f"{name}（{place}）").say(language) if place else name,
                timing,
                rows,
            )
        )
    return found


def _source(snapshot: Snapshot, language: Language) -> str:
    days = [describe.day(day).say(language) for day in reversed(snapshot.dates)]
    said = Phrase(
        f"{snapshot.file} (as of {', '.join(days)})", f"{snapshot.file}（{'、'.join(days)}現在）"
    ).say(language)
    return f"{said} {snapshot.url}" if snapshot.url else said


def build(diff: Diff, sources: Sequence[Snapshot], language: Language) -> Report:
    title = Phrase(
        f"Warning criteria, old beside new: {diff.subject or 'all areas'}",
        f"警報・注意報発表基準 新旧対照表（{diff.subject or '全区域'}）",
    )
    gaps = [
        f"{'、'.join(area.name for area in areas)}: {reason}"
        for reason, areas in describe.by_reason(diff.not_compared, language).items()
    ]
    unseen = describe.unseen_annexes(diff)
    crosses_reform = any(change.kind == "restructured" for change in diff.changes)
    credits = [
        labels.CREDIT,
        *([labels.REFORM_MAP_IS_OURS] if crosses_reform else []),
        labels.NOT_A_WARNING_SERVICE,
    ]
    return Report(
        language,
        title.say(language),
        describe.period(diff).say(language),
        summary(diff).say(language),
        [note.say(language) for note in diff.date_notes],
        sections(diff.changes, language),
        gaps + ([unseen.say(language)] if unseen else []),
        [_source(snapshot, language) for snapshot in sources],
        [credit.say(language) for credit in credits],
    )
