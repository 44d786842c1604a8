"""What every `to_dict()` shares."""

import datetime
from typing import Any

Json = dict[str, Any]


def iso(day: datetime.date | None) -> str | None:
    """A date as JSON and SQL hold it."""
    return day.isoformat() if day else None
