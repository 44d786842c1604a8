"""What fetched files, captures and crawls do to the record, and that a rebuild does the same."""

import json
import shutil

import pytest

import tracker
from tests.fetch.helpers import counts, wave
from tests.support import forms
from tests.support.crawls import ORIGIN, Got, warc
from tests.support.mock_site import FOLDER, page
from tests.support.running import run
from tests.support.sheets import TESHIO, edited, later_teshio, old_municipal

SHEET = "rumoi/kijun_0148700.txt"
AUTUMN = "令和8年9月1日"
MISPRINT = Got(SHEET, "2026-09-02", later_teshio(("\t6.0m", "\t4.0m"), day=AUTUMN).encode())
CORRECTED = Got(SHEET, "2026-09-20", later_teshio(("\t6.0m", "\t5.0m"), day=AUTUMN).encode())
UNREADABLE = Got("rumoi/old.txt", "2012-01-01", "警報の基準\n未知の様式".encode())
# As JMA would print it: without our conversion's slips, and with a number that it got wrong.
ORIGINAL = edited(TESHIO, ("以上とまって", "以上まとまって"), ("\t6.0m", "\t6.5m"))


def record(database):
    """Everything that a user could be told of 天塩町."""
    with tracker.open(database) as opened:
        return {
            "answers": [
                opened.asof("天塩町", day).to_dict() for day in ("2026-06-01", "2026-09-20")
            ],
            "diff": opened.diff("天塩町").to_dict(),
            "check": [finding.to_dict() for finding in opened.check()],
        }


def rebuilt(own_home):
    for path in own_home.glob("criteria.db*"):
        path.unlink()
    return record(None)


def checks(database, name):
    return [found["message"] for found in record(database)["check"] if found["check"] == name]


@pytest.mark.parametrize("order", [(MISPRINT, CORRECTED), (CORRECTED, MISPRINT)])
def test_of_two_captures_with_one_date_the_later_wins_whichever_came_first(
    wayback, fetch_past, tmp_path, order
):
    for got in order:
        wayback.add(got)
        assert fetch_past(wayback)["failed"] == []
    found = wave(tmp_path / "a.db", "2026-09-20")
    assert (found.value, found.certainty) == (5, "confirmed")
    assert found.source.url == wayback.url + wayback.path_of(CORRECTED)
    (pair,) = checks(tmp_path / "a.db", "superseded")
    assert all(path.name in pair for path in (tmp_path / "kept").glob("rumoi/*"))
    tracker.load(tmp_path / "kept", tmp_path / "rebuilt.db")
    assert record(tmp_path / "rebuilt.db") == record(tmp_path / "a.db")


def test_a_content_that_comes_back_wins_again(wayback, fetch_past, tmp_path):
    wayback.add(MISPRINT, CORRECTED)
    fetch_past(wayback)
    wayback.add(MISPRINT._replace(time="2026-10-05", revisit=True))
    assert counts(fetch_past(wayback)) == (0, 2, 0)
    assert wave(tmp_path / "a.db", "2026-09-20").value == 4


def test_what_jma_gives_now_wins_over_a_capture_of_its_date(
    site, wayback, fetch, fetch_past, tmp_path
):
    wayback.add(MISPRINT)
    fetch_past(wayback)
    site.files[FOLDER + SHEET] = CORRECTED.body
    assert fetch("rumoi")["failed"] == [] and wave(tmp_path / "a.db", "2026-09-20").value == 5


@pytest.mark.parametrize("by", ["site", "archive"])
def test_jmas_pdf_takes_the_place_of_the_bundled_conversion(site, wayback, own_home, by):
    pdf, path = forms.as_pdf(ORIGINAL), "rumoi/kijun_0148700.pdf"
    site.files[f"{FOLDER}rumoi.html"], site.files[FOLDER + path] = page((path, "天塩町")), pdf
    wayback.add(Got(path, "2026-06-01", pdf))
    where = [site.url] if by == "site" else [ORIGIN, "--archive", wayback.url]
    result = run("fetch", "天塩町", "--pause", "0", "--format", "json", "--base-url", *where)
    answer = json.loads(result.stdout)
    assert (result.exit_code, answer["unloaded"]) == (0, [])
    # The one piece of news is against the 2023 sheet; nothing is a change from the conversion.
    assert [
        (change["after"]["value"], change["before"]["source"]["file"])
        for change in answer["changes"]
    ] == [(6.5, "2023-06-08_kamikawa-rumoi.txt")]
    assert sum("2026-05-28_teshio.txt" in notice for notice in answer["notices"]) == 1
    found = wave(None, "2026-06-01")
    assert (found.value, found.certainty) == (6.5, "confirmed") and found.source.url.endswith(path)
    assert record(None) == rebuilt(own_home)


def test_a_fetched_number_that_looks_wrong_is_warned_of(site, fetch):
    site.files[FOLDER + SHEET] = later_teshio(("\t6.0m", "\t60.0m")).encode()
    assert any("60" in notice and "波浪警報" in notice for notice in fetch("rumoi")["notices"])


@pytest.fixture
def crawl(write):
    return write(
        warc(
            Got("index.html", "2026-09-02", page(("rumoi.html", "上川・留萌地方"))),
            Got("/jma/press/notice.txt", "2026-09-02", "警報についてのお知らせ".encode()),
            Got(SHEET, "2026-09-03", b"gone", "404 Not Found"),
            *(MISPRINT, CORRECTED, UNREADABLE),
            CORRECTED._replace(time="2026-11-01", revisit=True),
            gzip=True,
        ),
        "crawl.warc.gz",
    )


def test_a_crawl_loads_as_its_captures_would(crawl, tmp_path):
    result = run("load", crawl, "--db", tmp_path / "a.db")
    assert result.exit_code == 0 and "error pages" in result.stdout
    found = wave(tmp_path / "a.db", "2026-11-01")
    assert (found.value, str(found.confirmed_through), found.source.url) == (
        5,
        "2026-11-01",
        CORRECTED.url,
    )
    (unloaded,) = checks(tmp_path / "a.db", "unloaded")
    assert "old." in unloaded and len(checks(tmp_path / "a.db", "superseded")) == 1
    before = record(tmp_path / "a.db")
    tracker.load(crawl, tmp_path / "a.db")
    assert record(tmp_path / "a.db") == before


def test_the_default_database_is_rebuilt_without_the_crawl(crawl, own_home):
    tracker.load(crawl)
    crawl.unlink()
    assert wave(None, "2026-11-01").value == 5 and len(checks(None, "unloaded")) == 1
    assert record(None) == rebuilt(own_home)


def test_a_crawl_put_into_the_snapshots_folder_is_loaded_and_stays_so(crawl, own_home):
    (own_home / "snapshots").mkdir(parents=True)
    shutil.copy(crawl, own_home / "snapshots")
    assert wave(None, "2026-11-01").value == 5
    tracker.load()
    assert wave(None, "2026-11-01").value == 5 and record(None) == rebuilt(own_home)


def test_a_dry_run_of_a_crawl_files_nothing(crawl, own_home):
    assert any(file.status == "loaded" for file in tracker.load(crawl, dry_run=True).files)
    assert wave(None, "2026-11-01").value == 6 and not list(own_home.glob("snapshots/**/*.txt"))


def test_a_crawl_never_brings_errata(write, tmp_path):
    errata = 'format = 1\n# 基準\n[[erratum]]\nprinted = "5.0m"\ncorrected = "9.0m"\nreason = "x"\n'
    crawl = warc(CORRECTED, Got("rumoi/errata.txt", "2026-09-20", errata.encode()))
    tracker.load(write(crawl), tmp_path / "a.db")
    assert wave(tmp_path / "a.db", "2026-09-20").value == 5


def test_a_copy_from_another_site_confirms_nothing(write, tmp_path):
    tracker.load(write(warc(CORRECTED._replace(path="/town/copy.txt"))), tmp_path / "a.db")
    assert str(wave(tmp_path / "a.db", "2026-09-20").confirmed_through) == "2026-09-01"


def test_a_file_seen_years_after_its_date_holds_the_years_between(write, tmp_path):
    old = old_municipal("令和6年4月1日").encode()
    tracker.load(write(warc(Got(SHEET, "2025-03-01", old))), tmp_path / "a.db")
    with tracker.open(tmp_path / "a.db") as opened:
        assert [item.held for item in opened.years_held()] == [{2024: 1, 2025: 1}]
