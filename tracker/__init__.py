"""The history of Japan's weather-warning criteria.

>>> import tracker
>>> tracker.open().asof("天塩町", "2024-01-01").coverage
'full'
"""

from tracker.answers import (
    Answer,
    Area,
    AreaListing,
    CellAnswer,
    CellCounts,
    CellCriterion,
    CellRange,
    Change,
    Comparison,
    Criterion,
    Diff,
    Finding,
    GridCell,
    Happened,
    History,
    Lineage,
    Naming,
    NotCompared,
    Remark,
    Snapshot,
    Source,
)
from tracker.api import Tracker, load, open
from tracker.errors import (
    AmbiguousAreaError,
    AreaError,
    ConflictError,
    DatabaseError,
    DateError,
    SourceError,
    TrackerError,
    UnknownAreaError,
)
from tracker.load_results import LoadResult
from tracker.model import Term

__all__ = [
    "AmbiguousAreaError",
    "Answer",
    "Area",
    "AreaError",
    "AreaListing",
    "CellAnswer",
    "CellCounts",
    "CellCriterion",
    "CellRange",
    "Change",
    "Comparison",
    "ConflictError",
    "Criterion",
    "DatabaseError",
    "DateError",
    "Diff",
    "Finding",
    "GridCell",
    "Happened",
    "History",
    "Lineage",
    "LoadResult",
    "Naming",
    "NotCompared",
    "Remark",
    "Snapshot",
    "Source",
    "SourceError",
    "Term",
    "Tracker",
    "TrackerError",
    "UnknownAreaError",
    "load",
    "open",
]
