"""What a diff may claim, and what it must say beside its changes. Every later table is synthetic."""

from datetime import date

import pytest

import tracker
from tests.support import grids
from tests.support.running import run
from tests.support.sheets import (
    OTHER_OFFICE,
    RAINFALL_TABLES,
    REGIONAL,
    TESHIO,
    edited,
    later_regional,
    later_teshio,
    old_municipal,
    one,
)

MESH, OTHER_MESH = grids.MESHES[:2]


def rain(day, soil=104, group="留萌北部"):
    return (
        f"(別表1)大雨警報基準\n{day}現在\n市町村等をまとめた地域\t市町村等\t表面雨量指数基準\t土壌雨量指数基準\n"
        f"留萌北部\t遠別町\t13\t111\n{group}\t天塩町\t13\t{soil}\n"
    )


def soil_grid(day, value):
    return grids.soil([("留萌北部", "天塩町", MESH, 74, value)], day)


def told(diff):
    return [(remark.kind, *map(str, remark.dates)) for remark in diff.remarks]


def test_two_equal_editions_say_nothing_of_a_day_after_the_reform(loaded):
    diff = loaded(REGIONAL, rain("令和6年5月23日")).diff("遠別町", "2023-06-08", "2026-12-01")
    assert (diff.changes, diff.compared) == ((), ())
    assert "reform" in diff.not_compared[0].reason


def test_a_move_before_the_reform_is_told_though_the_end_is_outdated(loaded):
    diff = loaded(REGIONAL, later_regional(("天塩町\t13\t104", "天塩町\t13\t90"))).diff(
        "天塩町", "2023-06-08", "2026-12-01"
    )
    assert diff.changes == () and "大雨警報" in diff.not_compared[0].warnings
    assert (
        told(diff) == [("interim", "2024-06-01")] and "104 → 90" in diff.remarks[0].explanation.en
    )


def test_a_reform_before_the_first_date_is_no_change_after_it(loaded):
    diff = loaded(REGIONAL, later_teshio()).diff("天塩町", "2026-06-01", "2027-04-01")
    assert diff.changes == ()
    assert {"大雨警報", "レベル3大雨警報", "レベル4大雨危険警報"} <= {
        *diff.not_compared[0].warnings
    }
    assert "暴風警報" not in diff.not_compared[0].warnings


def test_the_log_of_changes_keeps_a_reform_though_another_table_lies_between(loaded):
    surge = "(別表5)高潮警報・注意報基準\n令和元年6月1日現在\n市町村等をまとめた地域\t市町村等\t警報\t注意報\n留萌北部\t天塩町\t1.5m\t1.2m\n"
    database = loaded(RAINFALL_TABLES, surge, rain("令和3年6月1日"))
    moved = database.changes_in([snapshot.sha256 for snapshot in database.snapshots()])
    assert {c.before.indicator for c in moved if c.area.name == "天塩町"} == {
        "1時間雨量",
        "3時間雨量",
    }


def test_outdated_grids_are_not_compared(loaded):
    database = loaded(soil_grid("令和2年5月26日", 104), soil_grid("令和4年5月26日", 104))
    assert database.diff("天塩町", "2020-05-26", "2022-05-26").not_compared == ()
    assert database.diff("天塩町", "2020-05-26", "2026-12-01").compared == ()


@pytest.mark.parametrize("rain_date", ["令和6年3月7日", "令和6年7月1日"])
def test_a_file_whose_tables_differ_in_date_is_one_edition(loaded, rain_date):
    later = later_regional(
        ("遠別町\t13\t111", "遠別町\t13\t90"),
        ("大雨警報基準\n\n令和6年6月1日", f"大雨警報基準\n\n{rain_date}"),
    )
    diff = loaded(REGIONAL, later).diff("遠別町")
    assert (diff.start, [c.after.value for c in diff.changes]) == (date(2023, 6, 8), [90])


def test_a_file_that_prints_a_table_twice_holds_two_editions(loaded):
    diff = loaded(rain("令和6年5月23日") + "\n" + rain("令和7年5月29日", 90)).diff("天塩町")
    assert [change.after.value for change in diff.changes] == [90]


def test_a_net_diff_says_what_moved_and_moved_back(loaded):
    database = loaded(REGIONAL, rain("令和6年5月23日", 90), rain("令和7年5月29日"))
    diff = database.diff("天塩町", "2023-06-08", "2025-05-29")
    assert (diff.changes, told(diff)) == ((), [("moved_back", "2024-05-23", "2025-05-29")])
    assert diff.to_dict()["remarks"][0]["warning"] == "大雨警報"
    said = run(
        "diff", "天塩町", "--from", "2023-06-08", "--to", "2025-05-29", "--db", database.path
    )
    assert "104 → 90 by 2024-05-23" in " ".join(said.stdout.split())
    assert database.diff("天塩町", "2023-06-08", "2024-05-23").remarks == ()


def test_a_value_that_held_only_in_between_is_told(loaded):
    database = loaded(REGIONAL, rain("令和6年5月23日", 90), rain("令和7年5月29日", 110))
    diff = database.diff("天塩町", "2023-06-08", "2025-05-29")
    assert [change.kind for change in diff.changes] == ["raised"]
    assert told(diff) == [("interim", "2024-05-23", "2025-05-29")]


def test_cells_that_moved_and_moved_back_are_told(loaded):
    years = {"令和2年": 104, "令和3年": 90, "令和4年": 104}
    database = loaded(*(soil_grid(f"{year}5月26日", value) for year, value in years.items()))
    diff = database.diff("天塩町", "2020-05-26", "2022-05-26")
    assert (diff.changes, told(diff)) == ((), [("moved_back", "2021-05-26", "2022-05-26")])


@pytest.mark.parametrize(
    "later",
    [
        rain("令和6年5月23日", group="留萌中部"),
        edited(old_municipal("令和6年5月23日"), ("留萌北部", "留萌中部")),
    ],
    ids=["annex", "sheet"],
)
def test_a_town_that_moves_to_another_group_stays_one_town_and_the_diff_says_so(loaded, later):
    database = loaded(REGIONAL, later)
    diff = database.diff("天塩町")
    assert (len(database.areas()), diff.changes) == (32, ())
    assert told(diff) == [("regrouped", "2024-05-23")]
    assert database.asof("天塩町", "2025-01-01").lineage.named.group == "留萌中部"


SNOW, ZONED = "12時間降雪の深さ50cm", "平地 12時間降雪の深さ40cm 山沿い 12時間降雪の深さ50cm"
SEA, SEAS = "陸上 18m/s 海上 25m/s", "陸上 18m/s 外海 25m/s 内海 20m/s"


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (SNOW, ZONED, [("lowered", "sooner", None, "平地"), ("reworded", None, None, "山沿い")]),
        (ZONED, SNOW, [("raised", "later", "平地", None), ("reworded", None, "山沿い", None)]),
        (SEA, SEAS, [("lowered", "sooner", "海上", "内海"), ("reworded", None, "海上", "外海")]),
        (SEAS, SEA, [("raised", "later", "内海", "海上"), ("reworded", None, "外海", "海上")]),
    ],
)
def test_a_value_split_into_zones_or_merged_is_compared_zone_by_zone(loaded, old, new, expected):
    printed = SNOW if SNOW in (old, new) else SEA
    changes = loaded(edited(TESHIO, (printed, old)), later_teshio((printed, new))).diff().changes
    assert [(c.kind, c.effect, c.before.scope, c.after.scope) for c in changes] == expected


def test_the_terminal_names_the_zones_of_a_split(loaded):
    said = run("diff", "--db", loaded(TESHIO, later_teshio((SNOW, ZONED))).path).stdout
    assert "山沿い" in said and "平地" in said.partition("After")[2]


def test_a_groups_sea_is_not_measured_against_an_inland_towns_own_sheet(loaded):
    inland = edited(old_municipal("令和6年5月23日"), ("陸上 13m/s*4 海上 15m/s", "13m/s*4"))
    changes = loaded(REGIONAL, inland).diff("天塩町").changes
    assert [(c.kind, c.effect, c.before.scope) for c in changes] == [
        ("unlisted", None, "海上"),
        ("reworded", None, "陸上"),
    ]


def test_a_sea_that_gives_way_to_hills_is_no_split(loaded):
    later = later_teshio((SEA, "陸上 18m/s 山沿い 22m/s 山地 25m/s"))
    assert sorted(c.kind for c in loaded(TESHIO, later).diff().changes) == [
        "added",
        "added",
        "removed",
    ]


@pytest.mark.parametrize("zones", [("沿岸部", "山間部"), ("肘折", "新庄")])
def test_numbers_that_swap_places_in_prose_are_changed(loaded, zones):
    printed = TESHIO.split("\t低温\t")[1].split("\t")[0]
    words = "最低気温が{}で-4℃以下、{}で-8℃以下のとき"
    database = loaded(
        edited(TESHIO, (printed, words.format(*zones))),
        later_teshio((printed, words.format(*reversed(zones)))),
    )
    assert [change.kind for change in database.diff().changes] == ["changed"]


def test_a_footnote_that_a_towns_own_sheet_drops_is_a_change(loaded):
    changes = loaded(old_municipal(), TESHIO).diff("天塩町").changes
    assert {change.before.warning for change in changes if change.kind == "note"} == {
        "暴風警報",
        "暴風雪警報",
        "強風注意報",
        "風雪注意報",
    }


def test_a_footnote_that_a_regional_table_drops_is_a_change(loaded):
    later = edited(OTHER_OFFICE, ("令和4年", "令和5年"), ("20m/s※1", "20m/s"))
    assert [change.kind for change in loaded(OTHER_OFFICE, later).diff("甲市").changes] == ["note"]


def applies(database, mesh):
    return one(database.cell(mesh, "2026-06-01"), "レベル4大雨危険警報").applies


def test_a_town_that_its_offices_list_of_cells_lacks_has_none(loaded):
    values = [
        grids.surface({mesh: [30, 20, 13, 8]}, code=code)
        for mesh, code in ((MESH, "148700"), (OTHER_MESH, "148600"), ("62404105", "133200"))
    ]
    database = loaded(*values, grids.targets([MESH]))
    # 福島町 is another office's, whose list is not held.
    assert [applies(database, mesh) for mesh in (MESH, OTHER_MESH, "62404105")] == [
        True,
        False,
        None,
    ]
    assert one(database.asof("遠別町", "2026-06-01").grids, "レベル4大雨危険警報").cells.count == 0


@pytest.mark.parametrize("one_by_one", [True, False])
def test_a_town_that_drops_out_of_the_list_of_cells_loses_them(tmp_path, write, one_by_one):
    columns = ["二次細分区域コード", "格子番号"]
    later = grids.annex("１－３", "対象格子", columns, [["148600", OTHER_MESH]], "令和9年4月1日")
    paths = [write(grids.targets([MESH])), write(later)]
    for batch in [[path] for path in paths] if one_by_one else [paths]:
        tracker.load(batch, tmp_path / "a.db")
    with tracker.open(tmp_path / "a.db") as database:
        assert [change.cells.removed for change in database.diff("天塩町").changes] == [1]
        assert [c.valid_to for c in database.history("天塩町")] == [date(2027, 4, 1), None]
