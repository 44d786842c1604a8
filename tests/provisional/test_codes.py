import csv
import sqlite3
import unicodedata
from contextlib import closing

import pytest

from tests.support.running import run
from tests.support.sheets import pick
from tracker.scheme import REFORMS, WARNINGS, reused_codes


@pytest.mark.parametrize(
    ("day", "warning", "code"),
    [
        ("2024-01-01", "高潮警報", "08"),
        ("2026-06-01", "レベル3高潮警報", "08"),
        ("2026-06-01", "レベル4高潮危険警報", "48"),
        ("2024-01-01", "記録的短時間大雨情報", None),
        ("2026-06-01", "レベル3氾濫警報", None),
    ],
)
def test_a_criterion_has_its_warnings_code_in_json_and_sql(real, day, warning, code):
    assert {c.to_dict()["code"] for c in pick(real.asof("天塩町", day), warning)} == {code}
    with closing(sqlite3.connect(real.path)) as connection:
        rows = connection.execute("select distinct code from criteria where warning = ?", [warning])
        assert rows.fetchall() == [(code,)]


def test_the_codes_are_those_of_jmas_table(shared):
    with (shared / "codes/WeatherWarning_2026-07.csv").open(encoding="utf-8-sig") as file:
        listed = {
            name.strip(): code.zfill(2)
            for code, names, _ in csv.reader(file)
            for name in unicodedata.normalize("NFKC", names).split("又は")
        }
    assert {name: own.code for name, own in WARNINGS.items()} == {
        name: listed.get(name) for name in WARNINGS
    }


def test_08_passed_to_a_warning_that_is_not_its_holders_successor():
    assert [reused for reform in REFORMS for reused in reused_codes(reform)] == [
        ("08", "高潮警報", "レベル3高潮警報", "レベル4高潮危険警報")
    ]


def test_english_output_has_the_english_name_beside_the_japanese(real_db):
    asked = "asof", "天塩町", "2026-06-01", "--db", real_db
    assert "Level 3 Warning (Flood)" in run(*asked).stdout
    assert "Level 3" not in run(*asked, "--lang", "ja").stdout


@pytest.mark.parametrize("typed", ["Level 3 Warning (Storm Surge)", "Level 3 Storm Surge Warning"])
def test_a_warning_is_found_by_its_english_name_in_either_order(real, typed):
    assert {c.warning for c in real.history("天塩町", typed)} == {"レベル3高潮警報"}
