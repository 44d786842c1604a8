"""Footnote marks in all their spellings: *1, ※1, <sup>*1</sup>, ^{*1}."""

import re
from functools import lru_cache

_RAISED = re.compile(r"\$?\^\{([^{}]{1,16})\}\$?|<sup>([^<>]{1,16})</sup>", re.IGNORECASE)
_PLAIN = re.compile(r"\\?[*※](?:(\d\d?)(?![\d.]))?")
_RAISED_MARKS = re.compile(r"[\\*※\d, )注]+")
# A mark becomes one private character, so that it keeps its place but cannot join a number.
_FIRST = 0xF0000
MARK = f"[{chr(_FIRST)}-{chr(_FIRST + 99)}]"
_MARK = re.compile(MARK)
_MARK_AND_SPACE = re.compile(rf" ?{MARK}")


def _token(number: str | None) -> str:
    return chr(_FIRST + int(number or 0))


def _raised(match: re.Match[str]) -> str:
    inner = match[1] or match[2]
    if not _RAISED_MARKS.fullmatch(inner):
        return inner
    return "".join(map(_token, re.findall(r"\d\d?", inner) or [""]))


@lru_cache(maxsize=1 << 15)
def with_tokens(text: str) -> str:
    return _PLAIN.sub(lambda match: _token(match[1]), _RAISED.sub(_raised, text))


def marks_in(tokenised: str) -> tuple[int, ...]:
    """The footnotes' numbers; 0 is a mark without one."""
    return tuple(ord(token) - _FIRST for token in _MARK.findall(tokenised))


def without_marks(tokenised: str) -> str:
    return _MARK_AND_SPACE.sub("", re.sub(rf"(?<=\d){MARK}+(?=\d)", " ", tokenised)).strip()


def opens_with_mark(tokenised: str) -> bool:
    return _MARK.match(tokenised) is not None


def split_footnotes(tokenised: str) -> list[tuple[int, str]]:
    """The footnotes of a line that opens with a mark."""
    pieces = re.split(rf"(?:^|(?<=[。 ]))({MARK})", tokenised)
    pairs = zip(pieces[1::2], pieces[2::2], strict=True)
    return [(ord(token) - _FIRST, without_marks(text).lstrip(":) ")) for token, text in pairs]
