"""Bytes to rows of cells. Files are known by their content; nothing here knows any weather."""

from tracker.formats.containers import Member, is_clutter, members
from tracker.formats.rows import MERGED, UNREADABLE, Document, Omission, Row

__all__ = ["MERGED", "UNREADABLE", "Document", "Member", "Omission", "Row", "is_clutter", "members"]
