"""Numbers as people type them: decimal commas, grouped thousands, fractions, feet and inches."""

import re
import unicodedata

LONGEST_TEXT = 200

_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?")
_SUPERSCRIPTS = re.compile("[⁺⁻⁰¹²³⁴-⁹]+")
_FRACTIONS = re.compile("([¼-¾⅐-⅞])")
_SIGNS = str.maketrans({"−": "-", "–": "-", "‘": "'", "’": "'", "′": "'", "⁄": "/"})
_QUOTES = str.maketrans({"“": '"', "”": '"', "″": '"'})
_DIGITS = r"(?:[0-9]{1,3}(?:[ ',.][0-9]{3})+(?![0-9/])|[0-9]+)(?:[.,][0-9]*)?|[.,][0-9]+"
_NUMBER = re.compile(
    rf"(?P<sign>[+-]?) ?(?:(?:(?P<whole>[0-9]+)[ -])?(?P<top>[0-9]+)/(?P<bottom>[0-9]+)"
    rf"|(?P<digits>{_DIGITS})(?:(?:[eE]| ?[x×*·] ?10 ?\^)(?P<power>[+-]?[0-9]+))?)"
)
_FEET_AND_INCHES = re.compile(r"""(-?)([0-9]+) ?(?:'|ft) ?-? ?([0-9][0-9 ./-]*?) ?(?:"|''|in)""")


_US_UNIT = re.compile(
    r"""['"]|(?i:[pkm]si|[pk][slc]f|p[lc]i|kips?|lb[fms]?|in(?:ch(?:es)?)?|ft|f(?:oo|ee)t"""
    r"""|slugs?|oz)"""
)


def is_us_unit(unit: str) -> bool:
    """Whether it starts with a US customary unit."""
    return _US_UNIT.match(unit) is not None


def tidy(text: str) -> str:
    """One spelling for each sign, space and superscript."""
    text = _SUPERSCRIPTS.sub(r"^\g<0>", text.translate(_QUOTES))
    text = unicodedata.normalize("NFKC", _FRACTIONS.sub(r" \1", text)).translate(_SIGNS)
    return " ".join(text.split())


def _decimal(digits: str, decimal_mark: str | None, has_power: bool, unit: str) -> str:
    digits = digits.replace(" ", "").replace("'", "")
    marks = [c for c in digits if c in ".,"]
    if not marks:
        return digits
    mark = marks[-1]
    if marks.count(mark) > 1:
        if len(set(marks)) > 1 or any(len(group) != 3 for group in digits.split(mark)[1:]):
            raise ValueError("has its digits grouped unevenly. Write the number without groups.")
        return digits.replace(mark, "")
    whole, fraction = digits.split(mark)
    could_group = len(marks) == 1 and len(fraction) == 3 and 0 < len(whole) <= 3 and whole[0] != "0"
    if could_group and not has_power and mark != (decimal_mark or "."):
        if mark == "," and is_us_unit(unit):  # their users write no decimal commas
            return whole + fraction
        decimals = f"{whole}.{fraction}".rstrip("0").rstrip(".")
        decimals = decimals.replace(".", ",") if decimal_mark == "," else decimals
        decimals += "0" * (decimal_mark == "?" and fraction[-1] != "0")
        raise ValueError(
            f"is ambiguous: {mark!r} could mark decimals or thousands. "
            f"If it marks thousands write {whole}{fraction}; if decimals, {decimals}."
        )
    return re.sub("[.,]", "", whole) + "." + fraction


def split_number(
    text: str, decimal_mark: str | None = None, usual_unit: str = ""
) -> tuple[float, str]:
    """The number that starts the text, and the unit that follows. Errors continue the text.

    `usual_unit` is the one that the number has if none follows it.
    """
    if len(text) > LONGEST_TEXT:
        raise ValueError(f"is over {LONGEST_TEXT} characters long. Write a number and its unit.")
    if decimal_mark is None and _PLAIN.fullmatch(text):
        return float(text), ""
    text = tidy(text)
    if match := _FEET_AND_INCHES.fullmatch(text):
        inches, rest = split_number(match[3], decimal_mark)
        if not rest:
            return (12.0 * float(match[2]) + inches) * (-1.0 if match[1] else 1.0), "in"
    match = _NUMBER.match(text)
    if not match:
        raise ValueError('is not a number. Write a number, or text such as "2.5 m".')
    unit = text[match.end() :].strip()
    if match["top"]:
        if float(match["bottom"]) == 0.0:
            raise ValueError("divides by zero. Write it as a decimal number.")
        value = float(match["whole"] or 0) + float(match["top"]) / float(match["bottom"])
    else:
        digits = _decimal(match["digits"], decimal_mark, bool(match["power"]), unit or usual_unit)
        value = float(f"{digits}e{match['power'] or 0}")
    return -value if match["sign"] == "-" else value, unit
