from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tracker import DateError, TrackerError
from tracker.dates import japanese, parse_date
from tracker.mesh import bounds, mesh_at, parse_mesh, position
from tracker.text import one_slip_apart, tidy
from tracker.wording import canonical


@pytest.mark.parametrize(
    ("text", "day"),
    [
        *(
            (text, date(2024, 1, 1))
            for text in (
                "2024-01-01",
                "2024/1/1",
                "2024年1月1日",
                "令和6年1月1日",
                "R6.1.1",
                "r06/01/01",
                "20240101",
                "２０２４年１月１日",
                "令和 6 年 1 月 1 日",
                "㋿6年1月1日",
            )
        ),
        ("令和元年5月29日", date(2019, 5, 29)),
        ("令和02年5月26日", date(2020, 5, 26)),
        ("H22.5.27", date(2010, 5, 27)),
        ("平成31年5月29日", date(2019, 5, 29)),
        ("平成32年1月1日", date(2020, 1, 1)),
    ],
)
def test_dates_are_read_as_people_write_them(text, day):
    assert parse_date(text) == day


@pytest.mark.parametrize(
    "text",
    [
        "2023-02-29",
        "令和6年13月1日",
        "令和元年4月30日",
        "令和0年1月1日",
        "1/2/2024",
        "tomorrow",
        "",
        "2024-01-01x",
        "20241301",
    ],
)
def test_an_impossible_or_ambiguous_date_is_refused(text):
    with pytest.raises(DateError):
        parse_date(text)


@given(st.dates(date(1927, 1, 1), date(2100, 1, 1)))
def test_a_japanese_date_reads_back(day):
    assert parse_date(japanese(day)) == day


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("①24時間", "①24時間"),
        ("大⾬ ⻄達布川 ⻑ ⼾", "大雨 西達布川 長 戸"),
        ("ﾊﾟﾝｹ", "パンケ"),
        ("ハ゜ンケ", "パンケ"),
        ("２０㎝", "20cm"),
        ("3〜6", "3~6"),
        ("上川‧留萌", "上川・留萌"),
        ("−5°C", "-5℃"),
        ("コ－ド", "コード"),
        ("気温ー5℃", "気温-5℃"),
    ],
)
def test_text_has_one_spelling(text, expected):
    assert tidy(text) == expected


def test_typography_is_not_substance_but_a_sign_and_a_decimal_point_are():
    assert canonical("最低気温 : 3.0℃以下、") == canonical("最低気温3℃以下")
    assert len({canonical(text) for text in ("3℃", "-3℃", "0.3℃", "30℃")}) == 4
    assert canonical("1、2月") != canonical("12月")


def test_upper_and_lower_rivers_are_not_one_river_misspelled():
    assert one_slip_apart("真敷別", "真勲別") and one_slip_apart("バンケ川", "パンケ川")
    assert not one_slip_apart("パンケサックル川", "ペンケサックル川")
    assert not one_slip_apart("朝日五線川", "朝日六線川")


def test_tokyo_station_is_in_cell_53394611():
    assert parse_mesh("35.681236,139.767125") == 53394611
    assert bounds(53394611) == (139.7625, 35.675, 139.775, 35.683333)


def test_a_point_on_a_cells_south_west_corner_is_in_that_cell():
    assert parse_mesh("35.675, 139.7625") == 53394611


@given(st.integers(20 * 120, 46 * 120 - 1), st.integers(22 * 80, 54 * 80 - 1))
def test_a_mesh_code_gives_its_position_back(row, column):
    assert position(parse_mesh(str(mesh_at(row, column)))) == (row, column)


@pytest.mark.parametrize("text", ["5339461", "53398611", "99999999", "139.7,35.6", "nan,nan"])
def test_what_is_no_cell_in_japan_is_refused(text):
    with pytest.raises(TrackerError):
        parse_mesh(text)
