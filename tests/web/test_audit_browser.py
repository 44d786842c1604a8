"""A planner audits a plan in Chromium."""

import docx
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support import plans
from tests.support.running import serving
from tests.web import test_browser

pytestmark = test_browser.pytestmark


@pytest.fixture(scope="module")
def url(real_db):
    with serving("--db", real_db) as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=test_browser.CHROMIUM, args=test_browser.QUIET
        )


@pytest.mark.parametrize("width", [1280, 360])
def test_a_planner_uploads_a_pdf_and_downloads_its_checklist(browser, url, write, tmp_path, width):
    page = browser.new_page(viewport={"width": width, "height": 800}, locale="ja-JP")
    page.goto(f"{url}audit")
    page.get_by_label("計画のファイル").set_input_files(
        write(plans.as_pdf(plans.plan(plans.ranked_by_headings())), "計画.pdf")
    )
    page.get_by_label("基準日").fill("令和6年1月1日")
    page.get_by_role("button", name="点検する").click(timeout=60_000)
    expect(page.locator(".notice")).to_contain_text(f"修正が必要な基準は{len(plans.PLANTED)}件")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    findings = Axe().run(page).response["violations"]
    assert [own["id"] for own in findings if own["impact"] in ("serious", "critical")] == []
    with page.expect_download() as download:
        page.get_by_role("link", name="Word").click()
    download.value.save_as(tmp_path / "checklist.docx")
    rows = [
        [cell.text for cell in row.cells]
        for row in docx.Document(tmp_path / "checklist.docx").tables[0].rows
    ]
    assert any("98" in row[2] and "104" in row[3] for row in rows)


def test_a_form_on_another_page_cannot_post(browser, url):
    page = browser.new_page()
    page.set_content(
        f'<form method="post" enctype="multipart/form-data" action="{url}audit"><button>Go</button></form>'
    )
    with page.expect_response(f"{url}audit") as response:
        page.get_by_role("button").click()
    assert response.value.status == 403
