"""Saves JMA's current files before they are overwritten, or its past ones from a web archive."""

from tracker.fetch.results import FetchedFile, FetchResult
from tracker.fetch.run import fetch

__all__ = ["FetchResult", "FetchedFile", "fetch"]
