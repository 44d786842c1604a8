"""Each kind of change, on synthetic later editions of the real sheets."""

from datetime import date

import pytest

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

MUNICIPAL = [
    ("陸上 18m/s", "陸上 20m/s", "raised", "later", "18m/s → 20m/s"),
    ("陸上 18m/s", "陸上 17m/s", "lowered", "sooner", "18m/s → 17m/s"),
    ("陸上 200m", "陸上 100m", "lowered", "later", "200m → 100m"),
    ("陸上 200m", "陸上 300m", "raised", "sooner", "200m → 300m"),
    ("最低気温 3℃", "最低気温 -3℃", "lowered", "later", "3℃ → -3℃"),
    ("60mm以上", "50mm以上", "lowered", "sooner", "60mm → 50mm"),
    ("3℃以下", "3℃以上", "changed", None, "以下 → 以上"),
    ("6.0m", "6.0m以下", "changed", None, "以下"),
    ("6.0m", "600cm", "changed", None, "unit m → cm"),
    (
        "12時間降雪の深さ50cm",
        "6時間降雪の深さ50cm",
        "changed",
        None,
        "duration 12時間降雪の深さ → 6時間降雪の深さ",
    ),
    ("12時間降雪の深さ50cm", "6時間降雪の深さ30cm", "changed", None, "50cm → 30cm"),
    ("実効湿度60%", "実効湿度65%", "changed", "sooner", "実効湿度 60% → 65%"),
    ("気温-5℃", "気温5℃", "changed", "sooner", "-5℃ → 5℃"),
    ("①24時間", "①12時間", "changed", None, "12時間降雪の深さ"),
    ("60mm以上:24時間", "60mm以上:12時間", "changed", None, "12時間"),
    ("14℃以下が12時間", "14℃以下が6時間", "changed", None, "12時間 → 6時間"),
    ("平年より6℃以上低い", "平年より6℃以上高い", "changed", None, "低い → 高い"),
    ("8月中旬", "8月下旬", "changed", None, "中旬 → 下旬"),
    ("数時間以上", "数日以上", "changed", None, "数時間 → 数日"),
    ("丸一日程度", "半日程度", "changed", None, "丸一日 → 半日"),
    ("30個以上", "25個以上", "changed", "sooner", "格子数 30個 → 25個"),
    ("18時間前", "15時間前", "changed", "later", "18時間 → 15時間"),
    ("別紙2-3の", "別紙2-4の", "changed", None, "別紙2-3 → 別紙2-4"),
    ("陸上 18m/s 海上 25m/s", "陸上 18m/s 海上 25m/s 内湾 20m/s", "added", None, ""),
    ("陸上 18m/s 海上 25m/s", "陸上 18m/s", "removed", None, ""),
    ("\t6.0m", "\t—", "removed", None, ""),
    (
        "\t\t複合基準*1\t別紙1-2のレベル3大雨警報の基準値に到達することが予想される場合\n",
        "",
        "removed",
        None,
        "",
    ),
    ("落雷等により被害", "落雷などによって被害", "reworded", None, ""),
    ("16m/s 雪による視程障害を伴う", "16m/s 雪を伴う", "reworded", None, ""),
    ("最小湿度30% 実効湿度60%", "実効湿度60% 最小湿度30%", "reworded", None, ""),
    ("\t6.0m", "\t#REF!", "unknown", None, "unreadable"),
]
TESHIO_RIVERS = "ロクシナイ川流域=9.1\t雄信内川流域=(5, 17.2)\t天塩川[天塩大橋・誉平]"
REGIONAL_EDITS = [
    ("天塩町\t13\t104", "天塩町\t13\t99", "lowered", "sooner", "104 → 99"),
    ("ロクシナイ川流域=9.1", "ロクシナイ川流域=9.5", "raised", "later", "9.1 → 9.5"),
    ("(5, 17.2)", "(6, 17.2)", "changed", "later", "表面雨量指数 5 → 6"),
    ("(5, 17.2)", "(6, 15)", "changed", None, "17.2 → 15"),
    (TESHIO_RIVERS, TESHIO_RIVERS.replace("・誉平", ""), "changed", None, "gauges"),
    ("ロクシナイ川流域=9.1", "ロクシナイ川流域=9.1, 合成川流域=4", "added", None, ""),
    ("比布町\t11\t—", "比布町\t11\t150", "added", None, ""),
    (
        "天売焼尻\t—\t—\t—\n\t初山別村\t茂初山別川流域=7.9",
        "天売焼尻\t合成川流域=4\t—\t—\n\t初山別村\t茂初山別川流域=7.9",
        "added",
        None,
        "",
    ),
    (", 築別川流域=23.4", "", "removed", None, ""),
    ("雄信内川流域=(5, 17.2)", "—", "removed", None, ""),
    ("夕ヨロマ川流域=5.9", "タヨロマ川流域=5.9", "renamed", None, "夕ヨロマ川 → タヨロマ川"),
    ("小平築川", "小平蘂川", "renamed", None, "小平築川 → 小平蘂川"),
    ("\t名寄川[真敷別(下川町ほか)]", "\t名寄川[真勲別(下川町ほか)]", "renamed", None, "真勲別"),
    (
        "下川バンケ川流域=15.6",
        "下川パンケ川流域=16",
        "raised",
        "later",
        "下川バンケ川 → 下川パンケ川",
    ),
    (
        "\t上川南部\t富良野市\t富良野川流域=30.8",
        "上川南部\t富良野市\t富良野川流域=30.8",
        None,
        None,
        "",
    ),
    ("羽幌川流域=29.3,", "羽幌川流域=2g.3,", "unknown", None, "unreadable"),
]


def check(changes, kind, effect, detail):
    assert [(change.kind, change.effect) for change in changes] == (
        [(kind, effect)] if kind else []
    )
    assert all(detail in change.detail for change in changes)


@pytest.mark.parametrize(("old", "new", "kind", "effect", "detail"), MUNICIPAL)
def test_one_edit_of_a_municipal_sheet_is_one_change(loaded, old, new, kind, effect, detail):
    check(loaded(TESHIO, later_teshio((old, new))).diff().changes, kind, effect, detail)


@pytest.mark.parametrize(("old", "new", "kind", "effect", "detail"), REGIONAL_EDITS)
def test_one_edit_of_a_regional_sheet_is_one_change(loaded, old, new, kind, effect, detail):
    check(loaded(REGIONAL, later_regional((old, new))).diff().changes, kind, effect, detail)


def test_typography_order_and_footnote_numbers_are_no_change(loaded):
    later = later_regional(
        ("6.0m", "６ｍ"),
        ("羽幌川流域=29.3, 築別川流域=23.4", "築別川流域＝23.40、羽幌川流域 = 29.3"),
        ("天塩大橋・誉平", "誉平・天塩大橋"),
        ("<sup>*2</sup>", "※12"),
        ("\\*2 ", "※12 "),
        ("最低気温 3℃以下", "最低気温3.0°C以下"),
        ("4月～6月、", "4月-6月, "),
        ("90mm", "90mm以上"),
    )
    database = loaded(REGIONAL, later)
    assert database.diff().changes == ()
    assert {c.valid_from for c in database.history("羽幌町")} == {
        date(2010, 5, 27),
        date(2023, 6, 8),
    }


def test_a_footnotes_new_number_is_a_note_and_starts_no_version(loaded):
    database = loaded(REGIONAL, later_regional(("観測値は22m/s", "観測値は24m/s")))
    check(database.diff("旭川市").changes, "note", None, "24m/s")
    storm = one(database.asof("旭川市", "2025-01-01"), "暴風警報")
    assert storm.valid_from == date(2023, 6, 8) and "24m/s" in storm.note


def test_an_upper_river_is_not_a_respelling_of_the_lower(loaded):
    before = edited(REGIONAL, (", ペンケサックル川流域=6\t", "\t"))
    after = later_regional(
        ("パンケサックル川流域=7.1, ペンケサックル川流域=6\t", "ペンケサックル川流域=7.1\t")
    )
    assert [change.kind for change in loaded(before, after).diff().changes] == ["added", "removed"]


def test_a_lost_cell_that_turns_up_is_unknown_and_not_added(loaded):
    later = later_regional(
        ("\t上川南部\t富良野市", "上川南部\t富良野市"),
        ("布礼別川流域=9.9\t—", "布礼別川流域=9.9\t—\t空知川上流[布部]"),
    )
    diff = loaded(REGIONAL, later).diff("富良野市")
    check(diff.changes, "unknown", None, "")
    assert diff.not_compared[0].warnings == ("洪水注意報",)


def test_a_row_that_a_later_sheet_lacks_is_not_compared(loaded):
    database = loaded(TESHIO, later_teshio(("\t霜\t最低気温 3℃以下\t\n", "")))
    diff = database.diff("天塩町")
    assert (diff.changes, diff.not_compared[0].warnings) == ((), ("霜注意報",))
    assert one(database.asof("天塩町", "2027-04-01"), "霜注意報").certainty == "presumed"


def test_runoff_indices_are_not_compared_across_2017(loaded):
    changes = loaded(RAINFALL_TABLES, REGIONAL).diff("天塩町", "2012-05-29", "2023-06-08").changes
    assert sorted(
        (c.kind, c.before.warning, c.before.indicator, c.after and c.after.indicator)
        for c in changes
    ) == [
        ("removed", "洪水警報", "1時間雨量", None),
        ("restructured", "大雨警報", "1時間雨量", "表面雨量指数"),
        ("restructured", "大雨警報", "3時間雨量", "表面雨量指数"),
        ("restructured", "洪水警報", "流域雨量指数", "流域雨量指数"),
        ("restructured", "洪水警報", "複合", "複合"),
    ]


def test_an_equal_runoff_index_across_2017_confirms_nothing(loaded):
    database = loaded(
        edited(RAINFALL_TABLES, ("ロクシナイ川流域=5", "ロクシナイ川流域=9.1")), REGIONAL
    )
    answer = database.asof("天塩町", "2020-01-01")
    assert one(answer, "洪水警報", scope="ロクシナイ川").certainty == "outdated"
    assert one(answer, "大雨警報", indicator="土壌雨量指数").certainty == "confirmed"


def test_two_reforms_in_one_diff_are_followed_through(loaded):
    changes = loaded(RAINFALL_TABLES, TESHIO).diff("天塩町").changes
    assert {c.after.warning for c in changes if c.before and c.before.indicator == "3時間雨量"} == {
        "レベル3大雨警報"
    }
    assert {c.kind for c in changes} == {"restructured", "removed", "added"}


def test_a_threshold_that_moved_during_the_reform_comes_first(loaded):
    changes = loaded(old_municipal(), edited(TESHIO, ("\t6.0m", "\t5.0m"))).diff("天塩町").changes
    assert (changes[0].kind, changes[0].after.warning) == ("lowered", "波浪警報")


def test_emergency_rows_that_a_sheet_begins_to_print_are_listed(loaded):
    without = "\n".join(line for line in OTHER_OFFICE.split("\n") if "数十年" not in line).replace(
        "令和4年", "令和3年"
    )
    assert [
        (c.kind, c.after.warning) for c in loaded(without, OTHER_OFFICE).diff("甲市").changes
    ] == [("listed", "大雨特別警報"), ("listed", "暴風特別警報")]


def test_a_change_is_dated_as_narrowly_as_the_editions_allow(loaded):
    raised = ("陸上 18m/s", "陸上 20m/s")
    database = loaded(
        TESHIO,
        later_teshio(day="令和9年1月1日"),
        later_teshio(raised, day="令和10年1月1日"),
        later_teshio(raised, day="令和11年1月1日"),
    )
    (change,) = database.diff("天塩町", "令和8", "令和11").changes
    assert (change.happened.after, change.happened.by) == (date(2027, 1, 1), date(2028, 1, 1))
    assert database.diff("天塩町").changes == ()


def test_between_two_editions_only_what_both_confirm_is_unchanged(real):
    diff = real.diff("天塩町", "2024-01-01", "2025-01-01")
    assert diff.changes == ()
    assert set(diff.not_compared[0].warnings) == {
        "大雨警報",
        "洪水警報",
        "高潮警報",
        "大雨注意報",
        "洪水注意報",
        "高潮注意報",
        "記録的短時間大雨情報",
    }


def test_a_group_or_a_region_can_be_compared(real):
    assert [gap.area.name for gap in real.diff("留萌北部").not_compared] == ["遠別町"]
    assert len(real.diff("上川・留萌地方").not_compared) == 31
    assert len(real.diff().not_compared) == 34
