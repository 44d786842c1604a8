import os
import signal
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing

import pytest

import tracker
from tests.support.running import TRACKER
from tests.support.sheets import REAL, REGIONAL, TESHIO, edited, later_teshio, old_municipal, one

STRONGER = edited(TESHIO, ("陸上 18m/s", "陸上 20m/s"))


def dump(path):
    with closing(sqlite3.connect(path)) as connection:
        return list(connection.iterdump())


def storm(database, day="2026-06-01"):
    return one(database.asof("天塩町", day), "暴風警報", scope="陸上")


def test_loading_the_same_content_again_changes_nothing(loaded, write):
    database = loaded(*REAL.values())
    before = dump(database.path)
    result = tracker.load([*REAL.values(), write(TESHIO, "another name")], database.path)
    assert {file.status for file in result.files} == {"known"}
    assert dump(database.path) == before


def test_one_refused_file_undoes_the_whole_load(loaded, write):
    database = loaded(REGIONAL)
    before = dump(database.path)
    with pytest.raises(tracker.SourceError, match=r"zz\.txt"):
        tracker.load([REAL["teshio"], write("hello", "zz.txt")], database.path)
    assert dump(database.path) == before


def test_a_refused_first_load_leaves_no_database(tmp_path, write):
    with pytest.raises(tracker.SourceError):
        tracker.load([REAL["teshio"], write("hello")], tmp_path / "new" / "a.db")
    assert list((tmp_path / "new").iterdir()) == []


def test_a_dry_run_shows_the_changes_and_writes_nothing(loaded, write, tmp_path):
    database = loaded(TESHIO)
    before = dump(database.path)
    result = tracker.load(
        write(later_teshio(("陸上 18m/s", "陸上 20m/s"))), database.path, dry_run=True
    )
    assert [(change.kind, change.after.value) for change in result.changes] == [("raised", 20)]
    assert (result.files[0].areas, result.files[0].criteria, dump(database.path)) == (
        ("天塩町",),
        48,
        before,
    )
    tracker.load(REAL["teshio"], tmp_path / "never.db", dry_run=True)
    assert not (tmp_path / "never.db").exists()


def test_a_conflict_is_refused_with_both_values(loaded, write):
    database = loaded(REAL["teshio"])
    with pytest.raises(
        tracker.ConflictError,
        match=r"(?s)暴風警報.*18m/s.*2026-05-28_teshio.txt, line 28.*20m/s.*new.txt, line 28",
    ):
        tracker.load(write(STRONGER, "new.txt"), database.path)
    assert storm(database).value == 18


def test_replace_lets_the_new_file_win_and_can_be_taken_back(loaded, write):
    database = loaded(REAL["teshio"])
    tracker.load(write(STRONGER, "new.txt"), database.path, replace=True)
    tracker.load(REAL["teshio"], database.path)
    assert (storm(database).value, storm(database).source.file) == (20, "new.txt")
    assert [snapshot.replaced_by for snapshot in database.snapshots()] == ["new.txt", None]
    tracker.load(REAL["teshio"], database.path, replace=True)
    assert storm(database).value == 18


def test_replacing_one_town_leaves_the_rest_of_a_regional_sheet(loaded, write):
    database = loaded(REGIONAL)
    tracker.load(
        write(edited(old_municipal(), ("18m/s*2", "19m/s*2"))), database.path, replace=True
    )
    assert storm(database, "2024-01-01").value == 19
    assert one(database.asof("遠別町", "2024-01-01"), "暴風警報", scope="陸上").value == 18


def test_of_two_new_files_that_disagree_neither_wins(tmp_path, write):
    with pytest.raises(tracker.ConflictError, match="Neither is newer"):
        tracker.load([write(TESHIO), write(STRONGER)], tmp_path / "a.db", replace=True)


def test_a_readable_cell_is_preferred_to_an_unreadable_one_of_the_same_date(loaded):
    assert (
        one(
            loaded(edited(TESHIO, ("\t6.0m", "\t#REF!")), TESHIO).asof("天塩町", "令和8"),
            "波浪警報",
        ).value
        == 6
    )


KILLED_MIDWAY = """
import os, signal, sys, tracker
def progress(doing, fraction):
    if "timeline" in doing.en:
        os.kill(os.getpid(), signal.SIGKILL)
tracker.load(sys.argv[1], sys.argv[2], progress=progress)
"""


@pytest.mark.skipif(os.name != "posix", reason="needs SIGKILL")
def test_a_load_killed_midway_leaves_the_earlier_state(loaded, tmp_path):
    database = loaded(REGIONAL)
    before = dump(database.path)
    for path in (database.path, tmp_path / "first.db"):
        assert (
            subprocess.run([sys.executable, "-c", KILLED_MIDWAY, REAL["teshio"], path]).returncode
            == -signal.SIGKILL
        )
    assert dump(database.path) == before and not (tmp_path / "first.db").exists()
    assert tracker.load(REAL["teshio"], database.path).files[0].status == "loaded"


def test_readers_go_on_during_a_load_and_a_second_writer_is_told(loaded, monkeypatch):
    database, seen = loaded(REGIONAL), []
    monkeypatch.setenv("TRACKER_WAIT", "0.05")

    def meanwhile(doing, fraction):
        if "timeline" in doing.en:
            seen.append(storm(database).source.file)
            with pytest.raises(tracker.DatabaseError, match="another load is writing"):
                tracker.load(REAL["erimo"], database.path)

    tracker.load(REAL["teshio"], database.path, progress=meanwhile)
    assert seen == ["synthetic-0.txt"] and storm(database).source.file == REAL["teshio"].name


def test_a_second_writer_waits_its_turn(loaded):
    database = loaded(REGIONAL)
    with closing(
        sqlite3.connect(database.path, isolation_level=None, check_same_thread=False)
    ) as other:
        other.execute("begin immediate")
        threading.Timer(0.3, other.rollback).start()
        assert tracker.load(REAL["teshio"], database.path).files[0].status == "loaded"


def test_first_loads_that_race_all_land(tmp_path):
    loads = [
        subprocess.Popen(
            [*TRACKER, "load", path, "--db", tmp_path / "a.db"], stdout=subprocess.DEVNULL
        )
        for path in REAL.values()
    ]
    assert [load.wait() for load in loads] == [0] * 5
    with tracker.open(tmp_path / "a.db") as database:
        assert len(database.snapshots()) == 5


def test_an_unchanged_edition_adds_no_version(loaded, write):
    database = loaded(TESHIO)
    tracker.load(write(later_teshio()), database.path)
    with closing(sqlite3.connect(database.path)) as connection:
        assert connection.execute(
            "select count(*), min(confirmed_through), (select count(*) from bodies) from criteria"
        ).fetchone() == (48, "2027-04-01", 1)


def test_a_readme_in_a_folder_is_passed_over_and_named(tmp_path, write):
    write("notes", "in/README.md"), write(TESHIO, "in/deeper/a.txt")
    assert [
        (file.file, file.status) for file in tracker.load(tmp_path / "in", tmp_path / "a.db").files
    ] == [("a.txt", "loaded"), ("README.md", "skipped")]


def test_the_database_may_lie_in_the_folder_that_is_loaded(tmp_path, write):
    write(TESHIO)
    assert [tracker.load(tmp_path, tmp_path / "a.db").files[0].status for _ in range(2)] == [
        "loaded",
        "known",
    ]
