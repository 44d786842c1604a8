import pytest

from tests.support import grids
from tests.support.sheets import REGIONAL, TESHIO, edited, later_teshio


def test_the_real_sheets_have_lost_cells_and_misread_names_and_nothing_else(real):
    findings = real.check()
    assert {finding.check for finding in findings} == {"unreadable", "spelling"}
    assert sorted(finding.source.line for finding in findings if finding.check == "unreadable") == [
        129,
        198,
        207,
    ]
    messages = [finding.explanation.en for finding in findings]
    for pair in (
        ("真敷別", "真勲別"),
        ("下川バンケ川", "下川パンケ川"),
        ("小平築川", "小平薬川"),
        ("夕ヨロマ川", "kanji"),
    ):
        assert any(all(name in message for name in pair) for message in messages)
    assert not any(
        "パンケサックル" in message and "ペンケサックル" in message for message in messages
    )


@pytest.mark.parametrize(
    ("sources", "check", "line"),
    [
        ([edited(TESHIO, ("陸上 13m/s", "陸上 19m/s"))], "advisory_stricter", 37),
        ([edited(REGIONAL, ("天塩町\t6\t74", "天塩町\t6\t174"))], "advisory_stricter", 175),
        ([grids.soil([("北部", "甲市", grids.MESHES[0], 150, 120)])], "advisory_stricter", 3),
        ([edited(TESHIO, ("陸上 18m/s", "陸上 182m/s"))], "implausible", 28),
        ([TESHIO, later_teshio(("深さ30cm\n", "深さ3cm\n"))], "jump", 39),
        ([edited(REGIONAL, ("\t天塩町\t6\t74\n", ""))], "missing_area", 97),
        ([edited(TESHIO, ("\t霜\t最低気温 3℃以下\t\n", ""))], "missing_row", None),
        ([edited(TESHIO, ("陸上 18m/s 海上 25m/s", "別に定める"))], "not_a_number", 28),
        ([edited(TESHIO, ("令和8年", "令和7年"))], "wrong_scheme", None),
    ],
)
def test_what_looks_wrong_is_listed_with_its_line(loaded, sources, check, line):
    (finding,) = [
        finding
        for finding in loaded(*sources).check()
        if finding.check not in ("unreadable", "spelling")
    ]
    assert finding.check == check and line in (None, finding.source.line)


def test_an_erratum_that_corrects_nothing_is_listed(loaded):
    (finding,) = loaded(
        TESHIO, '[[erratum]]\nprinted = "あい"\ncorrected = "うえ"\nreason = "synthetic"'
    ).check()
    assert finding.check == "unused_erratum"
