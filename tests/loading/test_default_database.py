import pytest

import tracker
from tests.loading.stories import filed, rebuild
from tests.support.sheets import TESHIO, edited, later_teshio, one


def wave(day="2027-04-01"):
    with tracker.open() as database:
        return one(database.asof("天塩町", day), "波浪警報")


def test_it_is_built_on_first_use_and_follows_its_folder(own_home, write):
    assert wave().value == 6
    added = write(later_teshio(("\t6.0m", "\t5.0m")), "home/snapshots/later.txt")
    assert wave().value == 5
    added.unlink()
    with pytest.warns(UserWarning, match="later.txt: no longer in the snapshots folder"):
        assert wave().value == 6


def test_a_new_source_is_filed_byte_for_byte_and_a_namesake_does_not_overwrite_it(own_home, write):
    first, second = (
        later_teshio(day=day).encode("utf-16") for day in ("令和9年4月1日", "令和10年4月1日")
    )
    tracker.load([write(first, "a/kijun.txt"), write(second, "b/kijun.txt")])
    assert {(own_home / "snapshots" / name).read_bytes() for name in filed(own_home)} == {
        first,
        second,
    }
    before = wave("2028-04-01")
    rebuild(own_home)
    assert wave("2028-04-01") == before


def test_a_refused_or_dry_load_files_nothing(own_home, write):
    with pytest.raises(tracker.SourceError):
        tracker.load([write(later_teshio()), write("hello")])
    tracker.load(write(later_teshio()), dry_run=True)
    assert filed(own_home) == []


def test_a_replaced_source_is_set_aside_and_a_rebuild_agrees(own_home, write):
    tracker.load(write(later_teshio(("\t6.0m", "\t5.0m")), "wrong.txt"))
    tracker.load(write(later_teshio(("\t6.0m", "\t4.0m")), "right.txt"), replace=True)
    tracker.load(write(edited(TESHIO, ("\t6.0m", "\t7.0m")), "over-the-bundled.txt"), replace=True)
    assert filed(own_home) == [
        "ledger.json",
        "over-the-bundled.txt",
        "replaced/wrong.txt",
        "right.txt",
    ]
    rebuild(own_home)
    assert (wave("2026-06-01").value, wave().value) == (7, 4)
    tracker.load(own_home / "snapshots/replaced/wrong.txt", replace=True)
    rebuild(own_home)
    assert wave().value == 5 and "replaced/right.txt" in filed(own_home)


def test_a_bad_file_dropped_into_the_folder_is_reported_but_answers_go_on(write):
    assert wave().value == 6
    write("hello", "home/snapshots/stray.txt")
    with pytest.warns(UserWarning, match="stray.txt: not a criteria sheet"):
        assert wave().value == 6


def test_a_users_errata_join_the_bundled_ones(own_home, write):
    tracker.load(
        write(
            '[[erratum]]\nprinted = "夕ヨロマ"\ncorrected = "タヨロマ"\nreason = "synthetic"\n',
            "errata.toml",
        )
    )
    for _ in range(2):
        with tracker.open() as database:
            assert one(
                database.asof("士別市", "2024-01-01"), "洪水警報", scope="タヨロマ川", value=5.9
            ).correction
            assert one(database.asof("天塩町", "令和8"), "レベル5土砂災害特別警報").correction
        rebuild(own_home)


def test_a_copy_staged_by_a_load_that_never_committed_is_dropped(own_home, write):
    assert wave().value == 6
    write(later_teshio(("\t6.0m", "\t5.0m")), "home/snapshots/.incoming/later.txt")
    assert (wave().value, filed(own_home)) == (6, [])


def test_a_reader_is_not_held_up_by_a_load_of_the_folder(write, monkeypatch):
    assert wave().value == 6
    write(later_teshio(("\t6.0m", "\t5.0m")), "home/snapshots/later.txt")
    monkeypatch.setenv("TRACKER_WAIT", "3600")
    seen = []

    def meanwhile(doing, fraction):
        if "timeline" in doing.en:
            with pytest.warns(UserWarning, match="another load is writing"):
                seen.append(wave().value)

    tracker.load(progress=meanwhile)
    assert (seen, wave().value) == ([6], 5)
