"""Areas, as answers name them."""

import datetime
from dataclasses import dataclass, field

from tracker.answers.serial import Json, iso


@dataclass(frozen=True, slots=True)
class Area:
    code: str | None
    name: str
    group: str | None
    region: str | None
    district: str | None = None
    kana: str | None = None
    english: str | None = None
    id: int = field(default=0, compare=False, repr=False)

    @property
    def label(self) -> str:
        """The name with its region, which tells it from its namesakes."""
        within = self.region or self.group
        return f"{within}/{self.name}" if within else self.name

    @property
    def handle(self) -> str:
        """Text that always finds this area."""
        return self.code or self.label

    def to_dict(self) -> Json:
        return {"code": self.code, "name": self.name, "group": self.group, "region": self.region}


@dataclass(frozen=True, slots=True)
class AreaListing:
    area: Area
    editions: tuple[datetime.date, ...]

    def to_dict(self) -> Json:
        area = self.area
        names = {"district": area.district, "kana": area.kana, "english": area.english}
        return {**area.to_dict(), **names, "editions": [iso(day) for day in self.editions]}
