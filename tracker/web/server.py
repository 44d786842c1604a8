"""`tracker serve`: Datasette with our metadata, and the database under the name `criteria`."""

import re
import socket
from collections.abc import Callable
from ipaddress import ip_address
from pathlib import Path
from typing import Any

import uvicorn
import yaml
from datasette.app import Datasette
from datasette.database import Database

from tracker.vocabulary import paths
from tracker.vocabulary.errors import TrackerError


def make_datasette(
    database: Path, base_url: str = "/", immutable: bool = False, audit: bool = False
) -> Any:
    """A Datasette that serves the site from the file; with `audit`, it takes uploads of plans."""
    # Datasette puts the path into a URI as it is, and would open another file, writable.
    if re.search(r"[?#]|%[0-9a-fA-F]{2}", str(database)):
        raise TrackerError(
            f"{database}: Datasette cannot serve a path with ?, # or % in it; rename it",
            f"{database}: ?、#、% を含むパスは Datasette で公開できません。名前を変えてください",
        )
    datasette = Datasette(
        metadata=yaml.safe_load(paths.METADATA.read_text(encoding="utf-8"))
        | {"plugins": {"tracker": {"audit": audit}}},
        # Suggesting facets would scan a national view once for each of its columns.
        settings={
            "base_url": base_url,
            "suggest_facets": False,
            "facet_time_limit_ms": 1000,
            "max_csv_mb": 0,
        },
    )
    datasette.remove_database("_memory")
    datasette.add_database(
        Database(datasette, path=str(database), is_mutable=not immutable), name="criteria"
    )
    return datasette


def _listen(host: str, port: int) -> socket.socket:
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=1024
        )
    except OSError as error:
        raise TrackerError(
            f"cannot listen on {host} port {port}: {error.strerror}; try another port",
            f"{host} のポート {port} を使えません: {error.strerror}。別の番号を指定してください",
        ) from None


def serve(
    database: Path,
    host: str,
    port: int,
    base_url: str,
    immutable: bool,
    announce: Callable[[str], None],
    audit: bool | None = None,
) -> None:
    """Serves until interrupted. Unless `audit` says otherwise, only loopback takes uploads."""
    base_url = f"/{base_url.strip('/')}/".replace("//", "/")
    with _listen(host, port) as listener:
        # Without this, a response's second packet waits 40 ms for the first one's ACK.
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if audit is None:
            audit = ip_address(listener.getsockname()[0]).is_loopback
        app = make_datasette(database, base_url, immutable, audit).app()
        announce(
            f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}{base_url}"
        )
        try:
            uvicorn.Server(uvicorn.Config(app, log_level="warning", lifespan="on")).run([listener])
        except KeyboardInterrupt:
            return
