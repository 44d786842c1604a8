"""Rows to statements: a module for each layout, and one grammar for cells."""

from tracker.sheets.document import Sheet, read_sheet
from tracker.sheets.errata import concerns, is_errata, read_corrected, read_errata
from tracker.sheets.lacking import Lack

__all__ = ["Lack", "Sheet", "concerns", "is_errata", "read_corrected", "read_errata", "read_sheet"]
