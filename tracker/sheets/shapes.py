"""What a row is, told from its cells alone."""

import datetime
import re
from functools import lru_cache
from typing import Literal, NamedTuple

from tracker.dates import find_date
from tracker.errors import DateError
from tracker.formats import MERGED
from tracker.sheets.labels import bare, hazard_label, indicator_label, rank_label
from tracker.sheets.marks import opens_with_mark, with_tokens

HEAD_LABELS = ("発表官署", "府県予報区", "一次細分区域", "市町村等をまとめた地域")
AREA_HEADER = re.compile(r"(?:区?市区?町?村?等?|二次細分区域)名?")
_TITLE = re.compile(
    r"基準一覧表?|^[(【]?別表\d|(?:警報|注意報)の?(?:発表)?基準(?:値|表)?(?:\(.*\))?$"
)
_FURNITURE = re.compile(
    r"-\d{1,4}-|\d{1,4}/\d{1,4}|\d{1,4}ページ|\(.{2,12}管内\)|発表官署:?.{0,20}|\(?つづき\)?|\(?続き\)?"
)
_DATE_DRESSING = re.compile(
    r"現在|時点|更新日?|改[正定訂]|基準日|適用|発表官署.*|\(.{2,12}管内\)|00:00(?::00)?|[():、,。#T]"
)

Kind = Literal["heading", "head", "header", "footnote", "furniture", "labelled", "cells", "text"]


class Shape(NamedTuple):
    """What a row is, told from its cells alone."""

    kind: Kind
    filled: tuple[str, ...]
    title: str | None = None
    date: datetime.date | None = None


def _heading(filled: tuple[str, ...]) -> Shape | None:
    text = bare(" ".join(filled)).lstrip("#")
    if len(text) > 120 or "場合" in text or opens_with_mark(with_tokens(filled[0])):
        return None
    day, rest = None, text
    if re.search(r"\d", text) and (found := find_date(text)):
        day, rest = found[0], _DATE_DRESSING.sub("", found[1])
    elif "現在" in text and re.search(r"\d.*年.*月", text) and len(text) < 24:
        raise DateError(f"cannot read “{text}” as a date", f"「{text}」を日付として読めません")
    if _TITLE.search(rest) and len(filled) <= (3 if day else 2) and not re.search("[。=]", rest):
        return Shape("heading", filled, rest, day)
    return Shape("heading", filled, None, day) if day and not rest else None


@lru_cache(maxsize=1 << 15)
def shape_of(cells: tuple[str, ...]) -> Shape:
    filled = tuple(cell for cell in cells if cell and cell != MERGED)
    if not filled:
        return Shape("furniture", filled)
    labels = [bare(cell) for cell in filled[:4]]
    if len(filled) > 1 and any(AREA_HEADER.fullmatch(label) and len(label) > 1 for label in labels):
        return Shape("header", filled)
    if any(label in HEAD_LABELS[1:] for label in labels[:3]):
        return Shape("head", filled)
    if (rank_label(filled[0]) or hazard_label(filled[0])) or (
        len(filled) > 1 and indicator_label(filled[0])
    ):
        return Shape("labelled", filled)
    if heading := _heading(filled):
        return heading
    if opens_with_mark(with_tokens(filled[0])):
        return Shape("footnote", filled)
    if "発表官署" in labels[:2] or (len(filled) == 1 and _FURNITURE.fullmatch(labels[0])):
        return Shape("furniture", filled)
    return Shape("cells" if len(filled) > 1 else "text", filled)
