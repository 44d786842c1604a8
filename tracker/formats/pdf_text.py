"""A PDF's loose characters, put back into lines of text."""

from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

Char = dict[str, Any]
_MARK_CHARACTERS = frozenset("*＊※∗0123456789０１２３４５６７８９,")


@dataclass
class Line:
    top: float
    bottom: float
    chars: list[Char] = field(default_factory=list)

    @property
    def size(self) -> float:
        return self.bottom - self.top

    @property
    def width(self) -> float:
        return float(
            max(char["x1"] for char in self.chars) - min(char["x0"] for char in self.chars)
        )

    def _is_raised(self, char: Char) -> bool:
        smaller = char["bottom"] - char["top"] < 0.9 * self.size
        lift = self.bottom - char["bottom"]
        return char["text"] in _MARK_CHARACTERS and lift > (0.12 if smaller else 0.25) * self.size

    def text(self) -> str:
        """Raised marks come out as ^{*2}, so that they never join the number before them."""
        pieces, right = [], None
        for raised, run in groupby(
            sorted(self.chars, key=lambda char: char["x0"]), self._is_raised
        ):
            text = ""
            for char in run:
                if right is not None and char["x0"] - right > 0.3 * self.size:
                    text += " "
                text += char["text"]
                right = char["x1"]
            pieces.append(f"^{{{text.strip()}}}" if raised else text)
        return "".join(pieces)


def lines_of(chars: list[Char]) -> list[Line]:
    lines: list[Line] = []
    # The largest characters set the lines, and raised ones then find the line they hang on.
    for char in sorted(chars, key=lambda char: round(char["top"] - char["bottom"], 1)):
        top, bottom = char["top"], char["bottom"]
        line = max(lines, key=lambda at: min(at.bottom, bottom) - max(at.top, top), default=None)
        if line is None or min(line.bottom, bottom) - max(line.top, top) < 0.35 * (bottom - top):
            line = Line(top, bottom)
            lines.append(line)
        line.chars.append(char)
    return sorted(lines, key=lambda line: line.top)


def cell_text(chars: list[Char], width: float) -> str:
    """A cell's lines as one. A line that stops well short of the edge was broken on purpose."""
    if not all(is_level(char) for char in chars):
        return "".join(char["text"] for char in chars)
    text = ""
    for line in lines_of(chars):
        broken = len(line.chars) > 1 and width - line.width > 3.5 * line.size
        text += line.text() + (" " if broken else "")
    return text


def is_level(char: Char) -> bool:
    return bool(char["matrix"][0] > abs(char["matrix"][1]))
