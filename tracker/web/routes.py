"""Joins the pages to Datasette: addresses, permissions, threads and errors."""

import asyncio
from collections.abc import Callable
from contextlib import closing
from functools import cache, partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from datasette import Response

from tracker.api import Tracker
from tracker.errors import (
    AmbiguousAreaError,
    AreaError,
    DatabaseError,
    TrackerError,
    UnknownAreaError,
)
from tracker.scheme import LEVEL_COLOURS
from tracker.store.connection import require_current_format
from tracker.web.pages import area, cell, changes, feed, home, reform, source
from tracker.web.visit import Reply, Visit, json_reply, preferred_language

Page = Callable[..., Reply]
_JSON = r"(?:\.(?P<format>json))?"
_PAGES: tuple[tuple[str, Page], ...] = (
    (r"/", home.home),
    (r"/home\.(?P<format>json)", home.home),
    (rf"/search{_JSON}", home.search),
    (rf"/area/(?P<name>.+?){_JSON}", area.area),
    (r"/changes\.atom", feed.feed),
    (r"/changes(?:\.(?P<format>json|csv|xlsx|docx|md))?", changes.changes),
    (rf"/reform{_JSON}", reform.reform),
    (rf"/cell/(?P<mesh>[^/]+?){_JSON}", cell.cell),
    (r"/cells(?:\.(?P<format>json|csv|geojson))?", cell.cells),
    (rf"/source/(?P<sha256>[0-9a-f]{{64}}){_JSON}", source.source),
)
_HEADERS = {
    "Content-Security-Policy": "img-src 'self' data:; style-src 'self' 'unsafe-inline'; font-src 'self'; object-src 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Vary": "Accept-Language",
}
_IMMUTABLE_SECONDS = 3600
# Pages are Python, so more threads would only take turns; the slow pages get a lane of their own.
_QUICK_AT_ONCE, _SLOW_AT_ONCE = 2, 2


@cache
def _stylesheet(name: str) -> str:
    colours = "".join(f"--level-{level}:{colour};" for level, colour in LEVEL_COLOURS.items())
    sheets = (Path(__file__).with_name("assets") / f"{part}.css" for part in ("palette", name))
    return f":root{{{colours}}}\n" + "".join(sheet.read_text(encoding="utf-8") for sheet in sheets)


def _refusal(visit: Visit, error: TrackerError, format: str | None) -> Reply:
    statuses = {
        UnknownAreaError: 404,
        source.UnknownSourceError: 404,
        AmbiguousAreaError: 300,
        DatabaseError: 503,
    }
    status, candidates = (
        statuses.get(type(error), 400),
        error.candidates if isinstance(error, AreaError) else (),
    )
    if format in ("json", "geojson"):
        return json_reply(
            {"ok": False, "status": status, "error": str(error), "candidates": list(candidates)},
            status,
        )
    in_path = visit.path.startswith("/area/")
    choices = [
        (name, visit.area_url(name, date=visit.get("date")) if in_path else visit.here(area=name))
        for name in candidates
    ]
    return visit.page(
        "error.html", status, error=error, code=status, choices=choices, json_url=None
    )


def _answer(
    database: Any,
    make_visit: Callable[[Tracker], Visit],
    page: Page,
    variables: dict[str, str | None],
) -> Reply:
    with closing(database.connect()) as connection:
        visit = make_visit(Tracker(connection, Path(database.path)))
        try:
            with visit.tracker.state():
                require_current_format(connection, Path(database.name))
                return page(visit, **variables)
        except TrackerError as error:
            return _refusal(visit, error, variables.get("format"))


def routes(datasette: Any, name: str) -> list[tuple[str, Any]]:
    base_url = datasette.setting("base_url")
    has_queries = "valid_on" in (datasette.metadata("queries", database=name, fallback=False) or {})
    quick, slow = asyncio.Semaphore(_QUICK_AT_ONCE), asyncio.Semaphore(_SLOW_AT_ONCE)

    def view_of(page: Page) -> Any:
        async def view(request: Any) -> Any:
            await datasette.ensure_permissions(
                request.actor, [("view-database", name), "view-instance"]
            )
            database, arguments = (
                datasette.get_database(name),
                {key: request.args[key] for key in request.args},
            )
            path = request.scope.get("route_path") or request.path
            make_visit = partial(
                Visit,
                path=path,
                arguments=arguments,
                language=preferred_language(
                    arguments.get("lang"), request.headers.get("accept-language", "")
                ),
                base_url=base_url,
                database_route=database.route,
                has_queries=has_queries,
                absolute=partial(datasette.absolute_url, request),
            )
            variables = {key: value and unquote(value) for key, value in request.url_vars.items()}
            async with slow if path.startswith("/changes") else quick:
                reply = await asyncio.to_thread(_answer, database, make_visit, page, variables)
            caching = (
                "no-cache"
                if database.is_mutable or reply.status != 200
                else f"max-age={_IMMUTABLE_SECONDS}"
            )
            return Response(
                reply.body,
                reply.status,
                {**_HEADERS, "Cache-Control": caching, **reply.headers},
                reply.content_type,
            )

        return view

    async def stylesheet(request: Any) -> Any:
        return Response(
            _stylesheet(request.url_vars["name"]),
            headers={"Cache-Control": f"max-age={_IMMUTABLE_SECONDS}"},
            content_type="text/css; charset=utf-8",
        )

    return [
        (r"^/-/tracker/(?P<name>site|datasette)\.css$", stylesheet),
        *((f"^{pattern}$", view_of(page)) for pattern, page in _PAGES),
    ]
