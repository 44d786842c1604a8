"""A town's own copy of its criteria: undated tables, in its own layout, among other things."""

from tracker.sheets.copy.columns import is_town
from tracker.sheets.copy.edition import Copy, read_copy
from tracker.sheets.copy.eras import eras_of
from tracker.sheets.copy.finding import Printed, Unplaced, find_criteria
from tracker.sheets.copy.pages import furniture, text_of

__all__ = [
    "Copy",
    "Printed",
    "Unplaced",
    "eras_of",
    "find_criteria",
    "furniture",
    "is_town",
    "read_copy",
    "text_of",
]
