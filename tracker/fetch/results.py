"""What a fetch found."""

from dataclasses import dataclass, field

from tracker.answers import Change, Json
from tracker.language import Phrase


@dataclass(frozen=True)
class FetchedFile:
    url: str
    path: str | None = None
    sha256: str | None = None
    reason: Phrase | None = None

    def to_dict(self) -> Json:
        return {
            "url": self.url,
            "path": self.path,
            "sha256": self.sha256,
            "reason": self.reason.en if self.reason else None,
        }


@dataclass
class FetchResult:
    new: list[FetchedFile] = field(default_factory=list)
    unchanged: list[FetchedFile] = field(default_factory=list)
    failed: list[FetchedFile] = field(default_factory=list)
    """Addresses that gave no document, and new documents that are kept but cannot be loaded."""
    unloaded: list[FetchedFile] = field(default_factory=list)
    """Documents kept by earlier runs that still cannot be loaded."""
    skipped: list[FetchedFile] = field(default_factory=list)
    """Documents on other sites, and pages of explanation."""
    changes: list[Change] = field(default_factory=list)

    def groups(self) -> dict[str, list[FetchedFile]]:
        return {
            "new": self.new,
            "unchanged": self.unchanged,
            "failed": self.failed,
            "unloaded": self.unloaded,
            "skipped": self.skipped,
        }

    def to_dict(self) -> Json:
        files = {name: [file.to_dict() for file in own] for name, own in self.groups().items()}
        return {**files, "changes": [change.to_dict() for change in self.changes]}
