"""What the default diff and a fetch report when tables come in files of their own. All synthetic."""

from datetime import date

from tests.loading.stories import rain
from tests.support.grids import MESHES, annex, landslide, surface
from tests.support.sheets import REAL, TESHIO, edited, old_municipal


def advisory(enbetsu, day):
    return rain(74, enbetsu, day).replace("(別表1)大雨警報", "(別表3)大雨注意報")


def moves(changes):
    return [(c.area.name, c.kind, c.before.value, c.after.value) for c in changes]


def brought_by_last(database):
    last = max(database.snapshots(), key=lambda snapshot: snapshot.file)
    return database.changes_in([last.sha256])


def test_annexes_dated_a_day_apart_are_one_edition(loaded):
    database = loaded(
        surface({MESHES[0]: [30, 20, 13, 8]}),
        landslide({MESHES[0]: 200}),
        surface({MESHES[0]: [30, 20, 10, 8]}, "令和8年11月1日"),
        landslide({MESHES[0]: 200}, day="令和8年11月2日"),
    )
    diff = database.diff("天塩町")
    assert [(c.subject.warning, c.kind) for c in diff.changes] == [("レベル3大雨警報", "lowered")]
    assert (diff.start, diff.end, diff.not_compared) == (date(2026, 5, 28), date(2026, 11, 2), ())


def test_tables_in_files_of_their_own_are_one_edition_within_a_round_of_revision(loaded):
    held = (
        rain(104, 111, "令和5年6月8日"),
        advisory(79, "令和5年6月8日"),
        rain(104, 90, "令和6年3月7日"),
    )
    soon, late = (loaded(*held, advisory(79, day)) for day in ("令和6年5月23日", "令和7年5月29日"))
    assert moves(soon.diff("遠別町").changes) == [("遠別町", "lowered", 111, 90)]
    assert (late.diff("遠別町").start, late.diff("遠別町").changes) == (date(2024, 3, 7), ())


def test_a_lone_sheet_is_told_as_not_compared_beside_two_editions_of_a_grid(loaded):
    grids = (landslide({MESHES[0]: 200}, day=day) for day in ("令和8年5月28日", "令和8年11月2日"))
    (gap,) = loaded(TESHIO, *grids).diff("天塩町").not_compared
    assert "暴風警報" in gap.warnings


def test_a_table_from_the_past_is_compared_with_its_next_edition_however_far(loaded):
    database = loaded(
        advisory(79, "令和5年6月8日"),
        advisory(70, "令和6年5月23日"),
        rain(104, 111, "令和7年5月29日"),
        rain(104, 90, "令和6年1月4日"),
    )
    assert moves(brought_by_last(database)) == [("遠別町", "raised", 90, 111)]


def test_a_grid_from_the_past_is_compared_with_its_next_edition_however_far(loaded):
    database = loaded(
        surface({MESHES[0]: [30, 20, 13, 8]}, "令和8年9月1日"),
        landslide({MESHES[0]: 180}, day="令和9年5月27日"),
        landslide({MESHES[0]: 200}),
    )
    assert [change.kind for change in brought_by_last(database)] == ["lowered"]


def test_a_new_list_of_cells_that_drops_a_town_is_a_change_there(loaded):
    def listed(day, *rows):
        return annex("１－３", "対象格子", ["二次細分区域コード", "格子番号"], rows, day)

    teshio, enbetsu = ["148700", MESHES[0]], ["148600", "67410653"]
    database = loaded(listed("令和8年5月28日", teshio, enbetsu), listed("令和8年9月1日", teshio))
    assert [(c.area.code, c.kind) for c in brought_by_last(database)] == [("0148600", "removed")]


def nara(name, day, soil):
    places = ("上川・留萌地方", "奈良県"), ("\t留萌地方", "\t北部"), ("留萌北部", "北西部")
    return edited(old_municipal(day), ("天塩町", name), ("\t104", f"\t{soil}"), *places)


def test_a_parents_sheet_brings_the_change_across_the_split_once(loaded):
    database = loaded(
        nara("奈良市西部", "令和7年3月13日", 120),
        nara("奈良市", "令和4年5月26日", 100),
        nara("奈良市", "令和5年6月8日", 104),
    )
    assert set(moves(found := brought_by_last(database))) == {
        ("奈良市", "raised", 100, 104),
        ("奈良市西部", "raised", 104, 120),
    }
    assert len(found) == 2


def test_a_sheet_from_before_a_split_does_not_move_the_date_of_the_split(loaded):
    (note,) = loaded(nara("奈良市東部", "令和6年6月8日", 99)).history("奈良市東部").lineage.notes
    assert "split from 奈良市 on 2025-03-13" in note.en and "2024-06-08" in note.en


def test_a_diff_of_many_towns_mentions_provisional_criteria_between_each_ones_editions(loaded):
    def nakagawa(table):
        return table.replace("留萌北部\t遠別町", "上川北部\t中川町")

    # The last two tables are one edition, and both date from after the provisional criteria.
    later = rain(104, 137, "令和7年10月1日"), advisory(95, "令和7年11月1日")
    database = loaded(REAL["kamikawa-rumoi"], *map(nakagawa, later))
    told = {(own.area.name, own.indicator) for own in database.diff().provisional}
    assert ("中川町", "土壌雨量指数") in told
