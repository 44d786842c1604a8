"""Datasette's hooks. Every Datasette process imports this, so it imports the site only if needed."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast

import datasette as _datasette

from tracker.web.hosting import our_database
from tracker.web.queries import Asgi, page_variables, reading_parameters

Hook = TypeVar("Hook", bound=Callable[..., Any])


def _hook(function: Hook) -> Hook:
    return cast(Hook, _datasette.hookimpl(function))


@_hook
def register_routes(datasette: Any) -> list[tuple[str, Any]]:
    """The site's addresses, where a tracker database is served."""
    name = our_database(datasette)
    if name is None:
        return []
    from tracker.web.routes import routes
    from tracker.web.site import Site

    return routes(Site(datasette, name))


@_hook
def extra_css_urls(datasette: Any, database: str | None) -> list[str]:
    """The site's colours, for Datasette's own pages about our database."""
    name = our_database(datasette)
    return (
        [datasette.urls.path("/-/tracker/datasette.css")]
        if name and database in (None, name)
        else []
    )


@_hook
def menu_links(datasette: Any) -> list[dict[str, str]]:
    """The way back to the site from Datasette's own pages."""
    pages = {"/": "ホーム / Home", "/changes": "変更 / Changes", "/reform": "制度改正 / Reform"}
    return (
        [{"href": datasette.urls.path(path), "label": label} for path, label in pages.items()]
        if our_database(datasette)
        else []
    )


@_hook
def asgi_wrapper(datasette: Any) -> Callable[[Asgi], Asgi]:
    """Reads the canned queries' names and dates before their SQL runs."""
    name = our_database(datasette)
    if name is None:
        return lambda app: app
    queries = datasette.metadata("queries", database=name, fallback=False) or {}
    return partial(reading_parameters, database=datasette.get_database(name), queries=queries)


@_hook
def extra_template_vars(template: str | None, request: Any) -> dict[str, Any]:
    """What a canned query's page says of a name or date that could not be read."""
    return page_variables(request.scope) if request and str(template).startswith("query") else {}


@_hook
def skip_csrf(datasette: Any, scope: dict[str, Any]) -> bool:
    """The upload guards itself by the request's origin, and must not be read ahead for a token."""
    ours = ("/audit", f"{datasette.setting('base_url')}audit")
    return scope["path"] in ours and our_database(datasette) is not None
