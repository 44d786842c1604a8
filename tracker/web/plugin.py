"""Datasette's hooks. Every Datasette process imports this, so it imports the site only if needed."""

from collections.abc import Awaitable, Callable
from pathlib import Path
from typing import Any, TypeVar, cast
from urllib.parse import parse_qsl, urlencode
from weakref import WeakKeyDictionary

import datasette as _datasette

from tracker.dates import parse_date
from tracker.errors import DateError
from tracker.store.connection import is_ours

Hook = TypeVar("Hook", bound=Callable[..., Any])
Asgi = Callable[[dict[str, Any], Any, Any], Awaitable[None]]
_NAMES: WeakKeyDictionary[Any, str] = WeakKeyDictionary()


def hook(function: Hook) -> Hook:
    return cast(Hook, _datasette.hookimpl(function))


def our_database(datasette: Any) -> str | None:
    """The name under which this Datasette serves a tracker database, if it does."""
    if datasette not in _NAMES:
        ours = [
            name
            for name, database in datasette.databases.items()
            if database.path and is_ours(Path(database.path))
        ]
        if not ours:
            return None
        _NAMES[datasette] = "criteria" if "criteria" in ours else ours[0]
    return _NAMES[datasette]


@hook
def register_routes(datasette: Any) -> list[tuple[str, Any]]:
    name = our_database(datasette)
    if name is None:
        return []
    from tracker.web.routes import routes

    return routes(datasette, name)


@hook
def extra_css_urls(datasette: Any, database: str | None) -> list[str]:
    name = our_database(datasette)
    return (
        [datasette.urls.path("/-/tracker/datasette.css")]
        if name and database in (None, name)
        else []
    )


@hook
def menu_links(datasette: Any) -> list[dict[str, str]]:
    pages = {"/": "ホーム / Home", "/changes": "変更 / Changes", "/reform": "制度改正 / Reform"}
    return (
        [{"href": datasette.urls.path(path), "label": label} for path, label in pages.items()]
        if our_database(datasette)
        else []
    )


def _iso(text: str) -> str:
    try:
        return parse_date(text).isoformat()
    except DateError:
        return text


@hook
def asgi_wrapper(datasette: Any) -> Callable[[Asgi], Asgi]:
    """Lets the canned queries take dates in either calendar, which SQL alone cannot read."""
    name = our_database(datasette)
    if name is None:
        return lambda app: app
    queries = tuple(
        f"/{name}/{query}"
        for query in datasette.metadata("queries", database=name, fallback=False) or ()
    )

    def wrap(app: Asgi) -> Asgi:
        async def with_iso_dates(scope: dict[str, Any], receive: Any, send: Any) -> None:
            if scope["type"] == "http" and scope["path"].rsplit(".", 1)[0].endswith(queries):
                pairs = parse_qsl(scope["query_string"].decode("latin-1"), keep_blank_values=True)
                query = urlencode(
                    [
                        (key, _iso(value) if key in ("date", "from", "to") else value)
                        for key, value in pairs
                    ]
                )
                scope = {**scope, "query_string": query.encode()}
            await app(scope, receive, send)

        return with_iso_dates

    return wrap
