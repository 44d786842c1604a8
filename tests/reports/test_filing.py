"""The 新旧対照表 as a town files it."""

import io
import re
import shutil
import subprocess

import docx
import lxml.html
import pypdfium2
import pytest

from tests.support.sheets import TESHIO, edited, later_teshio, old_municipal
from tracker import reports

POINTER = "別紙1-2のレベル2大雨注意報の基準値に到達することが予想される場合"


def across_the_reform(database, format, area="天塩町", language="ja"):
    return reports.render(database, database.diff(area, "令和5", "令和8"), format, language)


def tables(content):
    return [
        [[cell.text_content() for cell in row] for row in table.xpath("tbody/tr")]
        for table in lxml.html.fromstring(content.decode()).xpath("//table")
    ]


def test_old_and_new_are_equally_wide(real):
    _, old, new, _ = docx.Document(io.BytesIO(across_the_reform(real, "docx"))).tables[0].columns
    _, left, right, _ = lxml.html.fromstring(across_the_reform(real, "html")).xpath(
        "//table[1]//col/@style"
    )
    assert (old.width, left) == (new.width, right)


def test_the_towns_own_numbers_come_first_in_the_new_sheets_order(real):
    own, nationwide = tables(across_the_reform(real, "html"))
    olds = [old for _, old, _, _ in own if "高潮" in old or "大雨" in old]
    numbers = [re.search(r"[\d.]+m*$", old)[0] for old in olds]
    assert numbers == ["1.5m", "13", "104", "1.2m", "6", "74", "1.2m", "90mm"]
    assert "特別警報" not in str(own) and "930hPa" in str(nationwide)


def test_a_pointers_number_leads_to_the_sheets_sentence(real):
    own, nationwide = tables(across_the_reform(real, "html"))
    (new,) = [new for _, old, new, _ in own if "(5, 64)" in old]
    assert {row[0]: row[2] for row in nationwide}[re.search(r"※\d+", new)[0]] == POINTER


@pytest.mark.parametrize("format", ["md", "html"])
def test_nationwide_wording_is_printed_once_for_any_number_of_towns(loaded, format):
    twin = ("天塩町", "合成町")
    database = loaded(old_municipal(), TESHIO, edited(old_municipal(), twin), edited(TESHIO, twin))
    text = across_the_reform(database, format, "留萌北部").decode()
    assert [text.count(words) for words in (POINTER, "50年に一度", "ロクシナイ川流域=9.1")] == [
        1,
        1,
        2,
    ]


def test_wording_that_changed_in_some_towns_only_names_them(loaded):
    twin = ("天塩町", "合成町")
    database = loaded(
        old_municipal(),
        TESHIO,
        edited(TESHIO, twin),
        later_teshio(twin, ("陸上 18m/s", "陸上 20m/s")),
    )
    *_, nationwide = tables(reports.render(database, database.diff("留萌北部"), "html"))
    assert next(text for _, name, text in nationwide if name == "大雪特別警報").endswith("天塩町")


def test_a_number_that_moved_inside_nationwide_wording_is_the_towns_own_change(loaded):
    database = loaded(TESHIO, later_teshio(("930hPa", "910hPa")))
    (own,) = tables(reports.render(database, database.diff("天塩町"), "html"))
    assert all("930hPa" in old and "910hPa" in new for _, old, new, _ in own) and len(own) == 3


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice on PATH")
def test_teshios_reform_fits_three_pages(real, tmp_path):
    files = [tmp_path / f"{language}.docx" for language in ("ja", "en")]
    for file in files:
        file.write_bytes(across_the_reform(real, "docx", language=file.stem))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", tmp_path, *files],
        check=True,
        capture_output=True,
    )
    assert max(len(pypdfium2.PdfDocument(file.with_suffix(".pdf"))) for file in files) <= 3
