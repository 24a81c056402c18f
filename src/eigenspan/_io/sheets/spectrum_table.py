"""A response spectrum from a text file or a workbook, laid out as people and programs do."""

import math
import re
from itertools import groupby, pairwise, takewhile
from pathlib import Path
from typing import Any

from eigenspan._errors import ModelError, Problem, listing, problems_of, shown
from eigenspan._files.disk import decode, read_bytes
from eigenspan._files.grids import Grid, filled_rows, read_csv, with_decimal_mark, with_unit
from eigenspan._io.sheets.spectrum_headings import (
    NUMBER,
    Choice,
    Heading,
    chosen_columns,
    headings,
    is_data,
    kind_of_unit,
)
from eigenspan._model.reading.fields import Quantity, Reading
from eigenspan._model.reading.numbers import split_number
from eigenspan._model.reading.units import ACCELERATION, FREQUENCY, TIME, conversion
from eigenspan._quantities import Remark

_COMMENT = re.compile(r"(?:^|(?<=\s))(?:#|//|!).*|^\s*[%*$].*")
_BY_FREQUENCY = re.compile(r"(?i)\bfreq|\bhz\b")
_PLAIN = r"[+-]?[0-9.,]*[0-9.](?:[eE][+-]?[0-9]+)?"
# A line of headings with no delimiter breaks at wide gaps, after units, or before plain words.
_GAPS = (
    r"\s*[,;|]\s*",
    r"\s{2,}|\t",
    r"(?i)\s+(?=spectral|(?<!spectral )acc|p?sa\b)",
    r"(?<=[\])])\s+(?![\[(])",
    r"\s+(?![\[(])",
    r"\s+",
)


def _in_periods(frequencies: list[Any], accelerations: list[Any]) -> list[tuple[Any, Any]]:
    try:
        hertz = [
            Quantity(FREQUENCY, "not negative").in_si(value, Reading()) for value in frequencies
        ]
    except ValueError as error:
        raise ModelError(f"a frequency in the table {error}") from None
    return [(1.0 / one, value) for one, value in zip(hertz, accelerations, strict=True) if one]


def _size(value: Any) -> float:
    return (
        split_number(value)[0]
        if isinstance(value, str)
        else value
        if isinstance(value, float | int)
        else math.nan
    )


def spectrum_columns(grid: Grid, messages: list[str], choice: Choice) -> dict[str, list[Any]]:
    start = next((i for i, (_, cells) in enumerate(grid.rows) if is_data(cells)), len(grid.rows))
    rows, columns = grid.rows[start:], headings(grid.rows[:start][-20:])
    if not columns:
        width = sum(cell is not None for cell in rows[0][1]) if rows else 0
        above = [cells for _, cells in grid.rows[:start][-1:]]
        words = " ".join(str(cell) for _, cells in grid.rows[:start] for cell in cells)
        is_header = any(sum(cell is not None for cell in cells) == width for cells in above)
        if not rows or is_header or _BY_FREQUENCY.search(words):
            raise ModelError(
                "has no header that tells which column is the period or the frequency: "
                f"{shown(words)}. "
                'Start with "period [s], acceleration [g]".'
            )
        filled = [position for position, cell in enumerate(rows[0][1]) if cell is not None]
        kinds = [TIME, *[ACCELERATION] * (width - 1)]
        columns = [Heading(p, f"column {p + 1}", k, "") for p, k in zip(filled, kinds, strict=True)]
        messages.append(
            Remark("The spectrum has no header, so its first column is read as periods.")
        )
    abscissa, ordinate = chosen_columns(columns, choice)
    if (
        choice.unit
        and ordinate.unit
        and conversion(choice.unit, ACCELERATION) != conversion(ordinate.unit, ACCELERATION)
    ):
        raise ModelError(
            f"is in {ordinate.unit} by its header, and not in {choice.unit}. Leave unit out."
        )
    ordinate = ordinate._replace(unit=ordinate.unit or choice.unit)
    while rows and not any(NUMBER.fullmatch(str(cell)[:60]) for cell in rows[-1][1]):
        rows = rows[:-1]  # a line of text under the table
    width, table = 1 + max(column.position for column in columns), (list[Any](), list[Any]())
    for number, cells in rows:
        pair = [
            cells[c.position] if c.position < len(cells) else None for c in (abscissa, ordinate)
        ]
        if pair == [None, None]:  # the table beside this one is longer
            continue
        if None in pair or any(NUMBER.fullmatch(str(cell)) for cell in cells[width:]):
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
        messages.append(
            Remark(
                "The spectrum is by frequency, and is interpolated by period, without any "
                "row at 0 Hz."
            )
        )
    else:
        pairs = list(zip(*table, strict=True))
    pairs = [pair for pair, _ in groupby(pairs)]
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
    """A line of headings or units, split to fit this many columns of numbers and one of remarks."""
    splits = [re.split(gap, line.strip()) for gap in _GAPS]
    headers = (cells for cells in splits if len(cells) - width in (0, 1) and headings([(0, cells)]))
    are_units = any(kind_of_unit(cell.strip("[]()")) for cell in splits[-1])
    return next(headers, splits[-1] if len(splits[-1]) == width and are_units else [line])


def _text_grid(text: str) -> Grid:
    """Comments go, but for those above the data, which may be its header."""
    lines = text.split("\n")
    bare = [_COMMENT.sub("", line[:10_000]) for line in lines]
    two_numbers = re.compile(
        r"""[\s"';,|]*[.,]?[0-9][\w.,+-]*(?: ?m?s)?["']?[\s;,|]+["']?[+-]?[.,]?[0-9]"""
    )
    start = next((i for i, line in enumerate(bare) if two_numbers.match(line)), 0)
    head, first = [line.lstrip("#/!%*$ ") for line in lines[:start]], bare[start].split()
    numbers = list(takewhile(re.compile(_PLAIN).fullmatch, first))
    if len(numbers) > 1:
        rows = filled_rows([*([line] for line in head), *map(str.split, bare[start:])])
        grid, width = with_decimal_mark(rows, " "), len(numbers)
    else:
        grid = read_csv(
            "\n".join((*head, *bare[start:])),
            lambda cells: is_data(cells) * (1 + ("," in str(cells[0]))),
        )
        width = next((len(cells) for number, cells in grid.rows if number > start), 0)
    split = (
        (number, _spaced_cells(cells[0], width) if number <= start and len(cells) == 1 else cells)
        for number, cells in grid.rows
    )
    grid = grid._replace(rows=list(split))
    above = [row for row in grid.rows if row[0] <= start][-20:]
    if headings(above) or any(map(_BY_FREQUENCY.search, head)):
        return grid
    comments = {number for number, line in enumerate(bare[:start], 1) if not line.strip()}
    return grid._replace(rows=[row for row in grid.rows if row[0] not in comments])


def read_spectrum(path: Path, messages: list[str], choice: Choice) -> dict[str, list[Any]]:
    content = read_bytes(path)
    try:
        if choice.unit and kind_of_unit(choice.unit) != ACCELERATION:
            raise ModelError(
                f"unit: {shown(choice.unit)} is no acceleration. Write it like g or m/s2."
            )
        if path.suffix.lower() != ".xlsx":
            return spectrum_columns(_text_grid(decode(content, messages)), messages, choice)
        from eigenspan._files.workbook import read_sheets

        sheets = read_sheets(content).items()
        tables = {
            name: grid for name, grid in sheets if any(is_data(cells) for _, cells in grid.rows)
        }
        if len(tables) > 1:
            messages.append(
                f"{path.name} has tables on the sheets {listing(map(shown, tables))}, and the "
                "first was read. Move the one that you mean to the front."
            )
        return spectrum_columns(next(iter(tables.values()), Grid([])), messages, choice)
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
