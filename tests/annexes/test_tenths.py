import sqlite3
from contextlib import closing

import pytest

import tracker
from tests.support import grids
from tests.support.sheets import one

CELL = grids.MESHES[0]


def runoff(level_3=91):
    return grids.runoff([[CELL, 81010001, "合成川", 152, 120, level_3, 70, 82, 5, "－", "－"]])


def level_3(database):
    cell = database.cell(CELL, "令和8")
    pair = one(cell, "レベル3大雨警報", indicator="複合").terms
    return one(cell, "レベル3大雨警報", indicator="流域雨量指数").value, [t.value for t in pair]


@pytest.mark.parametrize(
    ("printed", "values", "notice"),
    [(91, (9.1, [5, 8.2]), "in tenths"), ("91.0", (91, [5, 82]), "as printed")],
)
def test_runoff_without_a_decimal_point_is_in_tenths(tmp_path, write, printed, values, notice):
    (result,) = tracker.load(write(runoff(printed)), tmp_path / "a.db").files
    with tracker.open(tmp_path / "a.db") as database:
        assert level_3(database) == values and notice in result.notices[0].en


def test_whole_numbers_that_the_first_release_stored_are_divided_once(tmp_path, write):
    tracker.load(write(runoff("91.0")), path := tmp_path / "a.db")
    for version in ("1-synthetic", "2-synthetic"):
        with closing(sqlite3.connect(path)) as connection, connection:
            connection.execute("update settings set value = ? where name = 'reader'", [version])
            connection.execute("update snapshots set reader = 1")
        notices = []
        with tracker.open(path, notify=notices.append) as database:
            assert level_3(database) == (9.1, [5, 8.2])
        assert len(notices) == (version == "1-synthetic")
        with closing(sqlite3.connect(path)) as connection:
            assert (9.1,) in connection.execute("select value from cells").fetchall()
