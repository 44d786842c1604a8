"""Reads one file, whatever it holds, without storing any statement yet."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import IO, NamedTuple

from tracker.annexes import (
    Annex,
    is_area_list,
    looks_like_annex,
    read_annex,
    read_area_list,
    row_lines,
)
from tracker.annexes.values import ValueSink
from tracker.errors import SourceError
from tracker.formats import Document, Member, members
from tracker.language import Phrase
from tracker.loading.logs import Fetched, Ledger, parse_json, read_fetch_log, read_ledger
from tracker.model import AreaName, Erratum, ListedArea, Statement
from tracker.sheets import Sheet, is_errata, read_corrected, read_errata


class ReadSheet(NamedTuple):
    member: str | None
    document: Document
    sheet: Sheet


@dataclass
class Contents:
    sheets: list[ReadSheet] = field(default_factory=list)
    annexes: list[tuple[str | None, Annex]] = field(default_factory=list)
    listed: list[ListedArea] = field(default_factory=list)
    errata: list[Erratum] | None = None
    fetched: list[Fetched] | None = None
    ledger: Ledger | None = None
    notices: list[Phrase] = field(default_factory=list)

    @property
    def is_source(self) -> bool:
        """JMA's data, as opposed to a record about such data."""
        return bool(self.sheets or self.annexes or self.listed)

    @property
    def kind(self) -> str:
        kinds = [read.sheet.layout for read in self.sheets] + [
            annex.name for _, annex in self.annexes
        ]
        others = {
            "area list": self.listed or None,
            "errata": self.errata,
            "fetch log": self.fetched,
            "ledger": self.ledger,
        }
        return ", ".join(
            dict.fromkeys(kinds + [name for name, content in others.items() if content is not None])
        )

    def statements(self) -> list[tuple[str | None, Statement]]:
        found = [
            (read.member, statement) for read in self.sheets for statement in read.sheet.statements
        ]
        return found + [
            (member, statement) for member, annex in self.annexes for statement in annex.statements
        ]

    def subjects(self) -> list[tuple[AreaName, date]]:
        grids = [(grid.area, grid.date) for _, annex in self.annexes for grid in annex.grids]
        return [(statement.area, statement.date) for _, statement in self.statements()] + grids


class Reader(NamedTuple):
    errata: Callable[[], Sequence[Erratum]]
    keep_values: ValueSink
    progress: Callable[[float], None]

    def _json(self, member: Member, contents: Contents) -> None:
        content = parse_json(member.text())
        if is_area_list(content):
            contents.listed += read_area_list(content)
        elif (fetched := read_fetch_log(content)) is not None:
            contents.fetched = fetched
        elif ledger := read_ledger(content):
            contents.ledger = ledger
        else:
            raise SourceError(
                "not a criteria sheet: JSON that is not JMA's area list",
                "基準表ではありません（気象庁の区域一覧ではないJSONです）",
            )

    def _document(self, member: Member, contents: Contents) -> None:
        document = member.document(self.progress)
        if not member.is_delimited and looks_like_annex(
            "\n".join(" ".join(row.cells) for row in document.rows[:12])
        ):
            for part, lines in row_lines(document):
                contents.annexes.append(
                    (member.name, read_annex(lines, part, self.keep_values, lambda: None))
                )
            return
        sheet, applied = read_corrected(document, self.errata())
        contents.sheets.append(ReadSheet(member.name, document, sheet))
        prefix = f"{member.name}: " if member.name else ""
        contents.notices += [
            Phrase(prefix + notice.en, prefix + notice.ja) for notice in sheet.notices
        ]
        contents.notices += [
            Phrase(
                f"{prefix}corrected {e.printed} → {e.corrected}",
                f"{prefix}訂正 {e.printed} → {e.corrected}",
            )
            for e in applied
        ]

    def _member(self, member: Member, contents: Contents) -> None:
        opening = member.opening
        if member.kind == "clutter":
            contents.notices.append(
                Phrase(f"{member.name}: passed over", f"{member.name}: 読み込み対象外")
            )
        elif opening.lstrip("\ufeff \t\r\n").startswith("{"):
            self._json(member, contents)
        elif is_errata(opening):
            if member.name:
                raise SourceError(
                    "errata cannot be loaded from a zip; unpack them",
                    "正誤表はzipから読み込めません。展開してください",
                )
            contents.errata = read_errata(member.text())
        elif member.is_delimited and looks_like_annex(opening):
            lines = member.lines()
            annex = read_annex(
                lines, None, self.keep_values, lambda: self.progress(lines.bytes_read / member.size)
            )
            contents.annexes.append((member.name, annex))
        else:
            self._document(member, contents)

    def read(self, file: IO[bytes], size: int) -> Contents:
        contents = Contents()
        for member in members(file, size):
            try:
                self._member(member, contents)
            except SourceError as error:
                raise (error.within(member.name) if member.name else error) from None
        contents.notices += [notice for _, annex in contents.annexes for notice in annex.notices]
        if not contents.kind:
            raise SourceError(
                "not a criteria sheet: the zip holds nothing to read",
                "基準表ではありません（zipに読めるファイルがありません）",
            )
        return contents
