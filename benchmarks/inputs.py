"""Each container at a usual size and at ten times that, and refusals under a cap on memory."""

import io
import resource
import subprocess
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

from benchmarks import nation
from benchmarks.timing import once, remove_database, require, stopwatch, tool
from tests.support import forms

USUAL_TOWNS = 40
MEMORY_CAP = 512 << 20
FORMS: dict[str, Callable[[list[str]], bytes]] = {
    "Text": lambda texts: "\n".join(texts).encode(),
    "HTML": lambda texts: forms.as_html("\n".join(texts)).encode(),
    "xlsx": lambda texts: forms.as_xlsx("\n".join(texts)),
    "PDF": lambda texts: forms.as_pdf(*texts),
    "zip": lambda texts: forms.as_zip({f"sheet-{at}.txt": text for at, text in enumerate(texts)}),
}


def _zip_of_zeros() -> bytes:
    out = io.BytesIO()
    with (
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("a.txt", "w") as member,
    ):
        for _ in range(1100):
            member.write(bytes(1_000_000))
    return out.getvalue()


OVERSIZED: dict[str, Callable[[], bytes]] = {
    "A zip of 1.1 GB": _zip_of_zeros,
    "130 MB of text": lambda: b"a\tb\n" * 32_500_000,
    "Six million cells": lambda: (b"a\t" * 1000 + b"\n") * 6000,
    "HTML spans of nine million cells": lambda: (
        b"<table><tr>" + b"<td colspan=1000>x" * 9000 + b"</table>"
    ),
}


def _growth(folder: Path) -> None:
    nation.write_edition(
        folder / "sheets", next(nation.editions(10 * USUAL_TOWNS, 1)), nation.FIRST_EDITION
    )
    texts = [path.read_text(encoding="utf-8") for path in sorted((folder / "sheets").iterdir())]
    print(f"| One file | {USUAL_TOWNS} towns | {10 * USUAL_TOWNS} towns |\n|---|---|---|")
    for name, make in FORMS.items():
        figures = []
        for count in (USUAL_TOWNS, 10 * USUAL_TOWNS):
            (folder / "input").write_bytes(make(texts[:count]))
            remove_database(folder / "a.db")
            timing = once([tool("tracker"), "load", folder / "input", "--db", folder / "a.db"])
            require(f"{48 * count:,} criteria" in " ".join(timing.output.split()), name)
            figures.append(f"{timing.seconds:.1f} s, {timing.mebibytes:.0f} MiB")
        print(f"| {name} | {' | '.join(figures)} |", flush=True)


def _refuse(path: Path) -> None:
    done = subprocess.run(
        [tool("tracker"), "load", path, "--db", path.with_name("refused.db")],
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP)),
        check=False,
    )
    require(done.returncode == 1 and b"over the limit" in done.stderr, done.stderr.decode())


def main() -> None:
    with tempfile.TemporaryDirectory() as temporary:
        _growth(Path(temporary))
        print(f"\n| Refused within {MEMORY_CAP >> 20} MiB of address space | Time |\n|---|---|")
        path = Path(temporary, "oversized")
        for name, make in OVERSIZED.items():
            path.write_bytes(make())
            print(f"| {name} | {stopwatch(lambda: _refuse(path)):.1f} s |")


main()
