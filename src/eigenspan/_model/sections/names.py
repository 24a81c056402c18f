"""The spelling of section names. The catalogue is indexed by `key_of`."""

import re

from eigenspan._model.reading.numbers import tidy

_SAME_SERIES = {
    "UKB": "UB",
    "UKC": "UC",
    "UKPFC": "PFC",
    "UNP": "UPN",
    "IPB": "HEB",
    **dict.fromkeys(("EA", "UA", "UEA", "UKA", "RSA", "LNP"), "L"),
}
_FRACTION = re.compile(r"(?<![\d.])(?:(\d+)[ _-]+)?(\d+) ?/ ?([1-9]\d*)")
_DECIMAL = re.compile(r"\d*\.\d*")
_SERIES_LAST = re.compile(r"(HE|)([\d.][\dX.]*)([A-WYZ]+)")
_SERIES_INSIDE = re.compile(r"([\dX]+)(UK?[BC])(\d+)")  # as in 203UC46
_PARTS = re.compile(r"([^\d.]*)([\d.X]*)")


def _from_fraction(match: re.Match[str]) -> str:
    whole, over, under = match.groups("0")
    if not match[1] and len(over) > 1 and int(over) > int(under):  # 31/2 has lost its hyphen
        whole, over = over[:-1], over[-1]
    return f"{int(whole) + int(over) / int(under):.6f}"


def _shortest(match: re.Match[str]) -> str:
    """Tables print 5/16 as 0.312 or 0.313, and those all become .3125."""
    value = float(f"0{match[0]}0")
    if abs(value - (sixteenths := round(16 * value) / 16)) < 0.00051:
        value = sixteenths
    return f"{value:.6f}".strip("0").rstrip(".") or "0"


def key_of(name: str) -> str:
    """One spelling for "HE 200 B" and "heb200", "305×165×40 UKB", or 3-1/2 and 3.50."""
    key = tidy(name[:60]).upper().replace("×", "X").replace("*", "X").replace(",", ".")
    key = re.sub(r'[\s_"-]', "", _FRACTION.sub(_from_fraction, key))
    key = _DECIMAL.sub(_shortest, re.sub(r"SCH(?:EDULE|\.)", "SCH", key).rstrip("."))
    if last := _SERIES_LAST.fullmatch(key):
        key = last[1] + last[3] + last[2]
    elif inside := _SERIES_INSIDE.fullmatch(key):
        sizes = (
            f"{inside[1]}X{inside[1]}"
            if inside[2][-1] == "C" and "X" not in inside[1]
            else inside[1]
        )
        key = f"{inside[2]}{sizes}X{inside[3]}"
    series = series_of(key)
    return _SAME_SERIES.get(series, series) + key[len(series) :]


def series_of(key: str) -> str:
    """Its leading letters. Sawn lumber has none."""
    return _PARTS.split(key, maxsplit=1)[1]


def sizes_of(key: str) -> list[float]:
    return [float(size) for size in re.findall(r"\d*\.?\d+", _PARTS.split(key, maxsplit=1)[2])]
