import tracker
from tests.support.crawls import Got, warc
from tests.support.grids import MESHES, soil
from tests.support.sheets import one


def test_a_capture_that_is_only_the_beginning_of_another_is_cut_short(tmp_path, write):
    whole = soil([("留萌北部", "天塩町", mesh, 60, 100) for mesh in MESHES])
    cut = whole[: whole.rindex(b"\n", 0, -1) + 1]
    crawl = warc(
        Got("rumoi/k.csv", "2024-07-01", whole), Got("rumoi/k.csv", "2024-08-01", cut, headers={})
    )
    result = tracker.load(write(crawl), tmp_path / "a.db")
    assert "cut short: 1" in result.files[0].notices[0].en
    with tracker.open(tmp_path / "a.db") as database:
        assert one(database.cell(MESHES[2], "2024-07-01"), "大雨警報").value == 100
