"""The two JSON files that let a folder rebuild the same database: the fetch log and the ledger."""

import json
from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple

from tracker.dates import JAPAN
from tracker.errors import SourceError
from tracker.store.register import Sighting

FETCH_LOG = "fetch-log.json"
LEDGER = "ledger.json"
_FORMAT = 1


class Fetched(NamedTuple):
    """One content at one address."""

    url: str
    sha256: str
    path: str
    fetched_at: str
    last_seen: str
    etag: str | None = None
    last_modified: str | None = None


class Ledger(NamedTuple):
    """What the default database knows that its sources do not say."""

    replacements: list[tuple[str, str]]
    sightings: dict[str, Sighting]


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise SourceError(
            f"not valid JSON, or cut short: {error.msg}",
            f"JSONとして読めないか、途中で切れています: {error.msg}",
            error.lineno,
        ) from None
    except (RecursionError, ValueError):
        raise SourceError(
            "JSON that is nested too deeply or holds too long a number",
            "JSONの入れ子が深すぎるか、数値が長すぎます",
        ) from None


def _is_kind(content: Any, marker: str) -> bool:
    if not isinstance(content, dict) or marker not in content:
        return False
    if content[marker] != _FORMAT:
        raise SourceError(
            "this file is in a newer format; upgrade tracker",
            "新しい形式のファイルです。trackerを更新してください",
        )
    return True


def _damaged(error: Exception) -> SourceError:
    return SourceError(
        f"a record in this file is damaged ({error})",
        f"このファイルの記録が壊れています（{error}）",
    )


def _texts(*fields: object) -> None:
    if not all(isinstance(field, str) for field in fields):
        raise TypeError("text expected")


def day_in_japan(moment: str) -> str:
    return datetime.fromisoformat(moment).astimezone(JAPAN).date().isoformat()


def read_fetch_log(content: Any) -> list[Fetched] | None:
    if not _is_kind(content, "tracker_fetch_log"):
        return None
    try:
        entries = [Fetched(**entry) for entry in content["files"]]
        for entry in entries:
            _texts(
                *entry[:3],
                day_in_japan(entry.fetched_at),
                day_in_japan(entry.last_seen),
                entry.etag or "",
                entry.last_modified or "",
            )
    except (KeyError, TypeError, ValueError, OverflowError) as error:
        raise _damaged(error) from None
    return entries


def fetch_log_text(entries: Iterable[Fetched]) -> str:
    # A line for each file keeps the log's history readable in Git.
    lines = ",\n".join(json.dumps(entry._asdict(), ensure_ascii=False) for entry in entries)
    return f'{{"tracker_fetch_log": {_FORMAT}, "files": [\n{lines}\n]}}\n'


def read_ledger(content: Any) -> Ledger | None:
    if not _is_kind(content, "tracker_ledger"):
        return None
    try:
        ledger = Ledger(
            [(pair["winner"], pair["loser"]) for pair in content["replacements"]],
            {sha256: Sighting(**fields) for sha256, fields in content["sightings"].items()},
        )
        _texts(*(sha256 for pair in ledger.replacements for sha256 in pair))
        for sighting in ledger.sightings.values():
            _texts(*sighting, day_in_japan(sighting.last_seen))
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError) as error:
        raise _damaged(error) from None
    return ledger


def ledger_text(ledger: Ledger) -> str:
    content = {
        "tracker_ledger": _FORMAT,
        "replacements": [
            {"winner": winner, "loser": loser} for winner, loser in sorted(ledger.replacements)
        ],
        "sightings": {
            sha256: sighting._asdict() for sha256, sighting in sorted(ledger.sightings.items())
        },
    }
    return json.dumps(content, ensure_ascii=False, indent=1) + "\n"


def merge_sightings(first: Sighting | None, second: Sighting) -> Sighting:
    if first is None:
        return second
    earliest = min(first, second, key=lambda sighting: (sighting.fetched_at, sighting.url))
    return earliest._replace(last_seen=max(first.last_seen, second.last_seen))
