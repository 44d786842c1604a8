"""The numbers inside a sentence, taken out only where none is left unexplained."""

import re

from tracker.model import Term
from tracker.text import squeeze, to_number
from tracker.wording import COMPARISON, NUMBER, UNIT, plain_numbers

_ANNEX = re.compile(r"別[紙表]\d{1,2}(?:-\d{1,2})?|別添")
_QUANTITY = (
    r"(?:\d{1,2}時間|日)?(?:降雪の深さ|降水量|雨量)|積雪の深さ|積雪|日?(?:平均|最低|最高)?気温|水温"
    r"|(?:最小|実効)?湿度|(?:平均|最大)?風速|中心気圧"
)
_TERM = re.compile(
    rf"(?P<case>[①-⑳])"
    rf"|(?P<quantity>{_QUANTITY})[がは:]?(?:おおむね)?(?P<value>{NUMBER})(?P<unit>{UNIT})(?P<comparison>{COMPARISON})?"
    rf"|^(?P<total>{NUMBER})mm(?P<total_comparison>{COMPARISON}):?(?P<of>\d{{1,2}}時間雨量と\D+の合計)$"
    rf"|(?:1km)?格子が(?:おおむね)?(?P<cells>\d{{1,4}})個(?P<cells_comparison>{COMPARISON})?"
    r"|(?P<lead>\d{1,3})(?:[~-](?P<longest_lead>\d{1,3}))?時間[先前]"
    r"|(?P<years>\d{1,4})年に[一1]度"
    rf"|{_ANNEX.pattern}|レベル\d"
)


def annexes_in(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_ANNEX.findall(squeeze(text))))


def _terms(match: re.Match[str]) -> list[Term] | None:
    if match["quantity"]:
        # 気温0℃くらい is no threshold. Humidity alone is printed without its 以下.
        if not match["comparison"] and not match["quantity"].endswith("湿度"):
            return None
        return [
            Term(match["quantity"], to_number(match["value"]), match["unit"], match["comparison"])
        ]
    if match["total"]:
        return [Term(match["of"], to_number(match["total"]), "mm", match["total_comparison"])]
    if match["cells"]:
        return [Term("格子数", int(match["cells"]), "個", match["cells_comparison"])]
    if match["longest_lead"]:
        return [
            Term("リードタイム(最短)", int(match["lead"]), "時間"),
            Term("リードタイム(最長)", int(match["longest_lead"]), "時間"),
        ]
    if match["lead"]:
        return [Term("リードタイム", int(match["lead"]), "時間")]
    return [Term("再現期間", int(match["years"]), "年")] if match["years"] else []


def terms_in(text: str) -> tuple[Term, ...]:
    """Every number of the text as a term, or nothing if that cannot be done safely."""
    text = squeeze(plain_numbers(text))
    # A season or a departure from normal qualifies the numbers in a way that terms cannot hold.
    if re.search(r"\d|平年|[夏冬][期季]", _TERM.sub("", text)):
        return ()
    terms: list[Term] = []
    case = None
    for match in _TERM.finditer(text):
        case = match["case"] or case
        found = _terms(match)
        if found is None:
            return ()
        terms += [term._replace(case=case) for term in found]
    return tuple(terms)
