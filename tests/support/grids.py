"""Synthetic grid annexes and area lists, in the forms that JMA's are known to have."""

import json

TESHIO_CODE, MESHES = "148700", ["67412549", "67412559", "67412640"]


def annex(number, title, columns, rows, day="令和8年5月28日"):
    lines = [
        f"#件名:（別紙{number}）{title},更新日:{day}",
        ",".join(columns),
        *(",".join(map(str, row)) for row in rows),
    ]
    return "\r\n".join([*lines, ""]).encode("cp932")


def line(start):
    return [start - min(rain, 60) // 2 for rain in range(151)]


def landslide(starts, number="２－２", day="令和8年5月28日", code=TESHIO_CODE):
    """`starts` gives each mesh its value with no rain, a whole line, or None for dashes."""
    columns = [
        "二次細分区域コ－ド",
        "市町村等",
        "格子番号",
        *(f"60分雨量{rain}ミリの時の土壌雨量指数" for rain in range(151)),
    ]
    rows = [
        [
            code,
            "天塩町",
            mesh,
            *(["－"] * 151 if start is None else start if isinstance(start, list) else line(start)),
        ]
        for mesh, start in starts.items()
    ]
    return annex(number, "土砂災害の基準値", columns, rows, day)


LEVELS = ["レベル５大雨特別警報", "レベル４大雨危険警報", "レベル３大雨警報", "レベル２大雨注意報"]


def surface(cells, day="令和8年5月28日", code=TESHIO_CODE):
    columns = [
        "二次細分区域コード",
        "格子番号",
        *(f"{level}の表面雨量指数基準値" for level in LEVELS),
    ]
    return annex(
        "１－１",
        "表面雨量指数基準値",
        columns,
        [[code, mesh, *numbers] for mesh, numbers in cells.items()],
        day,
    )


def runoff(rows):
    compound = [
        f"{level}の複合基準における{index}雨量指数基準値"
        for level in LEVELS[2:]
        for index in ("流域", "表面")
    ]
    columns = [
        "二次細分区域コード",
        "格子番号",
        "河川番号",
        "河川名",
        *(f"{level}の流域雨量指数基準値" for level in LEVELS),
        *compound,
    ]
    return annex(
        "１－２",
        "流域雨量指数基準値、複合基準の基準値",
        columns,
        [[TESHIO_CODE, *row] for row in rows],
    )


def targets(meshes):
    return annex(
        "１－３",
        "対象格子",
        ["二次細分区域コード", "格子番号"],
        [[TESHIO_CODE, mesh] for mesh in meshes],
    )


def soil(rows, day="令和2年5月26日"):
    header = (
        "市町村等をまとめた地域,市町村等,地域メッシュコード（１km格子対応）,注意報基準,警報基準"
    )
    lines = [
        f"（別添）大雨警報・注意報の土壌雨量指数基準値,,,,{day}現在",
        header,
        *(",".join(map(str, row)) for row in rows),
    ]
    return "\r\n".join([*lines, ""]).encode("cp932")


def area_list(*areas):
    """Each area is (code, name, kana, English name, group, region)."""
    return json.dumps(
        {
            "offices": {region: {"name": region} for *_, region in areas},
            "class10s": {region: {"name": region, "parent": region} for *_, region in areas},
            "class15s": {group: {"name": group, "parent": region} for *_, group, region in areas},
            "class20s": {
                code: {"name": name, "kana": kana, "enName": english, "parent": group}
                for code, name, kana, english, group, _ in areas
            },
        }
    )


NARA_KAWANISHI = ("2936100", "川西町", "かわにしちょう", "Kawanishi Town", "北西部", "奈良県")
