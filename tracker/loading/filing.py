"""The default database's snapshots folder, from which it can always be rebuilt.

New sources wait in a hidden folder until their load has committed, so a load that is refused or
killed files nothing.
"""

import shutil
from contextlib import suppress
from pathlib import Path

from tracker.errors import SourceError
from tracker.folders import replacing, sha256_at, system_name
from tracker.formats import is_clutter
from tracker.loading.loader import Loader
from tracker.loading.logs import FETCH_LOG, LEDGER, Ledger, ledger_text
from tracker.paths import Home
from tracker.text import printable

_SET_ASIDE = "replaced"


def _with_hash(name: str, sha256: str) -> str:
    return f"{Path(name).stem}.{sha256[:8]}{Path(name).suffix}"


class Filing:
    def __init__(self, home: Home) -> None:
        self._home, self._folder = home, home.snapshots
        self._incoming = home.snapshots / ".incoming"
        self._taken = {LEDGER, FETCH_LOG, _SET_ASIDE}

    def holds(self, path: Path) -> bool:
        return any(path.resolve().is_relative_to(folder) for folder in self._home.folders)

    def name_for(self, path: Path, sha256: str) -> str:
        """The name that a source has, or will have, in the folder."""
        name = printable(path.name)
        if self.holds(path):
            return name
        if is_clutter(name):
            name = f"_{name}"
        if name.casefold() in self._taken or any(
            (folder / system_name(name)).exists() for folder in self._home.folders
        ):
            name = _with_hash(name, sha256)
        self._taken.add(name.casefold())
        return name

    def stage(self, loader: Loader) -> None:
        for result in loader.results:
            sha256 = result.sha256 or ""
            if (
                result.status != "loaded"
                or result.kind in ("fetch log", "ledger")
                or self.holds(loader.paths[sha256])
            ):
                continue
            self._incoming.mkdir(parents=True, exist_ok=True)
            copy = self._incoming / system_name(result.file)
            with loader.paths[sha256].open("rb") as source, replacing(copy) as target:
                shutil.copyfileobj(source, target)
            if sha256_at(copy) != sha256:
                raise SourceError(
                    "the file changed while it was being loaded",
                    "読み込み中にファイルが変更されました",
                    file=result.file,
                )

    def admit(self, loader: Loader) -> None:
        """Files the copies whose load committed, and drops the rest. Needs the write lock."""
        if not self._incoming.is_dir():
            return
        errata_files = loader.register.errata()
        for copy in self._incoming.iterdir():
            sha256 = sha256_at(copy)
            if sha256 in loader.known or printable(copy.name) in errata_files:
                taken = (self._folder / copy.name).exists()
                copy.rename(self._folder / (_with_hash(copy.name, sha256) if taken else copy.name))
            else:
                copy.unlink()
        self._incoming.rmdir()

    def arrange(self, loader: Loader) -> None:
        """Writes the ledger, and sets aside the sources that have been wholly replaced."""
        sightings = {
            sha256: seen
            for sha256, seen in loader.register.sightings().items()
            if seen != loader.logged.get(sha256)
        }
        ledger, path = (
            Ledger(list(loader.register.replacements()), sightings),
            self._folder / LEDGER,
        )
        text = ledger_text(ledger).encode()
        if (any(ledger) or path.exists()) and not (path.exists() and path.read_bytes() == text):
            self._folder.mkdir(parents=True, exist_ok=True)
            with replacing(path) as file:
                file.write(text)
        replaced, aside = loader.register.wholly_replaced(), self._folder / _SET_ASIDE
        for sha256 in {
            sha256 for pair in ledger.replacements for sha256 in pair
        } & loader.paths.keys() - loader.logged.keys():
            source = loader.paths[sha256]
            target = (aside if sha256 in replaced else self._folder) / source.name
            if source.resolve().parent in (aside, self._folder) and not target.exists():
                target.parent.mkdir(exist_ok=True)
                source.rename(target)
        with suppress(OSError):
            aside.rmdir()
