"""A source's rows as they were read, so that an answer can link to its very line."""

from tracker.errors import TrackerError
from tracker.formats import MERGED
from tracker.store.register import Register
from tracker.web.visit import Reply, Visit, json_reply, line_anchor


class UnknownSourceError(TrackerError):
    pass


def source(visit: Visit, sha256: str, format: str | None) -> Reply:
    member, line = visit.arguments.get("member") or None, visit.get("line") or ""
    with visit.tracker.state() as records:
        register = Register(records)
        found = register.snapshots([sha256])
        if not found:
            raise UnknownSourceError("no such source is loaded", "この資料は読み込まれていません")
        sheet = next((sheet for sheet in register.sheets(sha256) if sheet.member == member), None)
        grid_row = (
            records.grid_row(sha256, member, int(line))
            if line.isascii() and line.isdigit() and len(line) < 10
            else []
        )
    rows = [
        {
            "line": row.line,
            "part": row.part,
            "cells": [cell.replace(MERGED, "") for cell in row.cells],
        }
        for row in (sheet.document.rows if sheet else ())
    ]
    rows += [{"line": int(line), "part": part, "cells": cells} for part, cells in grid_row]
    if format:
        return json_reply({**found[0].to_dict(), "member": member, "rows": rows})
    return visit.page(
        "source.html",
        snapshot=found[0],
        member=member,
        rows=rows,
        is_whole=sheet is not None,
        anchor=line_anchor,
        sql_url=f"{visit.base_url}{visit.database_route}/snapshots?sha256={sha256}",
    )
