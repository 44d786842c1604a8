"""A look at a PDF's streams before PDFium unpacks them, which it does without a bound."""

import re
import zlib
from collections.abc import Iterator
from typing import NamedTuple

from tracker.formats import limits
from tracker.formats.pdf.pdfium import damaged

TOO_LARGE = "TrackerTooLarge"
"""The mark on what is drawn in place of a drawing that is over the limit."""

_DRAWING = b"/%s BMC 0 0 1 1 re f EMC" % TOO_LARGE.encode()
_STAND_IN = b"<</Subtype/Form/BBox[0 0 1 1]/Length %d>>stream\n%s\nendstream endobj" % (
    len(_DRAWING),
    _DRAWING,
)
_STREAM = re.compile(rb"stream(?<!endstream)\r?\n")
_NOT_A_DRAWING = re.compile(
    rb"/(?:Subtype\s*/(?!Form)|Type\s*/(?:ObjStm|XRef|EmbeddedFile)|Length1|N\s|FunctionType|ShadingType)"
)
_PLAINLY_DEFLATED = re.compile(rb"/Filter[\s\[]*(?:/ASCII85Decode\s*)?/FlateDecode")
_BASE_85 = bytes((byte - 33) % 256 for byte in range(256))
_CHUNK = 8192


class Surveyed(NamedTuple):
    """A file that is safe to open."""

    data: bytes
    marked: bool
    """It has layers that may be switched off, or a drawing was replaced by `TOO_LARGE`."""


def _from_base_85(text: bytes) -> bytes:
    """`base64.a85decode` would take a tenth of a page's time. This sums all groups at once."""
    digits = b"".join(text.partition(b"~")[0].split()).replace(b"z", b"!!!!!").translate(_BASE_85)
    digits += b"\x54" * (-len(digits) % 5)
    lanes, total = bytearray(len(digits) // 5 * 4), 0
    for place in range(5):
        lanes[3::4] = digits[place::5]
        total = total * 85 + int.from_bytes(lanes)
    return total.to_bytes(len(lanes) + 1)[1:]


def _inflated(packed: bytes | memoryview) -> Iterator[bytes]:
    inflater = zlib.decompressobj()
    for offset in range(0, len(packed), _CHUNK):
        yield inflater.decompress(packed[offset : offset + _CHUNK])
        if inflater.eof:
            return


def survey(data: bytes) -> Surveyed:
    """Checks the limits on unpacked bytes, and takes out any drawing too large for a page."""
    total, marked, end = 0, b"/OCProperties" in data, 0
    oversized, is_encrypted = [], b"/Encrypt" in data
    while found := _STREAM.search(data, end):
        opening = max(data.rfind(b"obj", end, found.start()) + 3, end)
        head, start = data[opening : found.start()], found.end()
        end = data.find(b"endstream", start)
        end = len(data) if end < 0 else end
        is_drawing, size = not _NOT_A_DRAWING.search(head), end - start
        # The word endstream may be part of the data, so a deflated stream is read to its own end.
        packed: bytes | memoryview = memoryview(data)[start:]
        if b"/ASCII85Decode" in head and b"/FlateDecode" in head:
            packed = _from_base_85(data[start:end])
        if b"/FlateDecode" in head or packed[:1] == b"\x78":
            size = 0
            try:
                for chunk in _inflated(packed):
                    size += len(chunk)
                    limits.STREAM_BYTES.check(size)
                    marked = marked or (b"/ObjStm" in head and b"/OCProperties" in chunk)
            except zlib.error:
                # PDFium would draw as much as it can unpack, and say nothing of the rest.
                if (
                    is_drawing
                    and _PLAINLY_DEFLATED.search(head)
                    and end > start + 2
                    and not is_encrypted
                ):
                    raise damaged(
                        "a part cannot be unpacked", "展開できない部分があります"
                    ) from None
        total += size
        limits.UNPACKED_BYTES.check(total)
        if is_drawing and size > limits.PAGE_BYTES.most and end - opening > len(_STAND_IN):
            oversized.append((opening, end))
    if not oversized:
        return Surveyed(data, marked)
    copy = bytearray(data)
    for opening, end in oversized:
        copy[opening:end] = _STAND_IN.ljust(end - opening)
    return Surveyed(bytes(copy), True)
