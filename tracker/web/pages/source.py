"""A source's rows as they were read, so that an answer can link to its very line."""

from tracker.web.visit import Reply, Visit, json_reply, line_anchor


def source(visit: Visit, sha256: str, format: str | None) -> Reply:
    """A sheet whole, or the line of a grid that `?line=` names."""
    member, line = visit.arguments.get("member", [""])[0] or None, visit.get("line") or ""
    is_number = line.isascii() and line.isdigit() and len(line) < 10
    read = visit.tracker.source_rows(sha256, member, int(line) if is_number else None)
    if format:
        rows = [row._asdict() for row in read.rows]
        return json_reply({**read.snapshot.to_dict(), "member": member, "rows": rows})
    return visit.page(
        "source.html",
        **read._asdict(),
        member=member,
        anchor=line_anchor,
        sql_url=f"{visit.base_url}{visit.database_route}/snapshots?sha256={sha256}",
    )
