"""What the lines above a table say of it: its rank, whose it is, and whether it is JMA's at all."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field

from tracker.sheets.copy.columns import is_town
from tracker.sheets.copy.lines import Line
from tracker.sheets.labels import bare
from tracker.text import name_key

_REACH = 14
"""How many lines of prose may stand between a heading and its table."""
_RANKS = re.compile("特別警報|危険警報|警報|注意報")
_RANK_COLUMNS = re.compile(
    r"(?:^| )(?:警 ?報(?:基準)? 注 ?意 ?報|注 ?意 ?報(?:基準)? 警 ?報)(?:基準)?(?: |$)"
)
_OF_CRITERIA = re.compile(r"(?:警報|注意報)[^。]{0,12}基準|発表基準")
# A town's own triggers, past disasters and former values are tabled under the same labels.
_OF_OTHER_THINGS = re.compile(
    r"配備|体制|態勢|避難|規制|通行|運[転行]|休[校業]|参集|動員|設置|履歴|過去|既往|観測|実績|概況|状況|被害|想定|最大|極値"
    r"|火災|記録(?!的)|暫定|改[正定]前|変更前|旧基準|従前"
)
_NOT_IN_FORCE = re.compile(r"暫定|改[正定]前|変更前|旧基準|従前")
_PLACES_ROW = re.compile(r"(?:一次細分区域|市町村等をまとめた地域)名?")
_WORD_BREAK = re.compile(
    r"[ ()\[\]【】<>「」・,、:]|における|の(?=[警注気発基])|(?=警報|注意報|気象)"
)


@dataclass
class Context:
    """Kept up to date line by line. `others` are names of areas that the table might be for."""

    town: str
    others: Collection[str]
    rank: str | None = None
    ranked: set[str] = field(default_factory=set)
    """The hazards that the heading has ranked; one that comes again is under another heading."""
    says_criteria: bool = False
    is_foreign: bool = False
    owner: str | None = None
    """Another area, or several, whose table this is."""
    has_rank_columns: bool = False
    """A header gave each rank a column, and no cells say which value is in which."""
    _prose: int = 0
    _last: str = ""

    def _name_owner(self, line: Line) -> None:
        words = [word for word in _WORD_BREAK.split(line.text) if word]
        words += map(bare, line.row.filled().values())
        own = name_key(self.town)
        towns = {word for word in words if is_town(word) or word in self.others}
        if others := sorted(
            word for word in towns if not name_key(word).endswith(own) and name_key(word) not in own
        ):
            self.owner = "、".join(others)
        elif towns:
            self.owner = None
        cells = list(dict.fromkeys(map(bare, line.row.filled().values())))
        if cells and _PLACES_ROW.fullmatch(cells[0]) and len(cells) > 2 and not towns:
            self.owner = "、".join(cells[1:])

    def _heading(self, line: Line) -> None:
        text = bare(line.text)
        ranks = set(_RANKS.findall(text))
        if ranks or line.kind == "heading":
            self.rank, self.ranked = ranks.pop() if len(ranks) == 1 else None, set()
        self.says_criteria = self.says_criteria or bool(_OF_CRITERIA.search(text))
        if _NOT_IN_FORCE.search(text) or (_OF_OTHER_THINGS.search(text) and "発表基準" not in text):
            self.is_foreign = True
        elif _OF_CRITERIA.search(text):
            self.is_foreign = False

    def take(self, line: Line) -> None:
        """Notes a line that is in no table of criteria."""
        if line.kind == "footnote":
            return
        if line.kind == "heading":
            self.has_rank_columns = False
        elif _RANK_COLUMNS.search(
            line.text if line.kind == "header" else f"{self._last} {line.text}"
        ):
            self.has_rank_columns = True
        self._last = line.text
        is_caption = line.kind == "plain" and len(bare(line.text)) < 60 and "。" not in line.text
        if is_caption or line.kind == "heading":
            self._name_owner(line)
        if line.kind == "heading":
            self._prose = 0
            self._heading(line)
        elif line.kind == "header":
            if len(set(_RANKS.findall(line.text))) == 1:
                self._heading(line)
        elif is_caption and _is_title(line):
            self._heading(line)
        else:
            self._prose += 1
            self.says_criteria = self.says_criteria or bool(_OF_CRITERIA.search(line.text))
            if self._prose > _REACH:
                self.rank, self.owner, self.says_criteria, self.is_foreign = (
                    None,
                    None,
                    False,
                    False,
                )


def _is_title(line: Line) -> bool:
    """An unnumbered caption, or a header row, that says what the table below is about."""
    text = bare(line.text)
    return (
        len(text) < 30
        and not re.search(r"[、はをが]", text)
        and bool(_OF_OTHER_THINGS.search(text) or _OF_CRITERIA.search(text))
    )
