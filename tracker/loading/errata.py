"""The errata in force during a load, and the stored sheets that they, or a newer reader, affect."""

from itertools import chain

from tracker.errors import SourceError
from tracker.model import Erratum
from tracker.sheets import concerns, read_corrected
from tracker.store.freshness import READER_VERSION
from tracker.store.register import Register
from tracker.store.scheme_tables import write_scheme
from tracker.store.writer import Writer


def _in_order(by_file: dict[str, list[Erratum]]) -> list[Erratum]:
    return list(dict.fromkeys(chain.from_iterable(by_file[file] for file in sorted(by_file))))


class Errata:
    def __init__(self, writer: Writer, register: Register) -> None:
        self._writer, self._register = writer, register
        self._read: dict[str, list[Erratum]] = {}
        self._in_force: list[Erratum] | None = None
        self.are_complete = False
        """Whether this load reads every errata file there is, so that stored ones are dropped."""

    def add(self, file: str, errata: list[Erratum]) -> None:
        self._read.setdefault(file, []).extend(errata)
        self._in_force = None

    def in_force(self) -> list[Erratum]:
        """Also brings the stored sheets in step with them."""
        if self._in_force is None:
            stored = self._register.errata()
            merged = self._read if self.are_complete else stored | self._read
            wanted = {file: own for file, own in merged.items() if own}
            old, self._in_force = _in_order(stored), _in_order(wanted)
            if wanted != stored:
                self._register.set_errata(wanted)
            if self._writer.records.setting("reader") != READER_VERSION:
                write_scheme(self._writer.db)
                self._writer.set_setting("reader", READER_VERSION)
                self._read_again(None)
            elif old != self._in_force:
                self._read_again({*old, *self._in_force})
        return self._in_force

    def _read_again(self, only_concerning: set[Erratum] | None) -> None:
        for stored in self._register.sheets():
            if only_concerning is not None and not concerns(only_concerning, stored.document):
                continue
            try:
                sheet, _ = read_corrected(stored.document, self.in_force())
            except SourceError as error:
                raise error.within("/".join(filter(None, [stored.file, stored.member]))) from None
            self._writer.withdraw_sheet(stored.snapshot_id, stored.member)
            for statement in sheet.statements:
                self._writer.add_statement(stored.snapshot_id, stored.member, statement)
            self._register.redate(stored.snapshot_id)
