import tracker
from tests.support.sheets import one


def counts(answer):
    return tuple(len(answer[name]) for name in ("new", "unchanged", "failed"))


def kept(tmp_path):
    return {path.name: path.read_bytes() for path in (tmp_path / "kept").glob("*/*")}


def names(files):
    """The last step of each address."""
    return sorted(file["url"].rpartition("/")[2] for file in files)


def wave(path, day):
    with tracker.open(path) as database:
        return one(database.asof("天塩町", day), "波浪警報")
