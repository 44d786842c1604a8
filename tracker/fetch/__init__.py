"""Saves JMA's current files before they are overwritten, and loads them."""

from tracker.fetch.results import FetchedFile, FetchResult
from tracker.fetch.run import fetch

__all__ = ["FetchResult", "FetchedFile", "fetch"]
