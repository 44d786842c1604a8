"""What a criterion's words mean apart from how they are set: its substance and its figures."""

import re
from functools import lru_cache

from tracker.text import squeeze, to_number

NUMBER = r"-?\d{1,6}(?:\.\d{1,6})?"
UNIT = r"m/s|mm|cm|km|hPa|kt|m|℃|%"
COMPARISON = r"以上|以下|未満|より高い|より低い|を?超える|超"

_THOUSANDS = re.compile(r"(?<![\d.(,])(\d),(\d{3})(?=[a-z])")
_UNITS = {
    "m/秒": "m/s",
    "メートル毎秒": "m/s",
    "センチメートル": "cm",
    "ミリメートル": "mm",
    "メートル": "m",
    "センチ": "cm",
    "ミリ": "mm",
}
_SPELLED_UNIT = re.compile(rf"(?<=\d)(?:{'|'.join(_UNITS)})")
_DIGITS = re.compile(r"\d{1,9}(?:\.\d{1,9})?")
_PUNCTUATION = re.compile(r"(?<!\d)[、,。:;・ ]|[、,。:;・ ](?!\d)")
_RANGE_DASH = re.compile(r"(?<!別紙\d)(?<=[\d月旬])-(?=\d)")
_SYNONYMS = {
    "または": "又は",
    "あるいは": "又は",
    "もしくは": "又は",
    "若しくは": "又は",
    "氷点下": "-",
    "を超える": "超",
    "超える": "超",
}
_SYNONYM = re.compile("|".join(_SYNONYMS))
_FIGURE = re.compile(
    rf"別[紙表]\d+(?:-\d+)?|レベル\d|{NUMBER}(?:~{NUMBER})?(?:{UNIT}|時間|分|日|月|年|個)?"
    r"|丸?[数半一二三四五六七八九十]+(?:時間|週間|日|年)|以上|以下|未満|超|高い|低い|[上中下]旬|又は"
    r"|最低|最高|平均|最小|最大|実効|気温|水温|湿度|風速|積雪|降雪|[夏冬][期季]|通年"
)


def plain_numbers(text: str) -> str:
    """1,000メートル as 1000m."""
    text = _SPELLED_UNIT.sub(lambda match: _UNITS[match[0]], text)
    return _THOUSANDS.sub(r"\1\2", text)


def _even(text: str) -> str:
    text = _RANGE_DASH.sub("~", squeeze(plain_numbers(text)))
    return _DIGITS.sub(lambda match: str(to_number(match[0])), text)


@lru_cache(maxsize=1 << 14)
def canonical(text: str) -> str:
    """Tidy text without what typography decides: spaces, punctuation, 6.0 against 6."""
    return re.sub("[、,。:;・]", " ", _PUNCTUATION.sub("", _even(text)))


@lru_cache(maxsize=1 << 14)
def figures(text: str) -> tuple[str, ...]:
    """The numbers, durations, comparisons and measured things of a text, in order."""
    found = _FIGURE.findall(_SYNONYM.sub(lambda match: _SYNONYMS[match[0]], _even(text)))
    return tuple(found) if any(re.search(r"\d|時間|日|年|以[上下]", item) for item in found) else ()


def is_legend(note: str) -> bool:
    """Whether a footnote only explains how a compound criterion is printed."""
    return "組み合わせ" in squeeze(note) and not re.search(r"\d", note)
