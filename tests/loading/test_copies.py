"""A town's own copy of its criteria, and provisional tables. All are synthetic."""

import pytest

import tracker
from tests.loading.stories import rain, rebuild, soil
from tests.support import grids
from tests.support.running import run
from tests.support.sheets import one

COPY = """第3節 気象警報の発表基準
(1) 警報
種類    基準
暴風    平均風速 陸上 {wind}m/s 海上 25m/s
大雪    12時間降雪の深さ 50cm
"""


def wind(day):
    with tracker.open() as database:
        found = one(database.asof("天塩町", day), "暴風警報", scope="陸上")
    return found.value, found.source.second_hand


def test_a_copy_is_a_second_hand_edition_that_survives_a_rebuild(own_home, write):
    path = write(COPY.format(wind=20))
    assert "--area and --date" in run("load", path).stderr
    assert run("load", path, "--area", "てしお", "--date", "令和2年3月1日").exit_code == 0
    for _ in range(2):
        assert (wind("2021-01-01"), wind("2024-01-01")) == ((20, True), (18, False))
        rebuild(own_home)


@pytest.mark.parametrize("day", ["2023-06-08", "2024-04-01"], ids=["its date", "confirmed"])
def test_a_copy_yields_to_jmas_own_sheet(write, day):
    loaded = tracker.load(write(COPY.format(wind=20)), area="天塩町", date=day, replace=True)
    assert wind(day) == (18, False)
    assert "takes the place of the town's copy" in loaded.files[0].notices[-1].en


def test_a_copy_that_is_loaded_under_another_date_moves_there(write):
    path = write(COPY.format(wind=20))
    for day in ("2015-01-01", "2020-03-01"):
        tracker.load(path, area="天塩町", date=day)
    with tracker.open() as database:
        assert "暴風警報" in database.asof("天塩町", "2016-01-01").unknown


def test_a_town_that_is_not_known_is_named_with_its_region(tmp_path, write):
    path, database = write(COPY.format(wind=20)), tmp_path / "a.db"
    with pytest.raises(tracker.UnknownAreaError):
        tracker.load(path, database, area="合成町", date="2020-03-01")
    tracker.load(path, database, area="山形県/合成町", date="2020-03-01")
    with tracker.open(database) as opened:
        assert one(opened.asof("合成町", "2021-01-01"), "大雪警報").value == 50


def test_a_table_said_to_be_provisional_is_no_revision_until_that_is_taken_back(own_home, write):
    tracker.load(path := write(rain(83)), provisional=True)
    rebuild(own_home)
    with tracker.open() as database:
        found = one(database.asof("天塩町", "2024-06-01"), "大雨警報", indicator="土壌雨量指数")
    assert (found.value, found.provisional.value) == (104, 83)
    tracker.load(path, replace=True)
    rebuild(own_home)
    assert soil() == 83


def test_a_grid_whose_title_says_provisional_is_no_revision(loaded):
    cell = grids.MESHES[0]
    lowered = grids.landslide({cell: 160}, day="令和8年8月1日").decode("cp932")
    database = loaded(grids.landslide({cell: 200}), lowered.replace(",更新日", "(暫定),更新日"))
    assert database.diff("0148700", "2026-05-28", "2026-09-01").changes == ()
    assert [snapshot.provisional for snapshot in database.snapshots()] == [False, True]
