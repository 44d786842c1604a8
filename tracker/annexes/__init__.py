"""JMA's data files: the 1 km grid annexes, the list of forecast rivers, and the area list."""

from tracker.annexes.area_list import is_area_list, read_area_list
from tracker.annexes.grid import Annex, read_annex
from tracker.annexes.header import looks_like_annex
from tracker.annexes.lines import Lines, row_lines

__all__ = [
    "Annex",
    "Lines",
    "is_area_list",
    "looks_like_annex",
    "read_annex",
    "read_area_list",
    "row_lines",
]
