"""One spelling for text that people, spreadsheets and PDF writers spell in many ways."""

import os
import re
import unicodedata
from functools import lru_cache

# NFKC would turn ①24時間 into 124時間, and ℃ into °C.
_KEPT = re.compile("([①-⑳℃])")
_SUPERSCRIPT = re.compile("[*※＊]?[⁰¹²³⁴-⁹]+")
_BEFORE_NFKC = str.maketrans(
    {
        **dict.fromkeys("‐‑‒–—―−─━⁃﹘﹣－", "-"),
        **dict.fromkeys("〜～∼˜⁓〰", "~"),
        **dict.fromkeys("\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\ufffe\uffff", ""),
        **dict.fromkeys(map(chr, [*range(0x20), *range(0x7F, 0xA0)]), " "),
        **dict(zip("➀➁➂➃➄➅➆➇➈❶❷❸❹❺❻❼❽❾", "①②③④⑤⑥⑦⑧⑨" * 2, strict=True)),
        "゛": "\u3099",
        "゜": "\u309a",
        "\u0336": "-",  # What pdfminer gives for the dash of Japanese PDF fonts.
        "∗": "*",
        **dict.fromkeys("·‧•∙⋅", "・"),
        # PDF fonts give radicals for kanji. NFKC leaves the supplementary ones alone...
        **dict(
            zip(
                "⺟⺠⻁⻄⻑⻘⻝⻣⻤⻨⻩⻫⻭⻯⻲⻆⻗⺼⺝⺫⻢⻥⻦",
                "母民虎西長青食骨鬼麦黄斉歯竜亀角雨月月目馬魚鳥",
                strict=True,
            )
        ),
        # ...and maps these Kangxi ones to forms that Japanese does not use.
        **dict(zip("⼾⾭⿈⿊", "戸青黄黒", strict=True)),
    }
)
_CONTROL = re.compile("[\\x00-\\x1f\\x7f-\\x9f\\ufffe\\uffff]")
_DASH_IN_KATAKANA = re.compile("(?<=[ァ-ヶ])-(?=[ァ-ヶ川])")
_LONG_VOWEL_AS_MINUS = re.compile(r"(?<![ァ-ヶ])ー(?= ?\d)")
_SPACE_OUTSIDE_NUMBERS = re.compile(r"(?<!\d) | (?!\d)")
_NAME_FOLDS = str.maketrans(
    {
        **{chr(code): chr(code - 0x60) for code in range(ord("ァ"), ord("ヶ") + 1)},
        **dict.fromkeys("ヶヵゖゕ", "け"),
        **dict(zip("髙﨑嶋檜", "高崎島桧", strict=True)),
        **dict.fromkeys(" -,.'’()・", ""),
        **dict(zip("āīūēōâîûêô", "aiueoaiueo", strict=True)),
    }
)


@lru_cache(maxsize=1 << 16)
def tidy(text: str) -> str:
    """Text with one width, one dash, one tilde and single spaces."""
    text = _SUPERSCRIPT.sub(r"^{\g<0>}", text.translate(_BEFORE_NFKC))
    pieces = _KEPT.split(text)
    pieces[::2] = [unicodedata.normalize("NFKC", piece) for piece in pieces[::2]]
    text = " ".join("".join(pieces).split()).replace("°C", "℃")
    text = _DASH_IN_KATAKANA.sub("ー", text)
    return "-" if text == "ー" else _LONG_VOWEL_AS_MINUS.sub("-", text)


def squeeze(text: str) -> str:
    """Tidy text without spaces, except where one keeps two numbers apart."""
    return _SPACE_OUTSIDE_NUMBERS.sub("", text)


@lru_cache(maxsize=1 << 15)
def name_key(name: str) -> str:
    """What two spellings of a place share: case, kana, ヶ and ケ, and spacing are folded."""
    return tidy(name).lower().translate(_NAME_FOLDS)


def printable(name: str) -> str:
    """A file name or argument as text, though the locale could not decode it."""
    if not name.isprintable():
        raw = name.encode("utf-8", "surrogateescape" if os.name == "posix" else "replace")
        try:
            name = raw.decode()
        except UnicodeError:
            name = raw.decode("cp932", "replace")
    return _CONTROL.sub("\ufffd", name)


def to_number(text: str) -> int | float:
    """6.0 and 6 are one number."""
    number = float(text)
    return int(number) if number.is_integer() else number


_LOOKALIKES = str.maketrans(
    "夕力工口卜二八一ァィゥェォッャュョヶ", "タカエロトニハーアイウエオツヤユヨケ"
)
# One letter tells these apart on purpose: upper and lower (Ainu パンケ, ペンケ), sides, numbers.
_CONTRASTS = (
    "ハヘ",
    "東西南北中",
    "上中下",
    "大中小",
    "左右",
    "新旧古本",
    "前後",
    "内外",
    "一二三四五六七八九十ニハー0123456789",
)


def _outline(name: str) -> str:
    decomposed = unicodedata.normalize("NFD", name)
    return decomposed.replace("\u3099", "").replace("\u309a", "").translate(_LOOKALIKES)


def look_alike(first: str, second: str) -> bool:
    """Whether two names differ only in marks and shapes that scanning confuses (バンケ, パンケ)."""
    return _outline(first) == _outline(second)


def one_slip_apart(first: str, second: str) -> bool:
    """Whether two names could be one, with a single character misread (小平築川, 小平薬川)."""
    left, right = _outline(first), _outline(second)
    if left == right:
        return True
    if len(left) != len(right) or len(left.removesuffix("川")) < 3:
        return False
    slips = [(a, b) for a, b in zip(left, right, strict=True) if a != b]
    return len(slips) == 1 and not any(set(slips[0]) <= set(group) for group in _CONTRASTS)
