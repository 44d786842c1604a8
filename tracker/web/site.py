"""Runs a page for Datasette: permissions, a connection, a thread, errors and headers."""

import asyncio
from collections.abc import Awaitable, Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from datasette import Forbidden, Response

from tracker.api import Tracker
from tracker.api.hosted import current_state
from tracker.vocabulary.errors import TrackerError
from tracker.web.access import bar, private_tables
from tracker.web.hosting import Connections, connected
from tracker.web.pages.refusal import refusal
from tracker.web.visit import Reply, Visit, preferred_language

Page = Callable[..., Reply]
"""Takes a `Visit`, and the named groups of its address as keywords."""
View = Callable[[Any], Awaitable[Any]]

CACHE_SECONDS = 3600
_HEADERS = {
    "Content-Security-Policy": "img-src 'self' data:; style-src 'self' 'unsafe-inline'; font-src 'self'; object-src 'none'; base-uri 'none'",
    "X-Content-Type-Options": "nosniff",
    "Vary": "Accept-Language",
}
# Pages are Python, so more threads would only take turns; the slow pages get a lane of their own.
_QUICK_AT_ONCE, _SLOW_AT_ONCE = 2, 2


class Site:
    """Our pages on one Datasette, over the database that it serves as `name`."""

    def __init__(self, datasette: Any, name: str) -> None:
        self.datasette, self.name = datasette, name
        self.database = datasette.get_database(name)
        self._connections = Connections(self.database)
        self.audit_on = bool((datasette.plugin_config("tracker") or {}).get("audit"))
        self._queries = datasette.metadata("queries", database=name, fallback=False) or {}
        self._quick, self._slow = map(ThreadPoolExecutor, (_QUICK_AT_ONCE, _SLOW_AT_ONCE))

    def view(self, page: Page, shows: Collection[str], slow: bool = False) -> View:
        """The page as a view for Datasette's router."""

        async def view(request: Any) -> Any:
            return await self.respond(request, page, shows, slow)

        return view

    async def ensure_allowed(self, request: Any, shows: Collection[str]) -> frozenset[str]:
        """Forbidden unless the visitor may see these tables and views; gives those they may not."""
        private = await private_tables(self.datasette, self.name, request.actor)
        if not private.isdisjoint(shows):
            raise Forbidden("view-table")
        return private

    async def respond(
        self, request: Any, page: Page, shows: Collection[str], slow: bool = False
    ) -> Any:
        """Datasette's response for a page that shows what these tables and views hold.

        It is refused if the visitor may not see one of them, or a table that the page reads.
        """
        private = await self.ensure_allowed(request, shows)
        reply = await asyncio.get_running_loop().run_in_executor(
            self._slow if slow else self._quick, self._answer, request, page, private
        )
        if self.database.is_mutable or reply.status != 200:
            caching = "no-cache"
        else:
            caching = f"{'private, ' if request.actor else ''}max-age={CACHE_SECONDS}"
        headers = {**_HEADERS, "Cache-Control": caching, **reply.headers}
        return Response(reply.body, reply.status, headers, reply.content_type)

    def _visit(self, request: Any, tracker: Tracker) -> Visit:
        return Visit(
            tracker,
            path=request.scope.get("route_path") or request.path,
            arguments={key: request.args.getlist(key) for key in request.args},
            language=preferred_language(
                request.args.get("lang"), request.headers.get("accept-language", "")
            ),
            base_url=self.datasette.setting("base_url"),
            database_route=self.database.route,
            has_queries="valid_on" in self._queries,
            audit_on=self.audit_on,
            absolute=partial(self.datasette.absolute_url, request),
        )

    def _answer(self, request: Any, page: Page, private: frozenset[str]) -> Reply:
        variables = {key: value and unquote(value) for key, value in request.url_vars.items()}
        # A connection that is barred from some tables is never lent to another visitor.
        with connected(self.database) if private else self._connections.borrowed() as connection:
            tried = bar(connection, private)
            visit = self._visit(request, Tracker(connection, Path(self.name)))
            try:
                with current_state(visit.tracker):
                    return page(visit, **variables)
            except TrackerError as error:
                if tried:
                    raise Forbidden("view-table") from None
                return refusal(visit, error, variables.get("format"), variables.get("name"))
