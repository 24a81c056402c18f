"""Which columns of a spectrum's table hold the periods and the accelerations, and in what units."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from eigenspan._errors import ModelError, listing, shown
from eigenspan._files.grids import Row
from eigenspan._model.reading.units import ACCELERATION, FREQUENCY, TIME, Kind, conversion

_NAMES = {
    TIME: re.compile(r"t_?n?|.*\bperiods?\b.*|per", re.IGNORECASE),
    FREQUENCY: re.compile(r"f_?n?|.*\bfreq.*", re.IGNORECASE),
    ACCELERATION: re.compile(r"(p?s_?[ade]|a)\b.*|.*\b(pseudo)?acc.*", re.IGNORECASE),
}
_SPELLINGS = (
    (r"% ?(?:of )?g\b", "%g"),
    (r"(?<!\w)(?:x ?g|g'?s)\b", "g"),
    (r"_([cm]?m)_s2$", r" [\1/s2]"),
)
_BRACKET = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")
_LAST_WORD = re.compile(r"(.*?)(?:[,_/]\s*|\s+(?:in\s+)?)(\S+)")
NUMBER = re.compile(r"[+-]?[.,]?[0-9][0-9.,]*(e[+-]?[0-9]+)?\s*([a-z][\w/^²]*)?", re.IGNORECASE)


class Choice(NamedTuple):
    """What the user says of a table, where it does not say so itself."""

    unit: str = ""  # of the accelerations
    column: str = ""  # its heading, or its number from 1


class Heading(NamedTuple):
    position: int
    heading: str
    kind: Kind | None
    unit: str


def kind_of_unit(unit: str) -> Kind | None:
    for kind in _NAMES if unit else ():
        try:
            conversion(unit, kind)
        except ValueError:
            continue
        return kind
    return None


def _column(position: int, text: str) -> Heading:
    """A unit decides the kind, since Sd is a design acceleration in one table and a displacement
    in the next."""
    text = tidy = " ".join(text.split())[:200]
    for pattern, spelling in _SPELLINGS:
        tidy = re.sub(pattern, spelling, tidy)
    brackets = [
        part.strip() for pair in _BRACKET.findall(tidy) for part in "".join(pair).split(",")
    ]
    name = _BRACKET.sub("", tidy).strip()
    last = _LAST_WORD.fullmatch(name)
    for unit in (*reversed(brackets), *([last[2]] if last else []), name):
        if unit.casefold() not in ("t", "a") and (kind := kind_of_unit(unit)):
            return Heading(position, text, kind, unit)
    # Brackets may also hold the argument, as in Sa(T), or the damping.
    other = [unit for unit in brackets if not re.fullmatch(r"[Tt]n?|-|.*%.*|", unit)]
    named = (
        kind
        for kind, pattern in _NAMES.items()
        if pattern.fullmatch(re.sub(r"(?<=\w\w)_", " ", name))
    )
    return Heading(position, text, None if other else next(named, None), "".join(other[:1]))


def is_data(cells: Sequence[Any]) -> bool:
    given = [cell for cell in cells if cell is not None][:2]
    return len(given) == 2 and all(NUMBER.fullmatch(str(cell)[:60]) for cell in given)


def headings(rows: Sequence[Row]) -> list[Heading]:
    """Those of the last row above the data that names an abscissa, with any row of units."""
    texts = [["" if cell is None else str(cell) for cell in cells] for _, cells in rows]
    for index in range(len(texts) - 1, -1, -1):
        cells, above = texts[index], texts[index - 1] if index else []
        units = [cell.strip("[]() ") for cell in cells]
        if (
            len(above) >= len(cells)
            and any(map(kind_of_unit, units))
            and all(len(unit) < 9 for unit in units)
        ):
            cells = [f"{name} [{unit}]" for name, unit in zip_longest(above, units, fillvalue="")]
        columns = [_column(position, cell) for position, cell in enumerate(cells) if cell]
        if len(columns) > 1 and any(column.kind in (TIME, FREQUENCY) for column in columns):
            return columns
    return []


def chosen_columns(columns: list[Heading], choice: Choice) -> tuple[Heading, Heading]:
    others = [column for column in columns if column.kind not in (TIME, FREQUENCY)]
    if wanted := choice.column.casefold():
        fitting = [c for c in others if wanted in (c.heading.casefold(), str(c.position + 1))] or [
            c
            for c in others
            if re.search(rf"(?<![\w.]){re.escape(wanted)}(?!\w)", c.heading.casefold())
        ]
    else:
        fitting = [column for column in others if column.kind == ACCELERATION]
        sure = [c for c in fitting if c.unit or not c.heading.casefold().startswith("sd")]
        fitting = sure or fitting or [c for c in others if len(others) == 1 and not c.unit]
    if len(fitting) != 1:
        raise ModelError(
            f"has {len(fitting) or 'no'} columns of "
            f"acceleration{f' like {shown(choice.column)}' * bool(wanted)} "
            f"among {listing(shown(c.heading) for c in columns)}. Choose one by its heading or its "
            'number, with column, or head it "acceleration [g]".'
        )
    ordinate = fitting[0]
    if ordinate.unit and ordinate.kind != ACCELERATION:
        raise ModelError(
            f"the column {shown(ordinate.heading)} is no acceleration. Choose another."
        )
    # Of tables side by side, each has its own periods, to its left.
    abscissas = [c for c in columns if c.kind == TIME] or [
        c for c in columns if c.kind == FREQUENCY
    ]
    return [abscissas[0], *(c for c in abscissas if c.position < ordinate.position)][-1], ordinate
