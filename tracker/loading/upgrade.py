"""Brings what an earlier release stored under this one's rules."""

from tracker.annexes.tenths import divided
from tracker.annexes.values import holds_runoff
from tracker.scheme import LAYERS
from tracker.store.freshness import READER_VERSION
from tracker.store.scheme_tables import write_scheme
from tracker.store.source_index import SourceIndex
from tracker.store.transaction import write_views
from tracker.store.writer import Writer
from tracker.vocabulary.model import NO_VALUE


def _divide_runoff(writer: Writer) -> set[str]:
    """The first release took 別紙1-2 as printed. A grid's text is not stored, so whole numbers
    throughout stand for a file without a decimal point."""
    store, sources = writer.store, set()
    for (sha256, _), grids in SourceIndex(store).grids_of_first_release().items():
        columns = {
            grid: store.column(values)
            for grid, layer, values in grids
            if holds_runoff(LAYERS[layer])
        }
        ids = set[int]().union(*columns.values()) - {NO_VALUE}
        if ids and all((store.numbers(value)[-1] or 0) % 1 == 0 for value in ids):
            for grid, column in columns.items():
                writer.revalue_grid(grid, *divided(column, store.numbers, writer.add_cell_values))
            sources.add(sha256)
    return sources


def upgrade(writer: Writer, from_version: str | None) -> set[str]:
    """Marks everything to be derived again. Gives the sources that it took to be in tenths."""
    write_scheme(writer.db)
    write_views(writer.db)
    writer.set_setting("reader", READER_VERSION)
    writer.backlog.redo_everything()
    return _divide_runoff(writer) if (from_version or "").startswith("1-") else set()
