"""What was valid in 1 km cells."""

import datetime
from dataclasses import dataclass, fields

from tracker.answers.areas import Area
from tracker.answers.criteria import Criterion
from tracker.answers.differences import Kind
from tracker.answers.provisional import Provisional
from tracker.answers.serial import Json, iso
from tracker.vocabulary.language import Phrase
from tracker.vocabulary.model import Number


@dataclass(frozen=True, slots=True, kw_only=True)
class CellCriterion(Criterion):
    """A criterion of one 1 km cell, or of one river in it."""

    area: Area
    layer: str
    river: int | None = None
    curve: tuple[Number | None, ...] | None = None
    """A landslide line: the soil water index for 0–150 mm of 60-minute rain."""
    applies: bool | None = True
    """For level 4 rain, whether 別紙1-3 or 1-4 lists the cell; None if that is not held."""

    def to_dict(self) -> Json:
        """A criterion's JSON, with its area, layer, river and line."""
        own = {"layer": self.layer, "river": self.river, "applies": self.applies}
        curve = list(self.curve) if self.curve else None
        return {"area": self.area.to_dict(), **Criterion.to_dict(self), **own, "curve": curve}


@dataclass(frozen=True, slots=True)
class CellAnswer:
    """What was valid in a 1 km cell on a date."""

    mesh: str
    date: datetime.date
    criteria: tuple[CellCriterion, ...]
    date_note: Phrase | None = None
    provisional: tuple[Provisional, ...] = ()
    """Provisional criteria in force on that date."""

    def to_dict(self) -> Json:
        """The JSON of `tracker cell`."""
        return {
            "mesh": self.mesh,
            "date": iso(self.date),
            "criteria": [criterion.to_dict() for criterion in self.criteria],
            "provisional": [entry.to_dict() for entry in self.provisional],
        }


@dataclass(frozen=True, slots=True)
class GridCell:
    """One cell of one layer in an area: its value and, in a revision, what happened to it."""

    mesh: str
    layer: str
    river: int | None
    river_name: str | None
    value: Number | None
    """A pair's runoff index, or a landslide line's value with no rain."""
    kind: Kind | None = None
    before: Number | None = None
    move: Number | None = None
    provisional: Provisional | None = None

    def to_dict(self) -> Json:
        """The JSON of one cell in `tracker cells`."""
        own = {field.name: getattr(self, field.name) for field in fields(self)}
        return own | {"provisional": self.provisional and self.provisional.to_brief_dict()}
