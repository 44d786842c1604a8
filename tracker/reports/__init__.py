"""The 新旧対照表 as Markdown, HTML, xlsx and docx."""

import os
from pathlib import Path

from tracker.answers import Diff
from tracker.api import Tracker
from tracker.errors import TrackerError
from tracker.folders import replacing
from tracker.language import Language
from tracker.reports.content import build

FORMATS = ("md", "html", "xlsx", "docx")


def render(tracker: Tracker, diff: Diff, format: str, language: Language = "ja") -> bytes:
    report = build(diff, tracker.sources_of(diff), language)
    if format == "xlsx":
        from tracker.reports.workbook import workbook

        return workbook(report)
    if format == "docx":
        from tracker.reports.word import document

        return document(report)
    if format not in FORMATS:
        raise TrackerError(
            f"a report is md, html, xlsx or docx, not {format}",
            f"報告書の形式は md、html、xlsx、docx のいずれかです（{format}）",
        )
    from tracker.reports.text import text

    return text(report, format).encode()


def write(
    tracker: Tracker, diff: Diff, path: str | os.PathLike[str], language: Language = "ja"
) -> None:
    """Writes the report in the format that the file's name ends in."""
    target = Path(path)
    content = render(tracker, diff, target.suffix.lower().removeprefix("."), language)
    try:
        with replacing(target) as file:
            file.write(content)
    except OSError as error:
        raise TrackerError(
            f"{target}: cannot write: {error.strerror}",
            f"{target}: 書き込めません: {error.strerror}",
        ) from None
