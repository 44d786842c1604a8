"""What a load has changed, and so what must be derived again."""

from datetime import date

from tracker.store.access import Store
from tracker.store.codec import day_of


class Backlog:
    """Goes by the ids of stored names, since their areas are resolved only afterwards."""

    def __init__(self, store: Store) -> None:
        self._rows = store.rows
        self.sheets: dict[int, date] = {}
        """For each name id, the earliest date on which its statements changed."""
        self.grids: dict[int, dict[str, date]] = {}
        self.afresh: set[int] = set()
        """Name ids whose timelines cannot merely be extended, as when a statement has gone."""
        self.new_statements: set[int] = set()
        self.regrouped_areas: set[int] = set()
        """Areas that gained or lost a stored name, as when an area list gives it a code."""

    def add_sheet(self, name_id: int, day: date) -> None:
        """Notes a statement of that date."""
        self.sheets[name_id] = min(day, self.sheets.get(name_id, day))

    def add_grid(self, name_id: int, layer: str, day: date) -> None:
        """Notes a grid's layer of that date."""
        layers = self.grids.setdefault(name_id, {})
        layers[layer] = min(day, layers.get(layer, day))

    def redo_sheets(self, condition: str, *parameters: object) -> None:
        """Notes the stored statements that meet an SQL condition."""
        for name_id, day in self._rows(
            f"select name_id, date from statements where {condition}", *parameters
        ):
            self.add_sheet(name_id, day_of(day))
            self.afresh.add(name_id)

    def redo_grids(self, condition: str, *parameters: object) -> None:
        """Notes the stored layers that meet an SQL condition."""
        for name_id, layer, day in self._rows(
            f"select name_id, layer, date from grid_statements where {condition}", *parameters
        ):
            self.add_grid(name_id, layer, day_of(day))
            self.afresh.add(name_id)

    def redo(self, condition: str, *parameters: object) -> None:
        """Notes the statements and the layers that meet it."""
        self.redo_sheets(condition, *parameters)
        self.redo_grids(condition, *parameters)

    def redo_everything(self) -> None:
        """For when the rules have changed, and not the statements."""
        self.redo("true")
        self.regrouped_areas.update(area for (area,) in self._rows("select id from areas"))
