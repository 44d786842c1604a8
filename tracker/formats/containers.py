"""Tells what kind of file some bytes are, and opens zips into their members."""

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import IO, Literal

from tracker.errors import SourceError
from tracker.formats import delimited, encoding, limits
from tracker.formats.rows import Document
from tracker.formats.stream import LineStream

_HTML = re.compile(r"<(?:!doctype html|html|table)[\s>]", re.IGNORECASE)
_MAIN_PART = re.compile(r"xl[/\\]workbook\.xml|word[/\\]document\d*\.xml")
_CLUTTER = re.compile(
    r"\..*|~\$.*|__MACOSX|thumbs\.db|desktop\.ini|(?:readme|licen[cs]e)(?:\..*)?", re.IGNORECASE
)
_ZIP_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    NotImplementedError,
    UnicodeError,
    ValueError,
    OSError,
)


def is_clutter(name: str) -> bool:
    """Whether a file in a folder or zip is a README or an operating system's own."""
    return _CLUTTER.fullmatch(name) is not None


@dataclass
class Member:
    """A file, or a file within a zip. It can be read until the next one is asked for."""

    name: str | None
    """The path within the zip; None for a file that is not in one."""
    file: IO[bytes]
    size: int
    kind: Literal["text", "pdf", "xlsx", "xls", "docx", "clutter"]
    head: bytes = b""

    @cached_property
    def opening(self) -> str:
        """How a text file begins, for telling what it holds; all of a small one."""
        if self.kind != "text":
            return ""
        if self.size <= len(self.head):
            return encoding.decode(self.head)
        return self.head.decode(encoding.detect(self.head), "replace")

    @property
    def is_html(self) -> bool:
        return "<" in self.opening and _HTML.search(self.opening) is not None

    @property
    def is_delimited(self) -> bool:
        """Whether it is CSV or the like, which `lines` can stream."""
        return self.kind == "text" and not self.is_html and "\n|" not in self.opening[:1000]

    def _bytes(self) -> bytes:
        limits.DOCUMENT_BYTES.check(self.size)
        self.file.seek(0)
        return self.file.read()

    def text(self) -> str:
        return self.opening if self.size <= len(self.head) else encoding.decode(self._bytes())

    def lines(self) -> LineStream:
        self.file.seek(0)
        return LineStream(self.file)

    def document(self, progress: Callable[[float], None] = lambda fraction: None) -> Document:
        # These libraries are slow to import, and most loads need none of them.
        if self.kind == "pdf":
            from tracker.formats import pdf

            return pdf.read(self._bytes(), progress)
        if self.kind == "xlsx":
            from tracker.formats import xlsx

            return xlsx.read(io.BytesIO(self._bytes()), progress)
        if self.kind == "xls":
            from tracker.formats import xls

            return xls.read(self._bytes(), progress)
        if self.kind == "docx":
            from tracker.formats import docx

            return docx.read(io.BytesIO(self._bytes()), progress)
        if self.is_html:
            from tracker.formats import html

            return html.read(self.text())
        return delimited.read(self.text())


@contextmanager
def zip_faults() -> Iterator[None]:
    try:
        yield
    except _ZIP_FAULTS as error:
        raise SourceError(
            f"the zip or workbook is damaged or cut short ({error})",
            f"zipまたはブックが壊れているか、途中で切れています（{error}）",
        ) from None


class _ZipMemberFile(io.BufferedReader):
    """A member whose damage, found only as it is read, is still a SourceError."""

    def read(self, size: int | None = -1, /) -> bytes:
        with zip_faults():
            return super().read(size)


def _member_name(info: zipfile.ZipInfo) -> str:
    if info.flag_bits & 0x800:
        return info.filename
    # zipfile takes unmarked names for cp437; Windows in Japan writes cp932, and macOS UTF-8.
    raw = info.orig_filename.encode("cp437")
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp932", "replace")


class _Unpacker:
    def __init__(self) -> None:
        self._files = self._unpacked = 0

    def members(self, name: str | None, file: IO[bytes], size: int, depth: int) -> Iterator[Member]:
        head = file.read(encoding.SAMPLE_BYTES)
        if not head:
            raise SourceError(
                "not a criteria sheet: the file is empty",
                "基準表ではありません（ファイルが空です）",
            )
        if head.startswith(b"\xd0\xcf\x11\xe0"):
            yield Member(name, file, size, "xls")
        elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from self._archive(name, file, size, depth)
        else:
            yield Member(name, file, size, "pdf" if b"%PDF-" in head[:1024] else "text", head)

    def _archive(
        self, name: str | None, file: IO[bytes], size: int, depth: int
    ) -> Iterator[Member]:
        if depth:  # Seeking backwards in a packed file unpacks it again.
            limits.DOCUMENT_BYTES.check(size)
            with zip_faults():
                file.seek(0)
                file = io.BytesIO(file.read())
        with zip_faults():
            archive = zipfile.ZipFile(file)
        infos = [info for info in archive.infolist() if not info.filename.endswith("/")]
        self._files += len(infos)
        unpacked = sum(info.file_size for info in infos)
        self._unpacked += unpacked
        limits.MEMBERS.check(self._files)
        limits.UNPACKED_BYTES.check(self._unpacked)
        names = {info.filename for info in infos}
        if mains := set(filter(_MAIN_PART.fullmatch, names)):
            limits.WORKBOOK_BYTES.check(unpacked)
            yield Member(name, file, size, "xlsx" if mains.pop().startswith("xl") else "docx")
            return
        if names & {"[Content_Types].xml", "mimetype"}:
            raise SourceError(
                "an office document that is not xlsx or docx; save it as xlsx, docx, PDF or HTML",
                "xlsx、docx以外のオフィス文書です。xlsx、docx、PDF、HTMLのいずれかで保存し直してください",
            )
        limits.NESTING.check(depth + 1)
        for info in infos:
            yield from self._archived(archive, info, name, depth + 1)

    def _archived(
        self, archive: zipfile.ZipFile, info: zipfile.ZipInfo, outer: str | None, depth: int
    ) -> Iterator[Member]:
        own_name = _member_name(info).replace("\\", "/")
        name = f"{outer}/{own_name}" if outer else own_name
        if any(is_clutter(step) for step in own_name.split("/") if step not in (".", "..")):
            yield Member(name, io.BytesIO(), 0, "clutter")
            return
        try:
            if info.flag_bits & 0x1:
                raise SourceError(
                    "the zip is encrypted; unpack it first",
                    "zipが暗号化されています。先に展開してください",
                )
            with zip_faults():
                file = _ZipMemberFile(archive.open(info))  # type: ignore[arg-type,type-var,unused-ignore]
            with file:
                yield from self.members(name, file, info.file_size, depth)
        except SourceError as error:
            raise error.within(own_name) from None


def members(file: IO[bytes], size: int) -> Iterator[Member]:
    limits.FILE_BYTES.check(size)
    return _Unpacker().members(None, file, size, 0)
