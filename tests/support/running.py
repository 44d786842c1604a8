"""The product as a user runs it: the command, and the real web app."""

import asyncio
import re
import subprocess
import sys
from contextlib import contextmanager

import httpx
from click.testing import CliRunner

from tracker.cli import cli
from tracker.web.server import make_datasette

TRACKER = [sys.executable, "-m", "tracker"]


def run(*arguments):
    return CliRunner().invoke(
        cli, [str(argument) for argument in arguments], prog_name="tracker", catch_exceptions=False
    )


class Site:
    def __init__(self, database=None, datasette=None, **options):
        self._app = (datasette or make_datasette(database, **options)).app()

    def get(self, path, headers=None, **params):
        async def ask():
            async with httpx.AsyncClient(
                transport=httpx.ASGITransport(self._app), base_url="http://localhost"
            ) as client:
                return await client.get(path, params=params or None, headers=headers)

        return asyncio.run(ask())

    def query(self, name, **params):
        response = self.get(f"/criteria/{name}.json", _shape="array", **params)
        assert response.status_code == 200, response.text
        return response.json()


@contextmanager
def serving(*arguments, command=TRACKER, **options):
    with subprocess.Popen(
        [*command, "serve", "--port", "0", *map(str, arguments)],
        stderr=subprocess.PIPE,
        encoding="utf-8",
        **options,
    ) as server:
        try:
            yield next(
                match[0] for line in server.stderr if (match := re.search(r"http://\S+", line))
            )
        finally:
            server.terminate()
