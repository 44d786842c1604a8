"""Loads, replacements, errata, removals and rebuilds in any order, against a small model."""

import tempfile
import warnings
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

import tracker
from tests.loading.stories import erratum, rain, rebuild
from tests.support.sheets import one

TOWNS, BUNDLED = ("天塩町", "遠別町"), (104, 111)
DAYS = {"令和6年5月23日": "2024-05-23", "令和7年5月29日": "2025-05-29"}
LOST = "1O0"
CELLS = st.sampled_from([100, 101, 102, LOST])


class Record(RuleBasedStateMachine):
    """The model: on each date, the file that was loaded last and can be read gives the value."""

    def __init__(self):
        super().__init__()
        self.temporary = tempfile.TemporaryDirectory()
        self.folder = Path(self.temporary.name)
        self.home = self.folder / "home"
        self.patch = pytest.MonkeyPatch()
        self.patch.setenv("TRACKER_HOME", str(self.home))
        # One small table stands in for the bundled sheets, which would make each rebuild slow.
        self.patch.setattr(
            "tracker.vocabulary.paths.BUNDLED_SNAPSHOTS", bundled := self.folder / "bundled"
        )
        bundled.mkdir()
        (bundled / "rain.txt").write_text(rain(*BUNDLED, "令和5年6月8日"), encoding="utf-8")
        self.files, self.made, self.corrected = {}, 0, 104

    def teardown(self):
        self.patch.undo()
        self.temporary.cleanup()

    def printed(self, day, town):
        return [values[town] for own, values in self.files.values() if own == day]

    def standing(self, day, town):
        return next((v for v in reversed(self.printed(day, town)) if v != LOST), None)

    @rule(day=st.sampled_from(list(DAYS)), values=st.tuples(CELLS, CELLS), replace=st.booleans())
    def load(self, day, values, replace):
        self.made += 1
        path = self.folder / f"{self.made}.txt"
        path.write_text(rain(*values, day) + "\n" * self.made, encoding="utf-8")
        disagrees = any(
            value != LOST and self.standing(day, town) not in (None, value)
            for town, value in enumerate(values)
        )
        if disagrees and not replace:
            with pytest.raises(tracker.ConflictError):
                tracker.load(path)
        else:
            tracker.load(path, replace=replace)
            self.files[path.name] = day, values

    @precondition(lambda self: self.files)
    @rule(data=st.data())
    def take_back(self, data):
        name = data.draw(st.sampled_from(list(self.files)))
        tracker.load(self.folder / name, replace=True)
        self.files[name] = self.files.pop(name)

    @precondition(lambda self: self.files)
    @rule(data=st.data())
    def remove(self, data):
        name = data.draw(st.sampled_from(list(self.files)))
        next(self.home.rglob(name)).unlink()
        del self.files[name]

    @rule(corrected=st.sampled_from([104, 105, 106]))
    def correct(self, corrected):
        text = erratum(corrected) if corrected != 104 else "erratum = []\n"
        (self.folder / "errata.toml").write_text(text, encoding="utf-8")
        tracker.load(self.folder / "errata.toml")
        self.corrected = corrected

    @rule()
    def rebuild(self):
        rebuild(self.home)

    @invariant()
    def answers_are_the_models(self):
        with warnings.catch_warnings():
            warnings.filterwarnings("error")
            warnings.filterwarnings("ignore", ".*no longer in the snapshots folder")
            database = tracker.open()

        def soil(name, day):
            return one(database.asof(name, day), "大雨警報", indicator="土壌雨量指数").value

        with database:
            for town, name in enumerate(TOWNS):
                value = (self.corrected, BUNDLED[1])[town]
                assert soil(name, "2024-01-01") == value
                for day, iso in DAYS.items():
                    value = self.standing(day, town) if self.printed(day, town) else value
                    assert soil(name, iso) == value


TestRecord = Record.TestCase
TestRecord.settings = settings(max_examples=12, stateful_step_count=14)
