"""A response spectrum from a text file or a workbook, laid out as people and programs do."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from eigenspan._errors import ModelError, Problem, listing, problems_of, shown
from eigenspan._files.disk import decode, read_bytes
from eigenspan._files.grids import Grid, Row, filled_rows, read_csv, with_decimal_mark, with_unit
from eigenspan._model.reading.fields import Quantity, Reading
from eigenspan._model.reading.numbers import split_number
from eigenspan._model.reading.units import ACCELERATION, FREQUENCY, TIME, Kind, conversion
from eigenspan._quantities import Remark

_NAMES = {
    TIME: re.compile(r"t_?n?|.*\bperiods?\b.*|per", re.IGNORECASE),
    FREQUENCY: re.compile(r"f_?n?|.*\bfreq.*", re.IGNORECASE),
    ACCELERATION: re.compile(r"(p?s_?[ade]|a)\b.*|.*\b(pseudo)?acc.*", re.IGNORECASE),
}
_COMMENT = re.compile(r"(?:^|(?<=\s))(?:#|//|!).*|^\s*[%*$].*")
_BRACKET = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")
_LAST_WORD = re.compile(r"(.*?)(?:[,_/]\s*|\s+(?:in\s+)?)(\S+)")
_NUMBER = re.compile(r"[+-]?[.,]?[0-9][0-9.,]*(e[+-]?[0-9]+)?\s*([a-z][\w/^²]*)?", re.IGNORECASE)
# A line of headings with no delimiter breaks at wide gaps, after units, or before plain words.
_GAPS = (r"\s{2,}|\t", r"(?<=[\])])\s+(?![\[(])", r"\s+(?![\[(])", r"\s+")


class Choice(NamedTuple):
    """What the user says of a table, where it does not say so itself."""

    unit: str = ""  # of the accelerations
    column: str = ""  # its heading, or its number from 1


class _Column(NamedTuple):
    position: int
    heading: str
    kind: Kind | None
    unit: str


def _kind_of_unit(unit: str) -> Kind | None:
    for kind in _NAMES if unit else ():
        try:
            conversion(unit, kind)
        except ValueError:
            continue
        return kind
    return None


def _column(position: int, text: str) -> _Column:
    """A unit decides the kind, since Sd is a design acceleration in one table and a displacement
    in the next."""
    text = " ".join(text.split())[:200]
    brackets = [(square or curved).strip() for square, curved in _BRACKET.findall(text)]
    name = _BRACKET.sub("", text).strip()
    last = _LAST_WORD.fullmatch(name)
    for unit in (*reversed(brackets), *([last[2]] if last else []), name):
        if unit.casefold() not in ("t", "a") and (kind := _kind_of_unit(unit)):
            return _Column(position, text, kind, unit)
    # Brackets may also hold the argument, as in Sa(T), or the damping.
    other = [unit for unit in brackets if not re.fullmatch(r"[Tt]n?|-|.*%.*|", unit)]
    named = (
        kind
        for kind, pattern in _NAMES.items()
        if pattern.fullmatch(re.sub(r"(?<=\w\w)_", " ", name))
    )
    return _Column(position, text, None if other else next(named, None), "")


def _is_data(cells: Sequence[Any]) -> bool:
    given = [cell for cell in cells if cell is not None][:2]
    return len(given) == 2 and all(_NUMBER.fullmatch(str(cell)[:60]) for cell in given)


def _headings(rows: Sequence[Row]) -> list[_Column]:
    """Those of the last row above the data that names an abscissa, with any row of units."""
    texts = [["" if cell is None else str(cell) for cell in cells] for _, cells in rows]
    for index in range(len(texts) - 1, -1, -1):
        cells, above = texts[index], texts[index - 1] if index else []
        units = [cell.strip("[]() ") for cell in cells]
        if (
            len(above) >= len(cells)
            and any(map(_kind_of_unit, units))
            and all(len(unit) < 9 for unit in units)
        ):
            cells = [f"{name} [{unit}]" for name, unit in zip_longest(above, units, fillvalue="")]
        columns = [_column(position, cell) for position, cell in enumerate(cells) if cell]
        if len(columns) > 1 and any(column.kind in (TIME, FREQUENCY) for column in columns):
            return columns
    return []


def _chosen(columns: list[_Column], choice: Choice) -> tuple[_Column, _Column]:
    abscissa = next(c for kind in (TIME, FREQUENCY) for c in columns if c.kind == kind)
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
        fitting = sure or fitting
    if len(fitting) != 1:
        raise ModelError(
            f"has {len(fitting) or 'no'} columns of "
            f"acceleration{f' like {shown(choice.column)}' * bool(wanted)} "
            f"among {listing(shown(c.heading) for c in columns)}. Choose one by its heading or its "
            'number, with column, or head it "acceleration [g]".'
        )
    return abscissa, fitting[0]


def _in_periods(frequencies: list[Any], accelerations: list[Any]) -> list[tuple[Any, Any]]:
    try:
        hertz = [Quantity(FREQUENCY).in_si(value, Reading()) for value in frequencies]
    except ValueError as error:
        raise ModelError(f"a frequency in the table {error}") from None
    return list(zip((1.0 / one for one in hertz), accelerations, strict=True))


def _size(value: Any) -> float:
    return (
        split_number(value)[0]
        if isinstance(value, str)
        else value
        if isinstance(value, float | int)
        else math.nan
    )


def spectrum_columns(grid: Grid, messages: list[str], choice: Choice) -> dict[str, list[Any]]:
    start = next((i for i, (_, cells) in enumerate(grid.rows) if _is_data(cells)), len(grid.rows))
    rows, columns = grid.rows[start:], _headings(grid.rows[:start][-20:])
    if not columns:
        width = sum(cell is not None for cell in rows[0][1]) if rows else 0
        above = [cells for _, cells in grid.rows[:start][-1:]]
        if not rows or any(sum(cell is not None for cell in cells) == width for cells in above):
            raise ModelError(
                f"has no header with a period or a frequency: {shown(above[0] if above else '')}. "
                'Start with "period [s], acceleration [g]".'
            )
        filled = [position for position, cell in enumerate(rows[0][1]) if cell is not None]
        kinds = [TIME, *[ACCELERATION] * (width - 1)]
        columns = [_Column(p, f"column {p + 1}", k, "") for p, k in zip(filled, kinds, strict=True)]
        messages.append(
            Remark("The spectrum has no header, so its first column is read as periods.")
        )
    abscissa, ordinate = _chosen(columns, choice)
    if (
        choice.unit
        and ordinate.unit
        and conversion(choice.unit, ACCELERATION) != conversion(ordinate.unit, ACCELERATION)
    ):
        raise ModelError(
            f"is in {ordinate.unit} by its header, and not in {choice.unit}. Leave unit out."
        )
    ordinate = ordinate._replace(unit=ordinate.unit or choice.unit)
    while rows and not any(_NUMBER.match(str(cell)) for cell in rows[-1][1]):
        rows = rows[:-1]  # a line of text under the table
    width, table = 1 + max(column.position for column in columns), (list[Any](), list[Any]())
    for number, cells in rows:
        pair = [
            cells[c.position] if c.position < len(cells) else None for c in (abscissa, ordinate)
        ]
        if None in pair or any(_NUMBER.fullmatch(str(cell)) for cell in cells[width:]):
            raise ModelError(
                f"row {number}: {shown(list(cells))} does not fit the columns. Give one value "
                "in each."
            )
        for values, cell, column in zip(table, pair, (abscissa, ordinate), strict=True):
            try:
                values.append(with_unit(cell, column.unit, grid.decimal_mark))
            except ValueError as error:
                raise ModelError(f"row {number}: {error}") from None
    if abscissa.kind == FREQUENCY:
        pairs = _in_periods(*table)
        messages.append(Remark("The spectrum is by frequency, and is interpolated by period."))
    else:
        pairs = list(zip(*table, strict=True))
    if all(_size(a[0]) > _size(b[0]) for a, b in pairwise(pairs)):
        pairs.reverse()
    messages += grid.doubts
    if any(isinstance(value, float | int) and value for value in table[1]):
        messages.append(
            "The spectrum has no unit, so it is read in m/s². For g, give the unit as g, or "
            'head its column "acceleration [g]".'
        )
    return {"periods": [pair[0] for pair in pairs], "accelerations": [pair[1] for pair in pairs]}


def _spaced_cells(line: str, width: int) -> list[str]:
    splits = (re.split(gap, line.strip()) for gap in _GAPS)
    return next((cells for cells in splits if len(cells) == width), [line])


def _text_grid(text: str) -> Grid:
    """Comments go, but for those above the data, which may be its header."""
    lines = text.split("\n")
    bare = [_COMMENT.sub("", line[:10_000]) for line in lines]
    start = next(
        (i for i, line in enumerate(bare) if re.match(r"""[\s"';,|]*[.,]?[0-9]""", line)), 0
    )
    head = [line.lstrip("#/!%*$ ") for line in lines[:start]]
    first = bare[start].split()
    is_spaced = len(first) > 1 and all(
        re.fullmatch(r"[+-]?[0-9.,]*[0-9.](?:[eE][+-]?[0-9]+)?", word) for word in first
    )
    if is_spaced and (len(head) == 0 or "\t" not in head[-1] or "\t" not in bare[start]):
        cells = [*(_spaced_cells(line, len(first)) for line in head), *map(str.split, bare[start:])]
        grid = with_decimal_mark(filled_rows(cells), " ")
    else:
        grid = read_csv(
            "\n".join((*head, *bare[start:])),
            lambda cells: _is_data(cells) * (1 + ("," in str(cells[0]))),
        )
    if _headings([row for row in grid.rows if row[0] <= start][-20:]):
        return grid
    comments = {number for number, line in enumerate(bare[:start], 1) if not line.strip()}
    return grid._replace(rows=[row for row in grid.rows if row[0] not in comments])


def read_spectrum(path: Path, messages: list[str], choice: Choice) -> dict[str, list[Any]]:
    content = read_bytes(path)
    try:
        if choice.unit and _kind_of_unit(choice.unit) != ACCELERATION:
            raise ModelError(
                f"unit: {shown(choice.unit)} is no acceleration. Write it like g or m/s2."
            )
        if path.suffix.lower() != ".xlsx":
            return spectrum_columns(_text_grid(decode(content, messages)), messages, choice)
        from eigenspan._files.workbook import read_sheets

        sheets = read_sheets(content).values()
        tables = (grid for grid in sheets if any(_is_data(cells) for _, cells in grid.rows))
        return spectrum_columns(next(tables, Grid([])), messages, choice)
    except ModelError as error:
        raise ModelError(problems_of(error), str(path)) from None


def with_file_read(
    keys: dict[str, Any], folder: Path | None, source: str | None, messages: list[str]
) -> dict[str, Any]:
    """A spectrum's keys, with the table in place of the name of its file."""
    place, keys = ("response_spectrum", "file"), dict(keys)
    name, choice = keys.pop("file"), Choice(keys.pop("unit", ""), keys.pop("column", ""))
    if folder is None or "periods" in keys:
        remedy = (
            "Give either the file or periods and accelerations."
            if folder
            else "Put the periods and accelerations in the model."
        )
        raise ModelError([Problem(place, f"{shown(name)} cannot be read here. {remedy}")], source)
    return {**keys, **read_spectrum(folder / name, messages, choice)}
