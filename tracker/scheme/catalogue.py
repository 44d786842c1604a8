"""The list of warnings, their indicators, and the layers of the grid annexes."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from tracker.language import Phrase
from tracker.model import Term

SCHEME_TEXT = Path(__file__).with_name("scheme.toml").read_text(encoding="utf-8")
DATA: dict[str, Any] = tomllib.loads(SCHEME_TEXT)

RIVER_ANNEX = "別紙3"


class Hazard(NamedTuple):
    name: str
    en: str
    ranks: Sequence[str] = ()
    levels: Sequence[int] = ()
    indicators: Sequence[str] = ()
    columns: Sequence[str] = ()
    everywhere: bool = False
    one_number: bool = False


class Indicator(NamedTuple):
    en: str
    unit: str | None = None
    plausible: Sequence[float] = ()


class WarningType(NamedTuple):
    name: str
    english: str
    hazard: str
    rank: str
    level: int | None
    position: int

    @property
    def is_emergency(self) -> bool:
        return self.rank == "特別警報"

    @property
    def is_prose(self) -> bool:
        """An emergency warning is defined by a sentence, unless it goes by a forecast river."""
        return self.is_emergency and self.hazard != "氾濫"

    @property
    def columns(self) -> Sequence[str]:
        return () if self.level or self.is_emergency else HAZARDS[self.hazard].columns


class Layer(NamedTuple):
    name: str
    annex: str
    warnings: Sequence[str]
    indicator: str
    shape: Literal["number", "pair", "curve", "target"]
    targets: str | None = None

    @property
    def topic(self) -> str:
        return topic_of(self.warnings[0], self.indicator)

    @property
    def title(self) -> Phrase:
        warning, indicator = WARNINGS[self.warnings[0]], indicator_name(self.indicator)
        if self.shape == "target":
            indicator = Phrase(
                f"{indicator.en}, cells where it applies", f"{indicator.ja}の対象格子"
            )
        return Phrase(f"{warning.english}: {indicator.en}", f"{warning.name} {indicator.ja}")


RANKS: dict[str, str] = DATA["ranks"]
LEVEL_RANKS: dict[int, str] = {int(level): rank for level, rank in DATA["level_ranks"].items()}
LEVEL_COLOURS: dict[int, str] = {int(level): rgb for level, rgb in DATA["level_colours"].items()}
HAZARDS = {name: Hazard(name, **facts) for name, facts in DATA["hazards"].items()}
INDICATORS = {name: Indicator(**facts) for name, facts in DATA["indicators"].items()}
LAYERS = {name: Layer(name, **facts) for name, facts in DATA["layers"].items()}


def _warnings() -> Iterator[tuple[str, str, str, str, int | None]]:
    for rank, rank_en in RANKS.items():
        for hazard in HAZARDS.values():
            name, english = (
                hazard.name + rank,
                f"{hazard.en.title().replace(' And ', ' and ')} {rank_en}",
            )
            if rank in hazard.ranks:
                yield name, english, hazard.name, rank, None
            for level in hazard.levels:
                if LEVEL_RANKS[level] == rank:
                    yield (
                        f"レベル{level}{name}",
                        f"Level {level} {english}",
                        hazard.name,
                        rank,
                        level,
                    )


WARNINGS = {facts[0]: WarningType(*facts, position) for position, facts in enumerate(_warnings())}


def warning_named(hazard: str, rank: str, level: int | None) -> WarningType | None:
    return WARNINGS.get(f"レベル{level}{hazard}{rank}" if level else hazard + rank)


def warning_of(topic: str) -> WarningType:
    return WARNINGS[topic.partition("/")[0]]


@lru_cache(maxsize=1024)
def base_indicator(indicator: str) -> str:
    """The indicator without its duration or qualifier: 12時間降雪の深さ is a 降雪の深さ."""
    return "潮位" if indicator.endswith("潮位") else re.sub(r"^\d+時間", "", indicator)


def topic_of(warning: str, indicator: str | None) -> str:
    columns = WARNINGS[warning].columns
    if not columns:
        return warning
    base = base_indicator(indicator or "")
    return f"{warning}/{base if base in columns else columns[0]}"


def indicator_name(indicator: str) -> Phrase:
    known = INDICATORS.get(base_indicator(indicator))
    if known is None:
        return Phrase(indicator, indicator)
    hours = re.match(r"(\d+)時間", indicator)
    return Phrase(f"{hours[1]}-hour {known.en}" if hours else known.en, indicator)


def higher_is_sooner(term: Term) -> bool:
    """Whether raising this number makes the warning come sooner, as for visibility or frost."""
    if term.comparison:
        return term.comparison in ("以下", "未満", "より低い")
    return term.quantity.endswith(("視程", "湿度")) or term.quantity.startswith("リードタイム")
