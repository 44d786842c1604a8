"""Tells a document from an error page that was sent with status 200."""

import re
from pathlib import Path

from tracker.errors import SourceError
from tracker.formats import encoding

_SIGNATURES = {
    ".pdf": (b"%PDF-",),
    ".xlsx": (b"PK", b"\xd0\xcf"),
    ".xls": (b"PK", b"\xd0\xcf"),
    ".zip": (b"PK",),
}
_MARKUP = re.compile(
    r"\s*<(?:!doctype|html|head|body|\?xml|!--|h1|title|p|div|center|meta)\b", re.IGNORECASE
)


def _not_a_document() -> SourceError:
    return SourceError(
        "an error page or other stray content came instead of the document",
        "資料ではなく、エラーページなどが返されました",
    )


def holds_criteria(text: str) -> bool:
    """Whether a web page is itself a sheet."""
    return "<table" in text.lower() and "府県予報区" in text and "平均風速" in text


def check_genuine(download: Path, suffix: str, length_was_stated: bool) -> None:
    """Passes whatever may be JMA's document, whether or not we can read it yet."""
    with download.open("rb") as file:
        head = file.read(4 * encoding.SAMPLE_BYTES)
        file.seek(max(download.stat().st_size - 4096, 0))
        tail = file.read()
    if not head.strip():
        raise SourceError("the document came empty", "中身が空でした")
    if head.startswith(b"%PDF-") and b"%%EOF" not in tail and not length_was_stated:
        raise SourceError("the PDF came cut short", "PDFが途中で切れていました")
    if any(
        signature in head[:1024] for signature in _SIGNATURES.get(suffix, ())
    ) or head.startswith(b"%PDF-"):
        return
    try:
        text = head.decode(encoding.detect(head), "replace").removeprefix("\ufeff")
    except SourceError:
        return
    if suffix == ".json":
        genuine = (
            text.lstrip().startswith("{")
            and re.search(r'"(?:centers|offices|class\d+s)"', text) is not None
        )
    elif _MARKUP.match(text):
        genuine = holds_criteria(text)
    else:
        is_table = len(
            [line for line in text.splitlines() if re.search("[,\t|]", line)]
        ) > 1 and not text.lstrip().startswith("{")
        genuine = is_table or re.search("基準|別紙|別表|警報", text) is not None
    if not genuine:
        raise _not_a_document()
