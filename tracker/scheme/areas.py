"""Codes and readings of the bundled sheets' areas, so that they need no area list."""

from pathlib import Path

from tracker.model import ListedArea


def known_areas() -> list[ListedArea]:
    lines = Path(__file__).with_name("areas.tsv").read_text(encoding="utf-8").splitlines()
    return [ListedArea(*line.split("\t")) for line in lines[1:]]
