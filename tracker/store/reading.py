"""A store for a state in which nothing is written."""

import sqlite3
from collections.abc import Collection

from tracker.store.access import Store
from tracker.timeline.grids import GridTimeline
from tracker.timeline.sheets import Timeline


class ReadingStore(Store):
    """Remembers the latest timelines, since one page asks several questions of the same areas."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        super().__init__(connection)
        self._sheets: dict[int, Timeline] = {}
        self._grids: dict[int, GridTimeline] = {}

    def timelines(self, area_ids: Collection[int]) -> dict[int, Timeline]:
        """By area id, the timeline of its own sheets."""
        if list(self._sheets) != list(area_ids):
            self._sheets = super().timelines(area_ids)
        return dict(self._sheets)

    def grid_timelines(self, area_ids: Collection[int]) -> dict[int, GridTimeline]:
        """By area id, the timeline of its own grid annexes."""
        if list(self._grids) != list(area_ids):
            self._grids = super().grid_timelines(area_ids)
        return dict(self._grids)
