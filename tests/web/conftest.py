import pytest

import tracker
from tests.support import grids
from tests.support.running import Site
from tests.support.sheets import REAL, later_teshio


@pytest.fixture(scope="session")
def rich_db(tmp_path_factory):
    """The real sheets, with a synthetic later edition, grids and a namesake."""
    folder = tmp_path_factory.mktemp("rich")
    a, b, c = grids.MESHES
    sources = [
        later_teshio(
            ("陸上 18m/s", "陸上 20m/s"), ("落雷等", '<img src=x onerror="alert(1)">&落雷等')
        ).encode(),
        grids.landslide({a: 200, b: 180, c: None}),
        grids.landslide({a: 210, b: 170, c: None}, day="令和9年4月1日"),
        grids.landslide({a: 120}, number="２－３"),
        grids.area_list(grids.NARA_KAWANISHI).encode(),
    ]
    for number, content in enumerate(sources):
        (folder / f"synthetic-{number}").write_bytes(content)
    tracker.load([folder, *REAL.values()], folder / ".any name.db")
    return folder / ".any name.db"


@pytest.fixture
def site(rich_db):
    return Site(rich_db)
