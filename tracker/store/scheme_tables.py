"""Copies the scheme into the database, so that plain SQL can use it."""

from collections.abc import Iterator
from typing import Any

from sqlite_utils import Database

from tracker.answers import iso
from tracker.scheme import LAYERS, REFORMS, WARNINGS
from tracker.timeline.grids import reform_date


def _reform_rows() -> Iterator[dict[str, Any]]:
    for reform in REFORMS:
        rows: list[tuple[str, str, str | None, str | None]] = [
            ("restructured", *move) for move in reform.moves
        ]
        rows += [
            (kind, "", name, None) for kind in ("added", "listed") for name in getattr(reform, kind)
        ]
        rows += [
            (kind, topic, None, None)
            for kind in ("removed", "unlisted")
            for topic in getattr(reform, kind)
        ]
        for kind, old, new, indicator in rows:
            old_warning, _, old_indicator = old.partition("/")
            yield {
                "date": iso(reform.date),
                "kind": kind,
                "old_warning": old_warning or None,
                "old_indicator": old_indicator or None,
                "new_warning": new,
                "new_indicator": indicator,
                "level": WARNINGS[new].level if new else None,
            }


def write_scheme(db: Database) -> None:
    layers = [
        {
            "name": name,
            "annex": layer.annex,
            "warning": layer.warnings[0],
            "indicator": layer.indicator,
            "shape": layer.shape,
            "outdated_from": iso(reform_date(name)),
        }
        for name, layer in LAYERS.items()
    ]
    tables = {
        "warnings": [warning._asdict() for warning in WARNINGS.values()],
        "reform_map": list(_reform_rows()),
        "layers": layers,
    }
    for name, rows in tables.items():
        db.table(name).delete_where()
        db.table(name).insert_all(rows)
