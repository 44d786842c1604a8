"""Which years are held for which regions."""

from collections.abc import Iterable
from dataclasses import dataclass

from tracker.answers.serial import Json


@dataclass(frozen=True, slots=True)
class RegionYears:
    """One region's record. A year is held for an area if one of its tables is dated in that year,
    or if a file of an earlier date was seen on JMA's site in that year or later."""

    region: str | None
    """None for the areas whose region no source names."""
    areas: int
    """How many of its areas are known, held or not."""
    held: dict[int, int]
    """For how many areas each year is held, oldest first; a year with none is left out."""
    gaps: tuple[int, ...]
    """The years with none, from the first year of warnings by municipality to this one."""

    def to_dict(self) -> Json:
        """The JSON of one region's years."""
        return {
            "region": self.region,
            "areas": self.areas,
            "held": [{"year": year, "areas": areas} for year, areas in self.held.items()],
            "gaps": list(self.gaps),
        }


def year_runs(years: Iterable[int]) -> list[str]:
    """Years with neighbours run together, as in 2011–2022."""
    known = set(years)
    firsts = sorted(year for year in known if year - 1 not in known)
    lasts = sorted(year for year in known if year + 1 not in known)
    return [str(a) if a == b else f"{a}–{b}" for a, b in zip(firsts, lasts, strict=True)]
