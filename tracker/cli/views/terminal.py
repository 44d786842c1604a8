"""One screen of output: its language, and the files and footnotes that it has named."""

from collections.abc import Iterable, Sequence

from tracker.answers import (
    Area,
    Criterion,
    Source,
)
from tracker.cli.table import paragraph, table
from tracker.language import Language, Phrase
from tracker.presentation import describe, labels
from tracker.scheme import WARNINGS

LINE = Phrase("Line", "行")
_CRITERIA_HEADER = labels.WARNING, labels.INDICATOR, labels.CRITERION, labels.CERTAINTY, LINE


class Terminal:
    def __init__(self, language: Language) -> None:
        self.language = language
        self._files: dict[str, str] = {}
        self._notes: dict[str, int] = {}

    def say(self, *phrases: Phrase | None) -> list[str]:
        return [
            line for phrase in phrases if phrase for line in paragraph(phrase.say(self.language))
        ]

    def table(
        self,
        header: Sequence[Phrase],
        rows: Iterable[Sequence[Phrase | str]],
        rigid: Sequence[int] = (),
    ) -> list[str]:
        texts = [
            [cell if isinstance(cell, str) else cell.say(self.language) for cell in row]
            for row in rows
        ]
        return (
            ["", *table([name.say(self.language) for name in header], texts, rigid)]
            if texts
            else []
        )

    def title(self, area: Area, rest: Phrase) -> Phrase:
        name, place = (
            describe.area_name(area),
            " ".join(filter(None, [area.region or area.group, area.code])),
        )
        return Phrase(f"{name.en} {place}\n{rest.en}", f"{name.ja} {place}\n{rest.ja}")

    def source(self, source: Source) -> str:
        """A letter for the file, explained under the table, and the line."""
        file = source.place.say(self.language).rpartition(", " if self.language == "en" else " ")[0]
        count = len(self._files)
        return f"{self._files.setdefault(file, chr(ord('A') + count % 26) + str(count // 26 or ''))}:{source.line}"

    def value(self, criterion: Criterion) -> str:
        correction = (
            criterion.correction
            and f"{labels.CORRECTED.say(self.language)}: {criterion.correction}"
        )
        marks = [
            f"*{self._notes.setdefault(note, len(self._notes) + 1)}"
            for note in (criterion.note, correction)
            if note
        ]
        return " ".join([describe.brief(criterion).say(self.language), *marks])

    def measured(self, criterion: Criterion) -> str:
        """In English it also names the hazard, since the warning keeps its official name."""
        text = describe.measured(criterion.indicator, criterion.scope).say(self.language)
        return text or (
            WARNINGS[criterion.warning]
            .english.rsplit(" ", 1 + (criterion.rank == "特別警報"))[0]
            .lower()
            if self.language == "en"
            else ""
        )

    def footer(self, criteria: Iterable[Criterion] = ()) -> list[str]:
        lines = [f"*{number} {note}" for note, number in self._notes.items()]
        lines += [f"{letter}: {file}" for file, letter in self._files.items()]
        used = {criterion.certainty for criterion in criteria} - {"confirmed"}
        lines += [
            f"{labels.CERTAINTIES[name].say(self.language)}: {labels.CERTAINTY_MEANINGS[name].say(self.language)}"
            for name in sorted(used)
        ]
        return ["", *(line for text in lines for line in paragraph(text, "   "))] if lines else []

    def criteria(self, valued: Iterable[tuple[Criterion, Phrase | str]]) -> list[str]:
        rows = [
            (
                c.warning,
                self.measured(c),
                value,
                labels.CERTAINTIES[c.certainty],
                self.source(c.source),
            )
            for c, value in valued
        ]
        return self.table(_CRITERIA_HEADER, rows, rigid=(0, 3, 4))
